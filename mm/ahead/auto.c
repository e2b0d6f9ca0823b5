/*
 * Read-ahead that weighs each page's gain against its cost. See docs/reading-ahead.md.
 *
 * A long run of faults is a stream, and gets windows. At any other fault, it guesses which of the
 * nearest pages will be needed soon. It scores every guess that it could have made, so it goes on
 * learning while it reads nothing. And it watches what a frame is worth, since a waiting page takes
 * one from the program.
 */
#include "mm/ahead/ahead.h"
#include "mm/ahead/lib/odds.h"
#include "mm/policy/lib/values.h"

#define STREAM_RUN     16 /* pages */
#define LONGEST_STRIDE 4
#define LONGEST_PAUSE  8 /* events between two pages of a run */
#define LARGEST_WINDOW 128
#define FURTHEST_GUESS 8
#define BLOCK_PAGES    64
#define TRIALS         (2 * FURTHEST_GUESS * (AHEAD_PATIENCE + 1))

#define WHOLE       (1u << 22) /* a share of 1 */
#define NEAR_MEMORY 64         /* events over which the share of near misses is averaged */

/* What is known of a page. All zeros is nothing. */
struct record {
    uint32_t id;
    uint32_t needed_at;  /* its latest fault or first use */
    uint32_t evicted_at; /* by the count of evictions */
    uint16_t run[2];     /* how far the run had come that reached it then: downwards, and upwards */
};

/* A guess, made or not, whose outcome is still open. */
struct trial {
    uint32_t id, made_at;
    struct features features;
};

struct automatic {
    struct ahead ahead;
    uint32_t first_id, evictions;
    uint32_t near_misses; /* the share of events on pages that were among the latest evicted */
    struct odds odds;
    struct trial trials[TRIALS];
    uint32_t first_trial, trial_count;
    struct record records[];
};

static uint32_t record_count(uint32_t frames)
{
    return frames <= 256 ? 4096 : frames <= 1024 ? 16384 : 65536;
}

/* Neighbours have neighbouring ids, and spaces lie far apart. */
static uint32_t id_of(struct page_key key)
{
    return key.number + key.space * 0x9e3779b1u;
}

/* A page has one place in the table, and takes it from whichever page is there. */
static struct record *place_of(struct automatic *self, uint32_t id)
{
    return &self->records[id & (record_count(self->ahead.frames) - 1)];
}

static struct record recall(struct automatic *self, uint32_t id)
{
    return place_of(self, id)->id == id ? *place_of(self, id) : (struct record){.id = id};
}

static unsigned bits_in(uint32_t number)
{
    return number ? 32 - __builtin_clz(number) : 0;
}

static void judge_trials(struct automatic *self, uint32_t now)
{
    for (; self->trial_count; self->trial_count--) {
        const struct trial *trial = &self->trials[self->first_trial];

        if (now - trial->made_at <= AHEAD_PATIENCE)
            break;
        odds_learn(&self->odds, trial->features,
                   recall(self, trial->id).needed_at > trial->made_at);
        self->first_trial = (self->first_trial + 1) % TRIALS;
    }
}

/* A near miss would have been a hit in a few more frames. Returns what one frame saves, of WHOLE.
 */
static uint32_t weigh_a_frame(struct automatic *self, struct record page)
{
    uint32_t few = self->ahead.frames / 16 + 1;
    bool is_near = page.evicted_at && self->evictions - page.evicted_at < few;

    self->near_misses += is_near * (WHOLE / NEAR_MEMORY) - self->near_misses / NEAR_MEMORY;
    return self->near_misses / few;
}

/* A run may have a stride, if reading through the gaps is well below the cost of more requests. */
static uint32_t extend_run(struct automatic *self, struct record *page, bool is_up)
{
    uint32_t longest = min_u32(1 + self->ahead.request_cost / 3, LONGEST_STRIDE);

    page->run[is_up] = 0;
    for (uint32_t stride = 1; stride <= longest; stride++) {
        struct record before = recall(self, is_up ? page->id - stride : page->id + stride);

        if (before.needed_at && page->needed_at - before.needed_at <= LONGEST_PAUSE) {
            page->run[is_up] = min_u32(before.run[is_up] + stride, UINT16_MAX);
            return page->needed_at - before.needed_at;
        }
    }
    return 0;
}

/*
 * A window of w pages makes a request for each w events, and two windows take 2w frames. So it
 * grows only while the requests that it saves are worth more than those frames.
 */
static struct ahead_range follow_stream(const struct automatic *self,
                                        const struct ahead_event *event, int direction,
                                        uint32_t run, uint32_t pause, uint32_t worth)
{
    uint32_t most = min_u32(min_u32(run / 2, LARGEST_WINDOW), self->ahead.frames / 8), window = 1;

    while (2 * window <= most && 4 * window * window * (uint64_t)worth < WHOLE)
        window *= 2;
    if (event->came_from == PAGE_WAITING &&
        ahead_look(event, direction * (int32_t)window) != PAGE_ON_DISK)
        return (struct ahead_range){0};
    return ahead_stream(direction, 2 * window, pause + 2);
}

/* Were the two pages needed together the last time, and if so, which came first? */
static uint8_t last_meeting(struct record page, struct record neighbour, uint32_t distance)
{
    bool is_after = neighbour.needed_at > page.needed_at;
    uint32_t apart =
        is_after ? neighbour.needed_at - page.needed_at : page.needed_at - neighbour.needed_at;

    if (!page.needed_at || !neighbour.needed_at)
        return 0;
    return apart > AHEAD_PATIENCE ? 1 : 2 + is_after + 2 * (apart <= 4 * distance);
}

/* Opens a trial, and returns the chance that the neighbour is needed before it would be given up.
 */
static uint32_t try_neighbour(struct automatic *self, struct record was, struct record page,
                              bool is_up, uint32_t distance)
{
    struct record neighbour = recall(self, is_up ? page.id + distance : page.id - distance);
    struct features features = {{
        4 * bits_in(distance - 1) + 2 * is_up + !neighbour.evicted_at,
        8 * bits_in(distance - 1) + bits_in(page.run[is_up]),
        last_meeting(was, neighbour, distance),
        (neighbour.id - self->first_id) / BLOCK_PAGES % ODDS_VALUES,
    }};

    self->trials[(self->first_trial + self->trial_count++) % TRIALS] =
        (struct trial){neighbour.id, page.needed_at, features};
    return odds_chance(&self->odds, features);
}

/* A request has no gaps, so an unlikely page is worth reading if likely ones lie beyond it. */
static uint32_t guess(struct automatic *self, const struct ahead_event *event, struct record was,
                      bool is_up, uint32_t least_chance)
{
    uint32_t furthest = min_u32(FURTHEST_GUESS, self->ahead.frames / 16 + 1), best = 0;
    int32_t gain = 0, best_gain = 0;

    for (uint32_t distance = 1; distance <= furthest; distance++) {
        if (ahead_look(event, is_up ? (int32_t)distance : -(int32_t)distance) != PAGE_ON_DISK)
            break;
        gain += (int32_t)(try_neighbour(self, was, recall(self, was.id), is_up, distance) -
                          least_chance);
        if (gain > best_gain) {
            best_gain = gain;
            best = distance;
        }
    }
    return best;
}

/*
 * A good guess saves a request. Any guess costs a page's time, and, once memory is full, the faults
 * that its frame would have saved. Some of those would have had to write a victim too.
 */
static uint32_t least_chance(const struct automatic *self, const struct ahead_event *event,
                             uint32_t worth)
{
    uint32_t lost = event->free_frames < AHEAD_PATIENCE ? worth * AHEAD_PATIENCE * 3 / 2 : 0;

    return ODDS_CERTAIN / (self->ahead.request_cost + 1) + lost / (WHOLE / ODDS_CERTAIN);
}

static struct ahead_range auto_propose(struct ahead *ahead, const struct ahead_event *event)
{
    struct automatic *self = (struct automatic *)ahead;
    struct record was = recall(self, id_of(event->key)), page = was;

    if (!self->first_id) /* blocks start here, so that a trace and its replay have the same */
        self->first_id = page.id | 1u << 31;
    judge_trials(self, event->clock);
    page.needed_at = event->clock;

    uint32_t worth = weigh_a_frame(self, was);
    uint32_t pauses[2] = {extend_run(self, &page, false), extend_run(self, &page, true)};
    bool is_up = page.run[true] >= page.run[false];

    *place_of(self, page.id) = page;
    if (event->came_from != PAGE_NOWHERE && page.run[is_up] >= STREAM_RUN)
        return follow_stream(self, event, is_up ? 1 : -1, page.run[is_up], pauses[is_up], worth);
    if (event->came_from != PAGE_ON_DISK)
        return (struct ahead_range){0};

    uint32_t least = least_chance(self, event, worth);
    uint32_t below = guess(self, event, was, false, least);
    return (struct ahead_range){.below = below, .above = guess(self, event, was, true, least)};
}

static void auto_evicted(struct ahead *ahead, struct page_key key)
{
    struct automatic *self = (struct automatic *)ahead;
    struct record page = recall(self, id_of(key));

    page.evicted_at = ++self->evictions;
    *place_of(self, page.id) = page;
}

static size_t auto_extra_size(uint32_t frames)
{
    return record_count(frames) * sizeof(struct record);
}

static const struct ahead_type automatic = {
    .name = "auto",
    .description = "follows streams, learns which neighbours are needed, and stops when it loses",
    .size = sizeof(struct automatic),
    .extra_size = auto_extra_size,
    .propose = auto_propose,
    .evicted = auto_evicted,
};
AHEAD_REGISTER(automatic);
