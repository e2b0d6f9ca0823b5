/* With one process, a private frame has one mapping and a slot has one user. */
#include "tools/sim/one_pass/frames.h"

#include "mm/policy/lib/instance.h"

struct frame *frame_alloc(struct row *row, bool is_locked)
{
    struct frame *frame = row->free_frames;

    if (frame)
        row->free_frames = frame->next_free;
    else
        frame = allocate(1, sizeof(*frame));
    *frame = (struct frame){.is_locked = is_locked};
    return frame;
}

void swap_alloc(const struct memory *memory, struct row *row)
{
    if (row->slots++ == memory->swap_size)
        give_up("one-pass: under %s in %u frames it fills its %u pages of swap", row->name,
                row->frames, memory->swap_size);
}

void page_make_dirty(struct row *row, struct frame *frame)
{
    frame->page.dirty = true;
    row->slots -= frame->has_slot;
    frame->has_slot = false;
}

void page_note_dirty(struct row *row, const struct page *page)
{
    const struct row_entry *entry = &page->entries[row->index];

    if (page->written > row->sampled_at && page->written > entry->mapped_at)
        page_make_dirty(row, entry->frame);
}

static void set_entry(struct row *row, struct page *page, enum place place)
{
    page->entries[row->index] = (struct row_entry){.place = place};
    page_set_lacking(page, row, false, true);
    page_set_lacking(page, row, true, true);
}

/* `where` is SWAPPED if the page has a slot, and else DROPPED. */
static void page_unmap_everywhere(struct row *row, struct frame *frame, enum place where)
{
    struct object_page *shared = frame->shared;

    if (shared) {
        for (struct page *user = shared->users; user; user = user->next_user)
            if (user->entries[row->index].frame == frame)
                set_entry(row, user, DROPPED);
        shared->entries[row->index] =
            (struct row_entry){.place = shared->object->can_change ? where : EMPTY};
    } else if (frame->sharers) {
        set_entry(row, frame->owner, where);
    }
    frame->page.key = (struct page_key){0};
    frame->next_free = row->free_frames;
    row->free_frames = frame;
}

void page_evict(struct memory *memory, struct row *row, struct frame *victim)
{
    if (victim->page.dirty) {
        swap_alloc(memory, row);
        row->count[COUNT_WRITEBACKS]++;
    }
    row->count[COUNT_EVICTIONS]++;
    page_unmap_everywhere(row, victim, victim->page.dirty || victim->has_slot ? SWAPPED : DROPPED);
}

static void give_up_frame(struct row *row, struct frame *frame)
{
    if (!frame->is_locked)
        policy_remove(row->policy, &frame->page);
    row->slots -= frame->has_slot;
    page_unmap_everywhere(row, frame, DROPPED);
}

static void release_frame(struct memory *memory, struct row *row, struct page *page)
{
    struct frame *frame = page->entries[row->index].frame;

    page_note_dirty(row, page);
    set_entry(row, page, EMPTY);
    if (--frame->sharers)
        return;
    if (!frame->shared || !frame->shared->object->can_change) {
        give_up_frame(row, frame);
    } else if (frame->is_locked) {
        swap_alloc(memory, row);
        page_unmap_everywhere(row, frame, SWAPPED);
    }
}

void page_replace(struct memory *memory, struct row *row, struct page *page, enum place place)
{
    const struct row_entry *entry = &page->entries[row->index];

    if (entry->frame)
        release_frame(memory, row, page);
    else if (entry->place == SWAPPED)
        row->slots--;
    set_entry(row, page, place);
}

void page_map(struct memory *memory, struct row *row, struct page *page, struct frame *frame)
{
    frame->sharers++;
    frame->owner = page;
    page_replace(memory, row, page, EMPTY);
    page->entries[row->index] =
        (struct row_entry){frame, frame->is_locked ? LOCKED : PAGEABLE, memory->epoch++};
    page_set_lacking(page, row, false, false);
    page_set_lacking(page, row, true, page_would_fault(row, page, true));
}

bool page_take_over(struct row *row, struct page *page)
{
    struct frame *frame = page->entries[row->index].frame;

    if (frame->sharers > 1 || (frame->shared && frame->shared->object->can_change))
        return false;
    if (frame->shared)
        frame->shared->entries[row->index] = (struct row_entry){0};
    frame->shared = NULL;
    frame->owner = page;
    page_set_lacking(page, row, true, false);
    return true;
}

void object_add_frame(struct row *row, struct object_page *shared, struct frame *frame)
{
    frame->shared = shared;
    shared->entries[row->index] =
        (struct row_entry){frame, frame->is_locked ? LOCKED : PAGEABLE, 0};
}

void page_discard(struct row *row, struct object_page *shared)
{
    struct row_entry *entry = &shared->entries[row->index];

    if (entry->frame)
        give_up_frame(row, entry->frame);
    else if (entry->place == SWAPPED)
        row->slots--;
    *entry = (struct row_entry){0};
}
