/*
 * Sequential read-ahead, after Linux's for files. Faults on two pages in a row start a stream, up
 * or down. The first use of a window's first page starts the read of the next window, which is
 * larger. So the disk works while the program does.
 */
#include "mm/ahead/ahead.h"
#include "mm/policy/lib/values.h"

#define STREAMS      8 /* so a stream ends when this many others have moved since it did */
#define FIRST_WINDOW 4
#define LONGEST_STEP 2 /* within its window, a stream may pass over a page */

struct stream {
    struct page_key last; /* the page that it has reached */
    int direction;        /* 0 until it has two pages */
    uint32_t window;      /* the size of the latest */
    uint32_t ahead;       /* pages from `last` to the end of that window */
    uint32_t moved_at;    /* 0 in an unused entry */
};

struct sequential {
    struct ahead ahead;
    struct stream streams[STREAMS];
};

/* How far a stream has come if it is now at this page; 0 if the page is not its own. */
static uint32_t steps_to(const struct stream *stream, struct page_key key)
{
    uint32_t up = key.number - stream->last.number;
    uint32_t steps = stream->direction < 0 || (!stream->direction && up == UINT32_MAX) ? -up : up;

    if (!stream->moved_at || key.space != stream->last.space)
        return 0;
    return steps <= min_u32(stream->ahead + 1, LONGEST_STEP) ? steps : 0;
}

/* The stream that this page continues; or else the one that has been idle longest, emptied. */
static struct stream *find_stream(struct sequential *module, struct page_key key)
{
    struct stream *idlest = module->streams;

    for (struct stream *stream = module->streams; stream < module->streams + STREAMS; stream++) {
        if (steps_to(stream, key))
            return stream;
        if (stream->moved_at < idlest->moved_at)
            idlest = stream;
    }
    *idlest = (struct stream){0};
    return idlest;
}

/* As in Linux: a small window grows fourfold, and a larger one doubles. */
static uint32_t next_window(const struct ahead *ahead, uint32_t window, uint32_t pause)
{
    uint32_t most =
        min_u32(policy_parameter(&ahead->spec, 0, 128), ahead_largest_window(ahead, pause));

    return min_u32(!window ? FIRST_WINDOW : window < most / 16 ? 4 * window : 2 * window, most);
}

static struct ahead_range sequential_propose(struct ahead *ahead, const struct ahead_event *event)
{
    struct stream *stream = find_stream((struct sequential *)ahead, event->key);
    uint32_t steps = steps_to(stream, event->key);
    uint32_t pause = min_u32(event->clock - stream->moved_at, STREAMS);

    if (steps && !stream->direction)
        stream->direction = event->key.number == stream->last.number + 1 ? 1 : -1;
    stream->last = event->key;
    stream->moved_at = event->clock;
    stream->ahead -= min_u32(steps, stream->ahead);
    if (event->came_from == PAGE_ON_DISK)
        stream->ahead = stream->window = 0; /* whatever was read for it has gone again */
    if (!steps || event->came_from == PAGE_NOWHERE || stream->ahead >= max_u32(stream->window, 1))
        return (struct ahead_range){0};

    stream->window = next_window(ahead, stream->window, pause);
    stream->ahead += stream->window;
    return ahead_stream(stream->direction, stream->ahead, pause + 2);
}

static const struct ahead_type sequential = {
    .name = "sequential",
    .description = "follows runs of faults, up or down, with a window that grows as Linux's does",
    .parameters = {{"max", "the largest window; default 128, and at most an eighth of the frames",
                    1, 1 << 20}},
    .size = sizeof(struct sequential),
    .propose = sequential_propose,
};
AHEAD_REGISTER(sequential);
