/* Read this beside tools/recorder/window.c. */
#include "tools/sim/one_pass/window.h"

#include "tools/sim/one_pass/frames.h"

void window_note_unmapped(struct row *row, const struct frame *frame, bool is_write)
{
    struct window *window = row->window;
    struct page_key key = frame->page.key;

    if (!frame->is_locked && !window->broken_limit)
        window->broken_limit =
            builder_add(&window->builder, (uint64_t)key.space << 32 | key.number, is_write);
}

static void set_rights(const struct row *row, struct page *page, const struct frame *frame)
{
    if (page->entries[row->index].frame != frame)
        return;
    page_set_lacking(page, row, false, !frame->may_read);
    page_set_lacking(page, row, true, !frame->may_write || page_would_fault(row, page, true));
}

static void permit(const struct row *row, struct frame *frame, bool may_read, bool may_write)
{
    frame->may_read = may_read;
    frame->may_write = may_write;
    if (!frame->shared)
        set_rights(row, frame->owner, frame);
    for (struct page *user = frame->shared ? frame->shared->users : NULL; user;
         user = user->next_user)
        set_rights(row, user, frame);
}

/* A frame that was freed, or locked since, has no key. */
static bool is_still_there(struct window_place place)
{
    return place.frame && page_key_equal(place.frame->page.key, place.key);
}

static struct window_place *place_for(struct window *window, const struct frame *frame)
{
    struct window_place *oldest = &window->places[window->oldest];

    for (struct window_place *place = window->places; place < window->places + window->size;
         place++)
        if (page_key_equal(place->key, frame->page.key) &&
            (place->frame == frame || !is_still_there(*place)))
            return place;
    if (++window->oldest == window->size)
        window->oldest = 0;
    return oldest;
}

void window_note(struct row *row, struct page *page, bool is_write)
{
    struct frame *frame = page->entries[row->index].frame;

    if (frame->is_locked)
        return;

    struct window_place *place = place_for(row->window, frame);
    window_note_unmapped(row, frame, is_write);
    if (is_still_there(*place))
        permit(row, place->frame, false, false);
    *place = (struct window_place){frame->page.key, frame};
    permit(row, frame, true, is_write);
}

void window_trap(struct row *row, struct page *page, bool is_write)
{
    struct frame *frame = page->entries[row->index].frame;

    if (is_write ? frame->may_write : frame->may_read)
        set_rights(row, page, frame);
    else
        window_note(row, page, is_write);
}
