/* Asks the module, and forms the requests. reserve.c finds the frames. */
#include "mm/ahead/lib/reader.h"

#include "mm/policy/lib/values.h"

#define USUAL_REQUEST_COST 10  /* for a disk with no times: as with 100 and 10 microseconds */
#define MAX_REQUEST_COST   100 /* even a page that takes no time takes a frame */
#define ADVISED_WINDOW     128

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
        *reader->module = (struct ahead){spec->type, spec->parameters, reader_owner(reader)->frames,
                                         request_cost(reader->writer->disk)};
    reader->clock = reader->spent = 0;
    reader->evictions_owed = 0;
    reader->is_streaming = false;
    reader->writer->gathers = memory != NULL;
}

/* One side of a range, as it is read. */
struct side {
    int direction;
    uint32_t distance; /* of the next page */
    uint32_t length;   /* as far as its last page that is on the disk */
    uint32_t pages;    /* how many of those are still to be read */
    uint32_t pace;     /* see struct ahead_range */
    bool is_asked_for; /* by a hint, so its pages may wait for as many events as there are frames */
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

/* Reads a side's next pages, up to the first that is not on the disk. Returns how many. */
static uint32_t read_run(struct page_reader *reader, struct side *side)
{
    struct frame_owner *owner = reader_owner(reader);
    uint32_t patience = side->is_asked_for ? owner->frames : AHEAD_PATIENCE, count = 0;

    for (; side->distance <= side->length && side->pages; side->distance++, side->pages--) {
        int32_t offset = side->direction * (int32_t)side->distance;
        struct policy_page *page =
            owner->look(owner, offset) == PAGE_ON_DISK ? owner->fetch(owner, offset) : NULL;

        if (!page)
            break;
        page->transfer = disk_next(reader->writer->disk); /* the request that is being formed */
        page->tag = side->is_asked_for;
        reserve_add(reader, page, patience + side->pace * side->distance,
                    side->pace ? side->direction : 0);
        reader->spent += !side->is_asked_for;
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
        if (count && !side->is_asked_for)
            reader->spent += reader->module->request_cost;
    }
    reserve_settle(reader);
}

/* `missing` is the origin's page if it has to be read too. Its neighbours share its request. */
static void read_range(struct page_reader *reader, struct ahead_range range, bool is_asked_for,
                       struct policy_page *missing)
{
    struct side above = {1, 1, range.above, 0, range.pace, is_asked_for};
    struct side below = {-1, 1, range.below, 0, range.pace, is_asked_for};

    survey(reader_owner(reader), &above, reserve_limit(reader), true);
    survey(reader_owner(reader), &below, reserve_limit(reader) - above.pages, true);

    uint32_t frames = reserve_find_frames(reader, above.pages + below.pages);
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
    uint32_t window = min_u32(ADVISED_WINDOW, ahead_largest_window(reader->module, 1));
    bool is_due =
        event->came_from == PAGE_ON_DISK || ahead_look(event, (int32_t)window) == PAGE_ON_DISK;

    return ahead_stream(1, is_due ? 2 * window : 0, 1);
}

static struct ahead_range propose(struct page_reader *reader, struct page_key key,
                                  enum location came_from, enum advice advice)
{
    struct frame_owner *owner = reader_owner(reader);
    struct ahead_event event = {
        .key = key,
        .came_from = came_from,
        .clock = ++reader->clock,
        .free_frames = owner->free_frames(owner),
        .spent = reader->spent,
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

    writer->now = page->last_reported;
    reader->is_streaming &= came_from == PAGE_WAITING;
    if (came_from == PAGE_NOWHERE)
        page->transfer = writer_flush(writer);
    read_range(reader, propose(reader, key, came_from, advice), advice != ADVICE_NORMAL,
               came_from == PAGE_ON_DISK ? page : NULL);
    if (!reserve_idle(reader)) {
        writer_flush(writer);
        writer->freeing = 0;
    }
    writer_clean_ahead(writer);
}

void reader_will_need(struct page_reader *reader, uint32_t pages)
{
    struct side side = {1, 0, pages - 1, 0, 1, true};

    survey(reader_owner(reader), &side, reserve_limit(reader) - reader->expected.length, false);
    side.pages = reserve_find_frames(reader, side.pages);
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
