/* Keeps the waiting pages, moves frames between them and the policy, and forms the requests. */
#include "mm/ahead/lib/reader.h"

#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/values.h"

#define USUAL_REQUEST_COST 10  /* for a disk with no times: as with 100 and 10 microseconds */
#define MAX_REQUEST_COST   100 /* even a page that takes no time takes a frame */
#define ADVISED_WINDOW     128
#define ADVISED_PACE       16

/* A waiting page's words, which no policy needs yet. Its `tag` is set if it is a guess. */
enum {
    GIVE_UP_AT,
    DIRECTION
};

static struct frame_owner *owner_of(const struct page_reader *reader)
{
    return reader->writer->owner;
}

size_t reader_size(const struct ahead_spec *spec, uint32_t frames)
{
    return spec->type->size + (spec->type->extra_size ? spec->type->extra_size(frames) : 0);
}

static uint32_t request_cost(const struct disk *disk)
{
    if (!disk->page_time)
        return disk->request_time ? MAX_REQUEST_COST : USUAL_REQUEST_COST;
    return min_u32(disk->request_time / disk->page_time, MAX_REQUEST_COST);
}

void reader_start(struct page_reader *reader, const struct ahead_spec *spec, void *memory)
{
    reader->module = memory;
    if (memory)
        *reader->module = (struct ahead){spec->type, spec->parameters, owner_of(reader)->frames,
                                         request_cost(reader->writer->disk)};
    reader->clock = reader->pages_proposed = 0;
    reader->evictions_owed = 0;
    reader->is_streaming = false;
    reader->writer->gathers = memory != NULL;
}

static uint32_t most_waiting(const struct page_reader *reader)
{
    return owner_of(reader)->frames / 2;
}

/* Where each process has its own policy, any free frame may be taken, so none is kept idle. */
static uint32_t idle_frames(const struct page_reader *reader)
{
    return owner_of(reader)->policy ? reader->reserve - reader_waiting(reader) : 0;
}

static void set_reserve(struct page_reader *reader, uint32_t frames)
{
    struct frame_owner *owner = owner_of(reader);

    reader->reserve = frames;
    if (owner->policy && owner->policy->capacity != owner->frames - frames)
        policy_resize(owner->policy, owner->frames - frames);
}

static void stop_waiting(struct page_reader *reader, struct policy_page *page)
{
    queue_remove(page->tag ? &reader->guessed : &reader->expected, page);
    page->newer = NULL;
    reader->writer->expected = reader->expected.length;
}

void reader_remove(struct page_reader *reader, struct policy_page *page, bool with_process)
{
    stop_waiting(reader, page);
    if (with_process)
        reader->counts.left++;
    else
        reader->counts.wasted++;
    owner_notify(owner_of(reader), with_process ? PAGE_ABANDONED : PAGE_WASTED, page);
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

/* A page that has waited too long goes before any of the policy's, but only if a frame is needed.
 */
static bool give_up_stale(struct page_reader *reader)
{
    struct policy_page *page =
        is_stale(reader, reader->guessed.back) ? reader->guessed.back : reader->expected.back;

    return is_stale(reader, page) && give_up(reader, page);
}

static bool evict_by_policy(struct page_reader *reader, bool is_spare)
{
    struct policy_page *victim = owner_of(reader)->choose(owner_of(reader), is_spare);

    if (victim && reader->module && reader->module->type->evicted)
        reader->module->type->evicted(reader->module, victim->key);
    return victim && writer_evict(reader->writer, victim);
}

static bool return_idle_frame(struct page_reader *reader)
{
    if (!idle_frames(reader))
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
    stop_waiting(reader, page);
    page->is_waiting = false;
    reader->counts.used++;
    owner_notify(owner_of(reader), PAGE_FIRST_USED, page);
}

/*
 * If a stream will go on, the policy evicts now, as at a fault, and the freed frame stays in the
 * reserve for the next window. Otherwise it gets the page's frame with the page, so that a loop
 * which fits in memory comes to rest.
 */
void reader_admit(struct page_reader *reader, const struct policy_page *page)
{
    struct frame_owner *owner = owner_of(reader);
    int32_t reach = (int32_t)(page->own.word[DIRECTION] * reader->reserve);
    bool is_full = owner->policy && owner->policy->resident >= owner->policy->capacity;

    reader->is_streaming = is_full && !page->tag && owner->look(owner, reach) == PAGE_ON_DISK &&
                           (give_up_stale(reader) || evict_by_policy(reader, false));
    if (reader->is_streaming)
        return;
    if (is_full && !page->tag && reader->evictions_owed < most_waiting(reader))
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

/* Frees frames for so many more waiting pages. Returns for how many it could. */
static uint32_t find_frames(struct page_reader *reader, uint32_t wanted)
{
    struct frame_owner *owner = owner_of(reader);

    while (reader_waiting(reader) + wanted > most_waiting(reader))
        give_up(reader, oldest_waiting(reader));
    while (owner->free_frames(owner) < wanted &&
           (give_up_stale(reader) || evict_for_waiting(reader)))
        continue;
    return min_u32(wanted, owner->free_frames(owner));
}

/* One side of a range, as it is read. */
struct side {
    int direction;
    uint32_t distance;       /* of the next page */
    uint32_t length;         /* as far as its last page that is on the disk */
    uint32_t pages;          /* how many of those are still to be read */
    uint32_t patience, pace; /* see struct ahead_range */
};

/* Finds at most `most` pages to read, and shortens the side to end with the last of them. */
static void survey(struct frame_owner *owner, struct side *side, uint32_t most, bool ends_at_holes)
{
    uint32_t end = side->length;

    side->length = 0;
    for (uint32_t distance = side->distance; distance <= end && side->pages < most; distance++) {
        enum location location = owner->look(owner, side->direction * (int32_t)distance);

        if (location == PAGE_NOWHERE && ends_at_holes)
            break;
        if (location == PAGE_ON_DISK) {
            side->length = distance;
            side->pages++;
        }
    }
}

/* The request that is being formed is the next that the disk will get. */
static void start_waiting(struct page_reader *reader, struct policy_page *page,
                          const struct side *side)
{
    page->is_waiting = true;
    page->tag = !side->pace;
    page->transfer = disk_next(reader->writer->disk);
    page->own.word[GIVE_UP_AT] = reader->clock + side->patience + side->pace * side->distance;
    page->own.word[DIRECTION] = side->direction;
    queue_push_front(page->tag ? &reader->guessed : &reader->expected, page);
    reader->writer->expected = reader->expected.length;
    reader->counts.read++;
    owner_notify(owner_of(reader), PAGE_READ_AHEAD, page);
}

/* Reads a side's next pages, up to the first that is not on the disk. Returns how many. */
static uint32_t read_run(struct page_reader *reader, struct side *side)
{
    struct frame_owner *owner = owner_of(reader);
    uint32_t count = 0;

    for (; side->distance <= side->length && side->pages; side->distance++, side->pages--) {
        int32_t offset = side->direction * (int32_t)side->distance;
        struct policy_page *page =
            owner->look(owner, offset) == PAGE_ON_DISK ? owner->fetch(owner, offset) : NULL;

        if (!page)
            break;
        start_waiting(reader, page, side);
        count++;
    }
    return count;
}

/* A request covers neighbours only, so each further run has one of its own. */
static void read_rest(struct page_reader *reader, struct side *side)
{
    for (; side->distance <= side->length && side->pages; side->distance++) {
        uint32_t count = read_run(reader, side);

        if (count)
            disk_add(reader->writer->disk, count);
    }
    if (reader_waiting(reader) > reader->reserve)
        set_reserve(reader, reader_waiting(reader));
}

/* `missing` is the origin's page if it has to be read too. Its neighbours share its request. */
static void read_range(struct page_reader *reader, struct ahead_range range,
                       struct policy_page *missing)
{
    struct side above = {1, 1, range.above, 0, AHEAD_PATIENCE, range.pace};
    struct side below = {-1, 1, range.below, 0, AHEAD_PATIENCE, range.pace};

    survey(owner_of(reader), &above, most_waiting(reader), true);
    survey(owner_of(reader), &below, most_waiting(reader) - above.pages, true);

    uint32_t frames = find_frames(reader, above.pages + below.pages);
    above.pages = min_u32(above.pages, frames);
    below.pages = frames - above.pages;
    if (frames || missing)
        writer_flush(reader->writer);
    if (missing) {
        uint32_t count = 1 + read_run(reader, &above);

        missing->transfer = disk_add(reader->writer->disk, count + read_run(reader, &below));
    }
    read_rest(reader, &above);
    read_rest(reader, &below);
}

/* The program has promised to go on, so the window is at its largest from the start. */
static struct ahead_range advised_range(const struct page_reader *reader,
                                        const struct ahead_event *event)
{
    uint32_t window = min_u32(ADVISED_WINDOW, max_u32(owner_of(reader)->frames / 8, 1));
    bool is_due =
        event->came_from == PAGE_ON_DISK || ahead_look(event, (int32_t)window) == PAGE_ON_DISK;

    return ahead_stream(1, is_due ? 2 * window : 0, ADVISED_PACE);
}

static struct ahead_range propose(struct page_reader *reader, struct page_key key,
                                  enum location came_from, enum advice advice)
{
    struct frame_owner *owner = owner_of(reader);
    struct ahead_event event = {
        .key = key,
        .came_from = came_from,
        .clock = ++reader->clock,
        .free_frames = owner->free_frames(owner),
        .pages_read = reader->pages_proposed,
        .reserve = reader->reserve,
        .owner = owner,
    };

    if (!reader->module || advice == ADVICE_RANDOM)
        return (struct ahead_range){0};
    return advice == ADVICE_SEQUENTIAL ? advised_range(reader, &event)
                                       : reader->module->type->propose(reader->module, &event);
}

void reader_finish(struct page_reader *reader, struct policy_page *page, struct page_key key,
                   enum location came_from, enum advice advice)
{
    struct page_writer *writer = reader->writer;
    uint64_t read_before = reader->counts.read;

    writer->now = page->last_reported;
    reader->is_streaming &= came_from == PAGE_WAITING;
    if (came_from == PAGE_NOWHERE)
        page->transfer = writer_flush(writer);
    read_range(reader, propose(reader, key, came_from, advice),
               came_from == PAGE_ON_DISK ? page : NULL);
    if (advice == ADVICE_NORMAL)
        reader->pages_proposed += reader->counts.read - read_before;
    if (!idle_frames(reader)) {
        writer_flush(writer);
        writer->freeing = 0;
    }
    writer_clean_ahead(writer);
}

/* The program has asked for these, so they may wait for as many events as there are frames. */
void reader_will_need(struct page_reader *reader, uint32_t pages)
{
    struct side side = {1, 0, pages - 1, 0, owner_of(reader)->frames, 1};

    survey(owner_of(reader), &side, most_waiting(reader) - reader->expected.length, false);
    side.pages = find_frames(reader, side.pages);
    writer_flush(reader->writer);
    read_rest(reader, &side);
    writer_clean_ahead(reader->writer);
}

void reader_describe(const struct page_reader *reader, struct policy_value values[READER_VALUES])
{
    const struct ahead_counts *counts = &reader->counts;

    *values++ = policy_counter("pages_ahead", counts->read);
    *values++ = policy_counter("pages_ahead_used", counts->used);
    *values++ = policy_counter("pages_ahead_wasted", counts->wasted);
    *values++ = policy_counter("pages_ahead_waiting", counts->left + reader_waiting(reader));
    *values++ = policy_counter("pages_cleaned", reader->writer->pages_cleaned);
    *values++ = policy_counter("disk_requests",
                               reader->writer->disk->requests + (reader->writer->gathered > 0));
}
