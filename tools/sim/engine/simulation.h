/* One run: a trace, a policy and a number of frames. It plays the part that the kernel plays. */
#pragma once

#include "mm/policy/policy.h"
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
};

struct tally {
    uint64_t faults, from[SOURCES], evictions, writebacks, refaults;
    uint64_t resident_sum, peak_resident;       /* after each reference; only under ws and pff */
    bool was_squeezed;                          /* ws or pff wanted more frames than there are */
    struct policy_value own[POLICY_MAX_VALUES]; /* the policy's counters */
    unsigned own_count;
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
};

extern const char *const view_names[]; /* by view, and then NULL */

/* Leaves the frames empty, so that an observer can be attached before they are preloaded. */
void simulation_start(struct simulation *simulation, const struct scenario *scenario,
                      const struct run *run);

/* Preloads the frames, and makes every reference and tick. */
void simulation_run(struct simulation *simulation);

/* The same in steps: the preloading, and then ticks while any is due, and references. */
void simulation_preload(struct simulation *simulation);
bool simulation_tick_if_due(struct simulation *simulation);
void simulation_advance(struct simulation *simulation, uint32_t count);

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

void simulation_free(struct simulation *simulation);

/* Starts a simulation, runs it and frees it, for a caller that wants only the counts. */
struct tally simulation_count(const struct scenario *scenario, struct run run);
