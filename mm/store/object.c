/* Makes and frees objects, and counts the pages that files hold. */
#include "mm/store/object.h"

#include "base/string.h"
#include "mm/physical/pool.h"
#include "mm/store/swap.h"

static uint32_t next_id = FIRST_OBJECT_ID;
static uint32_t objects, file_pages;

struct object *object_create(enum object_kind kind, const uint8_t *base, uint32_t size)
{
    struct object *object = pool_alloc(sizeof(*object));

    if (!object)
        return NULL;
    *object = (struct object){.references = 1, .kind = kind, .size = size, .base = base};
    object->id = next_id++;
    object->base_size = base ? size : 0;
    objects++;
    return object;
}

struct object *object_share(struct object *object)
{
    if (object)
        object->references++;
    return object;
}

void object_free(struct object *object)
{
    pool_free(object->pages);
    pool_free(object);
    objects--;
}

uint32_t object_count(void)
{
    return objects;
}

struct page_key object_key(const struct object *object, uint32_t index, struct page_key users_key)
{
    return object_can_change(object) ? (struct page_key){object->id, index} : users_key;
}

bool object_was_evicted(const struct object *object, uint32_t index, pte_t users_entry)
{
    return pte_was_evicted(object_can_change(object) ? object_page(object, index) : users_entry);
}

bool object_reach(struct object *object, uint32_t index)
{
    if (index < object->page_count)
        return true;

    uint32_t count = MAX(index + 1, 2 * object->page_count);
    pte_t *pages = pool_alloc(count * sizeof(pte_t));
    if (!pages)
        return false;
    memcpy(pages, object->pages, object->page_count * sizeof(pte_t));
    pool_free(object->pages);
    object->pages = pages;
    object->page_count = count;
    return true;
}

void object_set_page(struct object *object, uint32_t index, pte_t entry)
{
    if (object->kind == OBJECT_FILE)
        file_pages += (entry != PTE_EMPTY) - (object->pages[index] != PTE_EMPTY);
    object->pages[index] = entry;
    object->used_end = MAX(object->used_end, index + 1);
}

void object_add_frame(struct object *object, uint32_t index, struct frame *frame)
{
    frame->object = object;
    frame->object_index = index;
    object_set_page(object, index, pte_for_frame(frame));
}

uint32_t object_file_pages(void)
{
    return file_pages;
}

uint32_t object_file_limit(void)
{
    return swap_size() / 2;
}

bool object_has_room_for(const struct object *object, uint32_t index)
{
    return object->kind != OBJECT_FILE || object_page(object, index) != PTE_EMPTY ||
           file_pages < object_file_limit();
}
