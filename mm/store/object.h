/*
 * An object holds pages that belong to no one address space: a file's, or those of shared anonymous
 * memory. It is an array of entries, each of which says where one page is, as a page table does.
 */
#pragma once

#include "mm/physical/entry.h"

#define OBJECT_MAX_SIZE (0u - PAGE_SIZE)

/* Ids start here, so that the key of an object's page differs from every space's. */
#define FIRST_OBJECT_ID 0x80000000u

enum object_kind {
    OBJECT_INITRD,    /* a file that has never been opened for writing: `base` has all its bytes */
    OBJECT_CACHED,    /* the same, but it keeps its pages as other files do: see --cache-reads */
    OBJECT_FILE,      /* any other file */
    OBJECT_ANONYMOUS, /* shared memory with no name */
};

struct object {
    uint32_t id;
    uint32_t references; /* from a file's node, and from each region */
    enum object_kind kind;
    uint32_t size; /* in bytes */

    /* What a page holds until it is written: these bytes of the initrd, and then zeros. */
    const uint8_t *base;
    uint32_t base_size;

    pte_t *pages; /* as far as any has been used */
    uint32_t page_count;
    uint32_t used_end;  /* the entries from here on are empty */
    bool was_stored_to; /* through a mapping, since the file system last asked */
    bool is_sealed;     /* so nothing but a store through a mapping may change its bytes */
    struct node *node;  /* the file system's, which the core never looks into; or NULL */
};

/* Returns an object with one reference, or NULL if memory runs out. `base` may be NULL. */
struct object *object_create(enum object_kind kind, const uint8_t *base, uint32_t size);

/* Adds a reference, unless `object` is NULL. object_release() in mapping.h drops one. */
struct object *object_share(struct object *object);

/* Frees an object that has no page left. */
void object_free(struct object *object);

/* How many exist. */
uint32_t object_count(void);

static inline bool object_has_page(const struct object *object, uint32_t index)
{
    return index < page_round_up(object->size) / PAGE_SIZE;
}

/* Where a page is. */
static inline pte_t object_page(const struct object *object, uint32_t index)
{
    return index < object->page_count ? object->pages[index] : PTE_EMPTY;
}

/*
 * The initrd has all the bytes of a file that cannot change. So such an object keeps no page: one
 * is freed with its last mapping, and forgotten when it is evicted.
 */
static inline bool object_can_change(const struct object *object)
{
    return object->kind != OBJECT_INITRD;
}

/* What the policy calls a page. One that the object does not keep has its first user's name. */
struct page_key object_key(const struct object *object, uint32_t index, struct page_key users_key);

/* Whether a page was in a frame before. If the object forgets, only its user's entry knows. */
bool object_was_evicted(const struct object *object, uint32_t index, pte_t users_entry);

/* Lengthens the array to hold this page. Returns false if memory runs out. */
bool object_reach(struct object *object, uint32_t index);

/* Changes an entry that the array holds. */
void object_set_page(struct object *object, uint32_t index, pte_t entry);

/* Makes a frame hold one of the object's pages. The array must reach that far. */
void object_add_frame(struct object *object, uint32_t index, struct frame *frame);

/*
 * Files may fill half of swap and no more, because killing a process frees none of their pages.
 * A page counts from its first use.
 */
uint32_t object_file_pages(void);
uint32_t object_file_limit(void);
bool object_has_room_for(const struct object *object, uint32_t index);
