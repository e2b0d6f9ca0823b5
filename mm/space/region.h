/* Regions: the ranges of addresses that a program may use, and what first fills their pages. */
#pragma once

#include "base/abi/core.h"
#include "mm/store/object.h"

#define MAX_REGIONS 32768

struct region {
    vaddr_t start, end;    /* on page boundaries */
    struct object *object; /* that supplies its pages, or NULL if they start as zeros */
    uint32_t first_page;   /* the object's page at `start` */
    uint32_t segment_end;  /* in a program's segment: the offset in the file where zeros begin */
    uint8_t protection, advice; /* PROT_ bits; and the order of use that madvise has promised */
    bool is_shared;             /* stores change the object, and not a private copy */
    bool is_read_only;          /* for good: it shares a file that was not opened for writing */
    bool is_stack, is_locked, child_lacks, child_wipes; /* the last two are advice for fork */
};

/* In order of address. All zeros is an empty list. Changing it moves its regions. */
struct region_list {
    struct region *at;
    uint32_t count;
    struct region *block; /* in which they lie, with room at both ends */
    uint32_t capacity;
    vaddr_t full_start, full_end; /* a range known to have no gap, which searches skip */
};

/* Visits the regions that overlap a range. */
#define for_each_region(name, list, from, to)                                                      \
    for (struct region * (name) = region_from(list, from); (name) && (name)->start < (to);         \
         (name) = region_from(list, (name)->end))

/* The first region that ends after `address`, or NULL. It may start after `address` too. */
struct region *region_from(const struct region_list *list, vaddr_t address);

/* The region that holds `address`, or NULL. */
struct region *region_find(const struct region_list *list, vaddr_t address);

bool region_range_is_free(const struct region_list *list, vaddr_t start, vaddr_t end);
bool region_range_is_mapped(const struct region_list *list, vaddr_t start, vaddr_t end);

/* How much of a range lies in a region, or in any that is locked. */
uint32_t region_overlap(const struct region *region, vaddr_t start, vaddr_t end);
uint32_t region_locked_bytes(const struct region_list *list, vaddr_t start, vaddr_t end);

/* The highest free range of `size` bytes that ends at or below `limit`, or 0. */
vaddr_t region_find_gap(struct region_list *list, uint32_t size, vaddr_t limit);

/*
 * Makes room for `extra` more regions, so that the changes below cannot fail half way. A list with
 * any region always has room for two more, as long as they are soon removed.
 */
bool region_reserve(struct region_list *list, uint32_t extra);

/* Adds a region in a free range, with a reference that the caller took. Needs room for one. */
void region_insert(struct region_list *list, const struct region *region);

/* Splits regions so that none crosses `start` or `end`. Needs room for two. */
void region_isolate(struct region_list *list, vaddr_t start, vaddr_t end);

/* Takes out the regions of an isolated range. The caller has released their objects. */
void region_remove(struct region_list *list, vaddr_t start, vaddr_t end);

/* Joins the regions in and next to a range where nothing tells them apart. */
void region_merge(struct region_list *list, vaddr_t start, vaddr_t end);

/* Copies into an empty list. Returns false if memory runs out. */
bool region_copy_list(struct region_list *to, const struct region_list *from);
void region_free_list(struct region_list *list);

/* Without PAE the x86 cannot forbid reading or running a page that it can access at all. */
static inline bool region_allows(const struct region *region, bool write)
{
    return write ? region->protection & PROT_WRITE : region->protection != PROT_NONE;
}

/* The number of the object's page at an address. */
static inline uint32_t region_page(const struct region *region, vaddr_t address)
{
    return region->first_page + (address - region->start) / PAGE_SIZE;
}

/* How many bytes of the page at `address` come from the object. The rest start as zeros. */
static inline uint32_t region_object_bytes(const struct region *region, vaddr_t address)
{
    if (!region->segment_end)
        return region->object ? PAGE_SIZE : 0;

    uint32_t index = region_page(region, address), last = region->segment_end / PAGE_SIZE;
    return index < last ? PAGE_SIZE : index == last ? page_offset(region->segment_end) : 0;
}

/* Whether the page at `address` should come from a part of the object that does not exist. */
static inline bool region_is_past_end(const struct region *region, vaddr_t address)
{
    return region_object_bytes(region, address) &&
           !object_has_page(region->object, region_page(region, address));
}
