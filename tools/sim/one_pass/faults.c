/* Read this beside mm/fault/fault.c and fill.c. It has the same steps, but moves no bytes. */
#include "tools/sim/one_pass/faults.h"

#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/sample.h"
#include "tools/sim/one_pass/frames.h"
#include "tools/sim/one_pass/sample.h"

static void pin_needed_pages(const struct row *row, bool pinned)
{
    for (unsigned i = 0; i < row->needed_count; i++) {
        const struct row_entry *entry = &row->needed[i]->entries[row->index];

        if (entry->place == PAGEABLE)
            entry->frame->page.pinned = pinned;
    }
}

static struct frame *take_frame(struct memory *memory, struct row *row, struct page_key key,
                                const char *area)
{
    if (row->log)
        row_name_area(area);
    sample_take(memory, row);
    policy_fault(row->policy, key);
    if (row->policy->resident == row->frames) {
        pin_needed_pages(row, true);
        struct frame *victim = (struct frame *)policy_evict(row->policy);
        pin_needed_pages(row, false);
        page_evict(memory, row, victim);
    }

    struct frame *frame = frame_alloc(row, false);
    frame->page.key = key;
    row->peak_frames = MAX(row->peak_frames, row->policy->resident + 1);
    return frame;
}

static void hand_to_policy(struct memory *memory, struct row *row, struct frame *frame,
                           enum counter source, bool is_refault)
{
    policy_insert(row->policy, &frame->page);
    row->count[COUNT_FAULTS]++;
    row->count[source]++;
    row->count[COUNT_REFAULTS] += is_refault;
    if (row_is_given_up(row))
        memory->active[row->index / 64] &= ~(1ull << row->index % 64);
}

static bool was_evicted(const struct row_entry *entry)
{
    return entry->place == DROPPED || entry->place == SWAPPED;
}

static enum counter fill_from_object(const struct row *row, struct frame *frame,
                                     const struct object_page *shared)
{
    const struct row_entry *entry = &shared->entries[row->index];

    if (entry->frame && shared->object->can_change)
        return COUNT_COW_COPIES;
    if (entry->place == SWAPPED)
        return COUNT_SWAP_INS;
    frame->page.from_file = shared->index * PAGE_SIZE < shared->object->base_size;
    return frame->page.from_file ? COUNT_FILE_READS : COUNT_ZERO_FILLS;
}

static enum counter fill_private(struct row *row, struct frame *frame, const struct page *page)
{
    const struct row_entry *entry = &page->entries[row->index];

    if (entry->frame) {
        frame->page.dirty = true;
        return COUNT_COW_COPIES;
    }
    if (entry->place == SWAPPED) {
        frame->has_slot = true;
        row->slots++; /* until page_map() releases the entry's claim on the same slot */
        return COUNT_SWAP_INS;
    }
    return page->source ? fill_from_object(row, frame, page->source) : COUNT_ZERO_FILLS;
}

static void bring_in_private(struct memory *memory, struct row *row, struct page *page)
{
    bool is_refault = was_evicted(&page->entries[row->index]);
    struct frame *frame =
        take_frame(memory, row, (struct page_key){memory->space, page->number}, page->area);
    enum counter source = fill_private(row, frame, page);

    page_map(memory, row, page, frame);
    hand_to_policy(memory, row, frame, source, is_refault);
}

/* An object that cannot change keeps no page, so its user gives the name and the history. */
static struct frame *bring_in_shared(struct memory *memory, struct row *row,
                                     struct object_page *shared, const struct page *user)
{
    const struct row_entry *entry = &shared->entries[row->index];
    bool is_users = user && !shared->object->can_change;
    bool is_refault = was_evicted(is_users ? &user->entries[row->index] : entry);
    struct page_key key = is_users ? (struct page_key){memory->space, user->number}
                                   : (struct page_key){shared->object->id, shared->index};
    struct frame *frame = take_frame(memory, row, key, is_users ? user->area : "files");
    enum counter source = fill_from_object(row, frame, shared);

    frame->has_slot = entry->place == SWAPPED;
    object_add_frame(row, shared, frame);
    hand_to_policy(memory, row, frame, source, is_refault);
    return frame;
}

static void map_object_page(struct memory *memory, struct row *row, struct page *page)
{
    struct frame *frame = page->source->entries[row->index].frame;

    if (frame)
        row->count[COUNT_SOFT_FAULTS]++;
    else
        frame = bring_in_shared(memory, row, page->source, page);
    page_map(memory, row, page, frame);
}

static bool can_use_object_page(const struct page *page, bool is_write)
{
    if (page->flags & NOTICE_IS_SHARED)
        return true;
    if (is_write || !(page->flags & NOTICE_IS_WHOLE))
        return false;
    return page->source->object->can_change || !(page->flags & NOTICE_IS_WRITABLE);
}

void fault_handle(struct memory *memory, struct row *row, struct page *page, bool is_write)
{
    const struct row_entry *entry = &page->entries[row->index];

    if (entry->frame &&
        (!is_write || (page->flags & NOTICE_IS_SHARED) || page_take_over(row, page)))
        return;
    if (page->flags & NOTICE_IS_LOCKED)
        fault_lock_page(memory, row, page);
    else if (entry->place != SWAPPED && can_use_object_page(page, is_write))
        map_object_page(memory, row, page);
    else
        bring_in_private(memory, row, page);
}

void fault_use_page(struct memory *memory, struct row *row, struct object_page *shared,
                    bool is_write)
{
    struct frame *frame = shared->entries[row->index].frame;

    if (!frame)
        frame = bring_in_shared(memory, row, shared, NULL);
    else if (!frame->is_locked)
        sample_add(row->policy, &frame->page);
    if (is_write)
        page_make_dirty(row, frame);
}

static bool has_own_bytes(struct row *row, const struct page *page)
{
    const struct row_entry *entry = &page->entries[row->index];

    if (!entry->frame || entry->frame->shared)
        return entry->place == SWAPPED;
    page_note_dirty(row, page);
    return entry->frame->page.dirty || entry->frame->has_slot;
}

static bool locks_object_page(struct row *row, const struct page *page)
{
    return (page->flags & NOTICE_IS_SHARED) ||
           ((page->flags & NOTICE_IS_WHOLE) && !(page->flags & NOTICE_IS_WRITABLE) &&
            !has_own_bytes(row, page));
}

void fault_lock_page(struct memory *memory, struct row *row, struct page *page)
{
    struct object_page *shared = locks_object_page(row, page) ? page->source : NULL;

    if (shared && shared->entries[row->index].place == LOCKED) {
        page_map(memory, row, page, shared->entries[row->index].frame);
        return;
    }

    struct frame *frame = frame_alloc(row, true);
    if (shared) {
        page_discard(row, shared);
        object_add_frame(row, shared, frame);
    }
    page_map(memory, row, page, frame);
}
