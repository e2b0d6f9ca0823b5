/* Makes and frees the records of pages and objects. */
#include "tools/sim/one_pass/memory.h"

#include <search.h>
#include <string.h>

void memory_start(struct memory *memory, struct row **rows, unsigned row_count)
{
    *memory = (struct memory){
        .rows = rows,
        .row_count = row_count,
        .set_words = (row_count + 63) / 64,
        .active = allocate((row_count + 63) / 64, sizeof(uint64_t)),
        .epoch = 1,
        .used_at = allocate(2 << (32 - PAGE_SHIFT), sizeof(uint64_t)),
        .pages = allocate(1 << (32 - PAGE_SHIFT), sizeof(struct page *)),
        .ring = allocate(1, sizeof(struct page)),
    };
    memory->ring->older = memory->ring->newer = memory->ring;
    for (unsigned i = 0; i < row_count; i++) {
        rows[i]->index = i;
        memory->active[i / 64] |= 1ull << i % 64;
        row_start(rows[i]);
    }
}

static int compare_ids(const void *a, const void *b)
{
    uint32_t first = ((const struct object *)a)->id, second = ((const struct object *)b)->id;

    return (first > second) - (first < second);
}

struct object *memory_object(struct memory *memory, const struct notice *notice)
{
    struct object wanted = {.id = notice->object};
    struct object **found = (struct object **)tsearch(&wanted, &memory->objects, compare_ids);

    if (!found)
        give_up("out of memory");
    if (*found == &wanted) {
        *found = allocate(1, sizeof(wanted));
        **found = wanted;
    }
    (*found)->base_size = notice->base_size;
    (*found)->can_change = notice->flags & NOTICE_CAN_CHANGE;
    return *found;
}

struct object_page *memory_object_page(struct memory *memory, struct object *object, uint32_t index)
{
    if (index >= object->page_count) {
        uint32_t count = MAX(index + 1, 2 * object->page_count);

        object->pages = reallocate((void *)object->pages, count, sizeof(struct object_page *));
        while (object->page_count < count)
            object->pages[object->page_count++] = NULL;
    }
    if (!object->pages[index]) {
        object->pages[index] =
            allocate(1, sizeof(struct object_page) + memory->row_count * sizeof(struct row_entry));
        object->pages[index]->object = object;
        object->pages[index]->index = index;
    }
    return object->pages[index];
}

void memory_forget_object(struct memory *memory, struct object *object)
{
    tdelete(object, &memory->objects, compare_ids);
    for (uint32_t index = 0; index < object->page_count; index++)
        free(object->pages[index]);
    free((void *)object->pages);
    free(object);
}

/* The event log tells areas apart by their addresses, so each name is kept once. */
static const char *area_named(struct memory *memory, const char *name)
{
    char(*area)[sizeof(*memory->areas)] = memory->areas;

    while (area < memory->areas + MAX_AREAS - 1 && **area && strcmp(*area, name) != 0)
        area++;
    return memcpy(*area, name, sizeof(*area) - 1);
}

/* The two sets of rows lie behind the entries. */
static struct page *create_page(struct memory *memory, const struct notice *notice)
{
    size_t set_size = memory->set_words * sizeof(uint64_t);
    struct page *page =
        allocate(1, sizeof(*page) + memory->row_count * sizeof(struct row_entry) + 2 * set_size);

    page->older = page->newer = page;
    page->number = notice->first;
    page->lacking[false] = memset(page->entries + memory->row_count, 0xff, 2 * set_size);
    page->lacking[true] = page->lacking[false] + memory->set_words;
    if (notice->object) {
        page->source = memory_object_page(memory, memory_object(memory, notice), notice->index);
        page->next_user = page->source->users;
        page->source->users = page;
    }
    return page;
}

void memory_describe(struct memory *memory, const struct notice *notice)
{
    struct page **page = &memory->pages[notice->first % USER_PAGES];

    if (!*page)
        *page = create_page(memory, notice);
    (*page)->flags = notice->flags;
    (*page)->was_writable |= notice->flags & NOTICE_IS_WRITABLE;
    (*page)->area = area_named(memory, notice->area);
    memory->space = notice->number;
}

void memory_forget_page(struct memory *memory, struct page *page)
{
    struct page **link = page->source ? &page->source->users : NULL;

    while (link && *link != page)
        link = &(*link)->next_user;
    if (link)
        *link = page->next_user;
    page->older->newer = page->newer;
    page->newer->older = page->older;
    memory->pages[page->number] = NULL;
    free(page);
}
