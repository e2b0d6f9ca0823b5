/*
 * Read-ahead that weighs each page's gain against its cost. A long run of faults is a stream, and
 * gets windows. At any other fault, auto/guesser.c picks among the nearest pages. auto/ledger.c
 * says how much both may spend. See docs/reading-ahead.md.
 */
#include "mm/ahead/auto/guesser.h"
#include "mm/ahead/auto/ledger.h"
#include "mm/policy/lib/values.h"

#define STREAM_RUN     16 /* pages */
#define LONGEST_STRIDE 4
#define LONGEST_PAUSE  8 /* events between two pages of a run */
#define LARGEST_WINDOW 128

struct automatic {
    struct ahead ahead;
    uint32_t evictions;
    struct ledger ledger;
    struct guesser guesser;
    struct record table[];
};

static uint32_t record_count(uint32_t frames)
{
    return frames <= 256 ? 4096 : frames <= 1024 ? 16384 : 65536;
}

static struct records records_of(struct automatic *self)
{
    return (struct records){self->table, record_count(self->ahead.frames)};
}

/* The latest step of a run: so many pages, in so many events. */
struct step {
    uint32_t stride, pause;
};

/* A run may have a stride, if reading through its gaps costs much less than more requests would. */
static struct step extend_run(struct automatic *self, struct record *page, bool is_up)
{
    uint32_t longest = min_u32(1 + self->ahead.request_cost / 3, LONGEST_STRIDE);

    page->run[is_up] = 0;
    for (uint32_t stride = 1; stride <= longest; stride++) {
        struct record before =
            record_recall(records_of(self), is_up ? page->id - stride : page->id + stride);

        if (before.needed_at && page->needed_at - before.needed_at <= LONGEST_PAUSE) {
            page->run[is_up] = min_u32(before.run[is_up] + stride, UINT16_MAX);
            return (struct step){stride, page->needed_at - before.needed_at};
        }
    }
    return (struct step){0};
}

/*
 * A window of w pages makes a request for each w events, and two windows take 2w frames. So it
 * grows only while the requests that it saves are worth more than those frames.
 */
static struct ahead_range follow_stream(const struct automatic *self,
                                        const struct ahead_event *event, int direction,
                                        uint32_t run, struct step step)
{
    uint64_t worth = ledger_frame_worth(&self->ledger, &self->ahead);
    uint32_t affordable = min_u32(run, ledger_budget(&self->ledger, &self->ahead)) / 2;
    uint32_t most = min_u32(affordable, ahead_largest_window(&self->ahead, step.pause));
    uint32_t window = step.stride;

    /* The least window loses nothing if there are no gaps, so it needs no budget. */
    if (step.stride > 1 && most < step.stride)
        return (struct ahead_range){0};
    while (2 * window <= min_u32(most, LARGEST_WINDOW) &&
           4 * worth * window * window < LEDGER_WHOLE)
        window *= 2;
    if (event->came_from == PAGE_WAITING &&
        ahead_look(event, direction * (int32_t)window) != PAGE_ON_DISK)
        return (struct ahead_range){0};
    return ahead_stream(direction, 2 * window, step.pause + 2);
}

/*
 * A good guess saves a request. Any guess costs a page's time, and, once memory is full, the faults
 * that its frame would have saved. Some of those write a victim too, which adds a half.
 */
static uint32_t least_chance(const struct automatic *self, const struct ahead_event *event)
{
    uint32_t worth = ledger_frame_worth(&self->ledger, &self->ahead);
    uint32_t lost = event->free_frames < AHEAD_PATIENCE ? worth * AHEAD_PATIENCE * 3 / 2 : 0;

    return ODDS_CERTAIN / (self->ahead.request_cost + 1) + lost / (LEDGER_WHOLE / ODDS_CERTAIN);
}

/* A guess is judged only many events later, so each may risk just a part of the budget. */
static struct ahead_range guess(struct automatic *self, const struct ahead_event *event,
                                struct record was)
{
    uint32_t budget = ledger_budget(&self->ledger, &self->ahead), least = least_chance(self, event);
    uint32_t most = min_u32((budget + 7) / 8, self->ahead.frames / 16 + 1);
    struct ahead_range range = {0};

    range.below = guesser_guess(&self->guesser, event, was, false, least, most);
    range.above = guesser_guess(&self->guesser, event, was, true, least, most);
    return range;
}

static struct ahead_range auto_propose(struct ahead *ahead, const struct ahead_event *event)
{
    struct automatic *self = (struct automatic *)ahead;
    struct record was = record_recall(records_of(self), record_id(event->key)), page = was;

    if (!self->guesser.records.at) {
        self->guesser.records = records_of(self);
        self->guesser.first_id = page.id;
    }
    guesser_learn(&self->guesser, event->clock);
    ledger_enter(&self->ledger, ahead, event,
                 was.evicted_at ? self->evictions - was.evicted_at : UINT32_MAX);
    page.needed_at = event->clock;

    struct step steps[2] = {extend_run(self, &page, false), extend_run(self, &page, true)};
    bool is_up = page.run[true] >= page.run[false];

    record_keep(records_of(self), page);
    if (event->came_from != PAGE_NOWHERE && page.run[is_up] >= STREAM_RUN)
        return follow_stream(self, event, is_up ? 1 : -1, page.run[is_up], steps[is_up]);
    return event->came_from == PAGE_ON_DISK ? guess(self, event, was) : (struct ahead_range){0};
}

static void auto_evicted(struct ahead *ahead, struct page_key key)
{
    struct automatic *self = (struct automatic *)ahead;
    struct record page = record_recall(records_of(self), record_id(key));

    page.evicted_at = ++self->evictions;
    record_keep(records_of(self), page);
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
