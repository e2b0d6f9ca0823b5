/*
 * The scope says which policy instance looks after which of the M frames. The usual one is global:
 * a single instance has the pages of all processes.
 */
#pragma once

#include "mm/replace/scope_type.h"

/* The steps of a fault, in order. `space` is NULL for an eviction that no fault asked for. */
void scope_accessed(struct space *space, struct frame *frame);
void scope_fault(struct space *space, struct page_key key);
bool scope_has_room(struct space *space);
struct frame *scope_victim(struct space *space);
void scope_arrive(struct frame *frame, bool is_refault);

/* Gives the policy a frame that no fault has just filled, or takes one away without eviction. */
void scope_insert(struct frame *frame);
void scope_remove(struct frame *frame);

/* The owner of a frame has let go of it, and `heir` is charged from now on. */
void scope_change_owner(struct frame *frame, struct space *heir);

/* A space begins, in place of `replaced` if by exec. Returns false if memory runs out. */
bool scope_add_space(struct space *space, const struct space *replaced);

/* A space begins a time slice; or it ends, with no page left. */
void scope_run(struct space *space);
void scope_remove_space(struct space *space);

/*
 * Starts again under new settings, with the resident pages handed over. They must fit. Returns
 * false, with nothing changed, if memory runs out.
 */
bool scope_start(const struct paging_settings *settings);

/* Changes M and keeps what the policy has learnt, if it can. The resident pages must fit. */
bool scope_resize(uint32_t frames);

/* Frees the instances, when no space is left. */
void scope_stop(void);

/* NULL and 0 until the first start. */
struct scope *scope_in_force(void);
uint32_t scope_frames(void);

/* The policy's state and its own counters, for people. */
unsigned scope_describe(struct policy_value values[POLICY_MAX_VALUES]);

enum scope_event {
    PAGE_USED,
    PAGE_ARRIVED,
    PAGE_CAME_BACK, /* arrived by a refault */
    PAGE_REMOVED,
    PAGE_CHANGED_OWNER,
    SPACE_RUNS,
    SPACE_ENDS,
    SCOPE_STARTED, /* the old one, if any, has still to hand over its pages */
};

/* An observer hears of each event, and changes nothing. What an event is not about is NULL. */
typedef void scope_observer(enum scope_event event, struct space *space, struct frame *frame);
void scope_observe(scope_observer *observer);
