/*
 * A simulation with a disk: it owns the frames for mm/ahead and mm/disk, as kernel/study/storage
 * does in the kernel. The trace is one thread, which waits for each page that it needs.
 */
#pragma once

#include "tools/sim/engine/state.h"

typedef void storage_observer(void *context, enum transfer_event event,
                              const struct policy_page *page);

/* The simulation has one pool of frames. */
void storage_start(struct simulation *simulation, const struct run *run);
void storage_free(struct simulation *simulation);

/* The observer hears of each page that is read ahead, first used, wasted or cleaned. */
void storage_observe(struct simulation *simulation, storage_observer *observer, void *context);

/* A reference to a page that the policy does not hold: a fault, or a first use. */
void storage_miss(struct simulation *simulation, uint32_t number, bool is_write);

/* Evicts the policy's victim, with no fault. */
void storage_evict(struct simulation *simulation);

/* The frame in which a page waits for its first use, or NULL. */
const struct policy_page *storage_waiting_page(const struct simulation *simulation,
                                               uint32_t number);

/* All the time that the trace has waited for the disk, warm-up included. */
uint64_t storage_waited_ns(const struct simulation *simulation);

/* Sets the disk's counts and the clock to zero; or puts them in the tally. */
void storage_forget_counts(struct simulation *simulation);
void storage_tally(struct simulation *simulation);
