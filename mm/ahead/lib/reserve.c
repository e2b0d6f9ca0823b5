/* Moves frames between the waiting pages and the policy, and chooses which page goes for a frame.
 */
#include "mm/ahead/lib/reserve.h"

#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/values.h"

/* A waiting page's words, which no policy needs yet. Its `tag` is set if the program asked for it.
 */
enum {
    GIVE_UP_AT,
    DIRECTION
};

static bool is_guess(const struct policy_page *page)
{
    return !page->own.word[DIRECTION];
}

static void set_reserve(struct page_reader *reader, uint32_t frames)
{
    struct frame_owner *owner = reader_owner(reader);

    reader->reserve = frames;
    if (owner->policy && owner->policy->capacity != owner->frames - frames)
        policy_resize(owner->policy, owner->frames - frames);
}

static void stop_waiting(struct page_reader *reader, struct policy_page *page)
{
    queue_remove(is_guess(page) ? &reader->guessed : &reader->expected, page);
    page->newer = NULL;
    reader->writer->expected = reader->expected.length;
}

/*
 * A stream's next page is now due. If the stream has ended, that page is given up by `deadline`,
 * and then so is the one after it. So what was read past the end does not crowd out the program's
 * pages.
 */
static void hasten_next(const struct policy_page *page, uint32_t deadline)
{
    struct policy_page *next = page->newer;

    if (next && !next->tag && next->key.space == page->key.space &&
        next->key.number == page->key.number + page->own.word[DIRECTION] &&
        (int32_t)(deadline - next->own.word[GIVE_UP_AT]) < 0)
        next->own.word[GIVE_UP_AT] = deadline;
}

void reader_remove(struct page_reader *reader, struct policy_page *page, bool with_process)
{
    stop_waiting(reader, page);
    if (with_process)
        reader->counts.left++;
    else
        reader->counts.wasted++;
    owner_notify(reader_owner(reader), with_process ? PAGE_ABANDONED : PAGE_WASTED, page);
    set_reserve(reader, reader->reserve - 1);
}

static bool give_up(struct page_reader *reader, struct policy_page *page)
{
    reader_remove(reader, page, false);
    page->is_waiting = false;
    return writer_evict(reader->writer, page);
}

static struct policy_page *oldest_waiting(const struct page_reader *reader)
{
    return reader->guessed.back ? reader->guessed.back : reader->expected.back;
}

void reader_drain(struct page_reader *reader)
{
    while (reader_waiting(reader))
        give_up(reader, oldest_waiting(reader));
    if (reader->reserve)
        set_reserve(reader, 0);
    writer_flush(reader->writer);
}

static bool is_stale(const struct page_reader *reader, const struct policy_page *page)
{
    return page && (int32_t)(reader->clock - page->own.word[GIVE_UP_AT]) >= 0;
}

/* A page that has waited too long goes before any of the policy's, when a frame is needed. */
static bool give_up_stale(struct page_reader *reader)
{
    struct policy_page *page =
        is_stale(reader, reader->guessed.back) ? reader->guessed.back : reader->expected.back;

    if (!is_stale(reader, page))
        return false;
    hasten_next(page, reader->clock);
    return give_up(reader, page);
}

static bool evict_by_policy(struct page_reader *reader, bool is_spare)
{
    struct policy_page *victim = reader_owner(reader)->choose(reader_owner(reader), is_spare);

    if (victim && reader->module && reader->module->type->evicted)
        reader->module->type->evicted(reader->module, victim->key);
    return victim && writer_evict(reader->writer, victim);
}

static bool return_idle_frame(struct page_reader *reader)
{
    if (!reserve_idle(reader))
        return false;
    set_reserve(reader, reader->reserve - 1);
    return true;
}

bool reader_make_room(struct page_reader *reader)
{
    if ((!reader->is_streaming && return_idle_frame(reader)) || give_up_stale(reader) ||
        evict_by_policy(reader, false) || return_idle_frame(reader))
        return true;
    return reader_waiting(reader) && give_up(reader, oldest_waiting(reader));
}

void reader_take(struct page_reader *reader, struct policy_page *page)
{
    hasten_next(page, reader->clock + AHEAD_PATIENCE);
    stop_waiting(reader, page);
    page->is_waiting = false;
    reader->counts.used++;
    owner_notify(reader_owner(reader), PAGE_FIRST_USED, page);
}

/*
 * If a stream will go on, the policy evicts now, as at a fault, and the freed frame stays in the
 * reserve for the next window. Otherwise it gets the page's frame with the page, so that a loop
 * which fits in memory comes to rest.
 */
void reader_admit(struct page_reader *reader, const struct policy_page *page)
{
    struct frame_owner *owner = reader_owner(reader);
    int32_t reach = (int32_t)(page->own.word[DIRECTION] * reader->reserve);
    bool is_full = owner->policy && owner->policy->resident >= owner->policy->capacity;

    reader->is_streaming = is_full && !is_guess(page) &&
                           owner->look(owner, reach) == PAGE_ON_DISK &&
                           (give_up_stale(reader) || evict_by_policy(reader, false));
    if (reader->is_streaming)
        return;
    if (is_full && !is_guess(page) && reader->evictions_owed < reserve_limit(reader))
        reader->evictions_owed++;
    set_reserve(reader, reader->reserve - 1);
}

/* A policy that counts its faults by its evictions may count each first use once, and no more. */
static bool evict_for_waiting(struct page_reader *reader)
{
    bool is_owed = reader->evictions_owed > 0;

    reader->evictions_owed -= is_owed;
    return evict_by_policy(reader, !is_owed);
}

uint32_t reserve_find_frames(struct page_reader *reader, uint32_t wanted)
{
    struct frame_owner *owner = reader_owner(reader);

    while (reader_waiting(reader) + wanted > reserve_limit(reader))
        give_up(reader, oldest_waiting(reader));
    while (owner->free_frames(owner) < wanted &&
           (give_up_stale(reader) || evict_for_waiting(reader)))
        continue;
    return min_u32(wanted, owner->free_frames(owner));
}

void reserve_add(struct page_reader *reader, struct policy_page *page, uint32_t patience,
                 int direction)
{
    page->is_waiting = true;
    page->own.word[GIVE_UP_AT] = reader->clock + patience;
    page->own.word[DIRECTION] = direction;
    queue_push_front(is_guess(page) ? &reader->guessed : &reader->expected, page);
    reader->writer->expected = reader->expected.length;
    reader->counts.read++;
    owner_notify(reader_owner(reader), PAGE_READ_AHEAD, page);
}

void reserve_settle(struct page_reader *reader)
{
    if (reader_waiting(reader) > reader->reserve)
        set_reserve(reader, reader_waiting(reader));
}
