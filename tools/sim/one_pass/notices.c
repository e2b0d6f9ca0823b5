/* Each policy must hear of pages in the kernel's order, which is always that of their numbers. */
#include "tools/sim/one_pass/notices.h"

#include "tools/sim/one_pass/faults.h"
#include "tools/sim/one_pass/frames.h"
#include "tools/sim/one_pass/window.h"

/* A row that was given up is not kept up to date. */
#define for_each_row(row, memory)                                                                  \
    for (struct row **at = (memory)->rows, *(row);                                                 \
         at < (memory)->rows + (memory)->row_count && ((row) = *at); at++)                         \
        if (!row_is_given_up(row))

typedef void page_action(struct memory *memory, struct page *page, const struct notice *notice);

static void populate(struct memory *memory, struct page *page, const struct notice *notice)
{
    bool is_write = notice->flags & NOTICE_WRITE;

    for_each_row(row, memory)
    {
        row->needed_count = 0;
        fault_handle(memory, row, page, is_write);
        if (is_write && page->source && !(page->flags & NOTICE_IS_SHARED))
            page_make_dirty(row, page->entries[row->index].frame);
        if (row->window)
            window_note(row, page, is_write);
    }
}

static void lock(struct memory *memory, struct page *page, const struct notice *notice)
{
    for_each_row(row, memory)
    {
        enum place place = page->entries[row->index].place;

        if (place == PAGEABLE || (place != LOCKED && !(notice->flags & NOTICE_ONLY_IF_HELD)))
            fault_lock_page(memory, row, page);
    }
}

static void unlock(struct memory *memory, struct page *page, UNUSED const struct notice *notice)
{
    for_each_row(row, memory)
    {
        const struct row_entry *entry = &page->entries[row->index];

        if (entry->place != LOCKED)
            continue;
        if (!entry->frame->shared)
            swap_alloc(memory, row);
        page_replace(memory, row, page, entry->frame->shared ? EMPTY : SWAPPED);
    }
}

static void unmap(struct memory *memory, struct page *page, const struct notice *notice)
{
    if (notice->kind == NOTICE_CUT && !page->source)
        return;
    for_each_row(row, memory) page_replace(memory, row, page, EMPTY);
    memory_forget_page(memory, page);
}

static void move(struct memory *memory, struct page *page, const struct notice *notice)
{
    memory->pages[page->number] = NULL;
    page->number += notice->number - notice->first;
    memory->pages[page->number % USER_PAGES] = page;
}

/*
 * The kernel tells of a use by read only if the file's page was ever in one of its own frames. A
 * row can have it in a frame all the same, if it lost a copy that the kernel still has.
 */
static bool may_be_unknown_to_kernel(const struct page *page, const struct row *row)
{
    return page->was_writable && !(page->flags & (NOTICE_IS_WRITABLE | NOTICE_IS_SHARED)) &&
           page->source->entries[row->index].frame;
}

static void drop_copies(struct memory *memory, struct page *page,
                        UNUSED const struct notice *notice)
{
    if (!page->source)
        return;
    for_each_row(row, memory)
    {
        const struct row_entry *entry = &page->entries[row->index];

        if (may_be_unknown_to_kernel(page, row))
            give_up("one-pass: it opens a file for writing, after it has made a private mapping "
                    "of that file read-only");
        if (entry->place != PAGEABLE || entry->frame->shared)
            continue;
        page_note_dirty(row, page);
        if (!entry->frame->page.dirty && !entry->frame->has_slot)
            page_replace(memory, row, page, EMPTY);
    }
}

static void check_shared_code(const struct page *page)
{
    unsigned others = 0;

    for (const struct page *user = page && page->source ? page->source->users : NULL; user;
         user = user->next_user)
        others += user != page && (user->flags & NOTICE_IS_CODE);
    if (!page || others || !(page->flags & NOTICE_IS_CODE))
        give_up("one-pass: it runs code that is mapped at two addresses, and QEMU does not say at "
                "which");
}

static void follow_for_object_page(struct memory *memory, struct object_page *shared,
                                   const struct notice *notice)
{
    for_each_row(row, memory)
    {
        struct row_entry *entry = &shared->entries[row->index];

        row->needed_count = 0;
        if (notice->kind == NOTICE_DISCARD || notice->kind == NOTICE_FREE)
            page_discard(row, shared);
        else if (notice->kind == NOTICE_RESERVE && entry->place == EMPTY)
            entry->place = DROPPED;
        else if (notice->kind == NOTICE_USE &&
                 (entry->place != EMPTY || !(notice->flags & NOTICE_ONLY_IF_HELD)))
            fault_use_page(memory, row, shared, notice->flags & NOTICE_WRITE);
        /* The kernel posts one such notice for every use. */
        if (row->window && (notice->flags & NOTICE_ONLY_IF_HELD) && entry->frame)
            window_note_unmapped(row, entry->frame, notice->flags & NOTICE_WRITE);
    }
}

static void follow_for_object(struct memory *memory, struct object *object,
                              const struct notice *notice)
{
    bool adds = notice->kind == NOTICE_USE || notice->kind == NOTICE_RESERVE;
    uint32_t end = adds ? notice->end : MIN(notice->end, object->page_count);

    if (notice->kind == NOTICE_RESERVE && end - notice->first > memory->swap_size)
        give_up("one-pass: it runs out of room for files, and that room depends on the frames");
    for (uint32_t index = notice->first; index < end; index++)
        if (adds || object->pages[index])
            follow_for_object_page(memory, memory_object_page(memory, object, index), notice);
    if (notice->kind == NOTICE_FREE)
        memory_forget_object(memory, object);
}

static void follow_for_pages(struct memory *memory, const struct notice *notice)
{
    static page_action *const actions[] = {
        [NOTICE_POPULATE] = populate, [NOTICE_LOCK] = lock, [NOTICE_UNMAP] = unmap,
        [NOTICE_UNLOCK] = unlock,     [NOTICE_MOVE] = move, [NOTICE_DROP_COPIES] = drop_copies,
        [NOTICE_CUT] = unmap,
    };
    uint32_t end = notice->kind < NOTICE_UNMAP ? notice->first + 1 : notice->end;

    for (uint32_t number = notice->first; number < MIN(end, USER_PAGES); number++)
        if (memory->pages[number])
            actions[notice->kind](memory, memory->pages[number], notice);
}

void notices_follow(struct memory *memory, const struct notice *notice)
{
    struct object *object = notice->object ? memory_object(memory, notice) : NULL;

    if (notice->kind == NOTICE_START)
        memory->swap_size = notice->number;
    else if (notice->kind == NOTICE_DESCRIBE)
        memory_describe(memory, notice);
    else if (notice->kind == NOTICE_SHARED_CODE)
        check_shared_code(memory->pages[notice->first % USER_PAGES]);
    else if (object && notice->kind >= NOTICE_USE && notice->kind <= NOTICE_FREE)
        follow_for_object(memory, object, notice);
    else if (notice->kind >= NOTICE_POPULATE && notice->kind < NOTICE_USE)
        follow_for_pages(memory, notice);
    memory->epoch++;
}
