/* What a simulation is made of, and the steps that fill and empty its frames. */
#pragma once

#include "mm/ahead/lib/reader.h"
#include "tools/sim/engine/scenario.h"

enum view {
    VIEW_EXACT,   /* the policy hears of every reference */
    VIEW_SAMPLED, /* it hears, at each fault, which pages were referenced since the last */
};

struct run {
    char *name; /* the policy, with its parameters as the user wrote them */
    struct policy_spec spec;
    bool is_from_range; /* so a size that does not suit it is skipped, and is no error */
    uint32_t frames;
    enum view view;
    bool is_partitioned;
    const uint32_t *shares; /* if partitioned, the frames of each process; NULL if it is alone */
    const char *ahead_name; /* the read-ahead module, as the user wrote it; or NULL */
    struct ahead_spec ahead;
};

struct tally {
    uint64_t faults, from[SOURCES], evictions, writebacks, refaults;
    uint64_t resident_sum, peak_resident;       /* after each reference; only under ws and pff */
    bool was_squeezed;                          /* ws or pff wanted more frames than there are */
    struct policy_value own[POLICY_MAX_VALUES]; /* the policy's counters */
    unsigned own_count;
    struct policy_value of_disk[READER_VALUES]; /* these three only if the scenario has a disk */
    uint64_t elapsed_us, busy_us;
};

/* A policy instance and its frames. There is one, or with shares one for each process. */
struct frame_pool {
    struct policy *policy;
    struct policy_page *frames;
    uint32_t frame_count;      /* no more than there are pages to fill them */
    struct policy_page **free; /* a stack; a new page takes its victim's frame */
    uint32_t free_count;
};

struct simulation {
    const struct scenario *scenario;
    enum view view;
    bool varies_in_size;
    struct frame_pool *pools;
    uint32_t pool_count;

    int32_t now; /* the index of the reference being made; below 0 for a preloaded page */
    uint32_t references_made, ticks_made;
    struct tally tally;
    uint64_t *process_faults;

    struct policy_page *frames; /* of all the pools, in order */
    uint32_t frame_count, resident;
    struct policy_page **frame_of; /* by compact page number; NULL unless it is resident */
    uint8_t *history;              /* by compact page number */
    struct storage *storage;       /* see storage.h; NULL unless the scenario has a disk */
};

static inline bool simulation_holds_page(const struct simulation *simulation,
                                         const struct policy_page *frame)
{
    return simulation->frame_of[frame->key.number] == frame;
}

static inline struct frame_pool *simulation_pool_of(const struct simulation *simulation,
                                                    uint32_t page)
{
    bool is_shared = simulation->pool_count == 1;

    return &simulation->pools[is_shared ? 0 : simulation->scenario->trace->process_of[page]];
}

enum history {
    WAS_EVICTED = 1,
    IS_IN_SWAP = 2,
};

/* Where a page that is in no frame would come from. */
static inline enum source simulation_source_of(const struct simulation *simulation, uint32_t number)
{
    return simulation->history[number] & IS_IN_SWAP
               ? SOURCE_SWAP
               : simulation->scenario->trace->source_of[number];
}

/* Puts a page in a free frame, and tells no policy. */
static inline struct policy_page *simulation_fill_frame(struct simulation *simulation,
                                                        uint32_t number)
{
    struct frame_pool *pool = simulation_pool_of(simulation, number);
    struct policy_page *page = pool->free[--pool->free_count];

    *page = (struct policy_page){.key = {.number = number}};
    simulation->resident++;
    return page;
}

/* Counts the fault that brings a page in. */
static inline void simulation_count_fault(struct simulation *simulation, uint32_t number)
{
    simulation->tally.faults++;
    simulation->tally.refaults += !!(simulation->history[number] & WAS_EVICTED);
    simulation->tally.from[simulation_source_of(simulation, number)]++;
    simulation->process_faults[simulation->scenario->trace->process_of[number]]++;
}

/* Frees the frame of a page that no policy holds. */
static inline void simulation_evict(struct simulation *simulation, struct policy_page *victim)
{
    struct frame_pool *pool = simulation_pool_of(simulation, victim->key.number);

    simulation->frame_of[victim->key.number] = NULL;
    simulation->history[victim->key.number] |= WAS_EVICTED | (victim->dirty ? IS_IN_SWAP : 0);
    simulation->tally.evictions++;
    simulation->tally.writebacks += victim->dirty;
    simulation->resident--;
    pool->free[pool->free_count++] = victim;
}

/* Copies a dirty page to swap, and leaves it in its frame. */
static inline void simulation_clean(struct simulation *simulation, struct policy_page *page)
{
    simulation->history[page->key.number] |= IS_IN_SWAP;
    page->dirty = false;
}
