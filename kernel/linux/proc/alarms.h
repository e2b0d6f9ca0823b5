/* Alarms: each sends its process a signal when a clock reaches a deadline. Times are in ticks. */
#pragma once

#include "kernel/linux/proc/state.h"

/* A CPU clock is the process's if `thread_id` is 0. That of a thread which has ended shows 0. */
uint64_t alarms_read_clock(const struct process *process, int thread_id, enum clock clock);

void alarms_set(struct process *process, unsigned index, struct alarm alarm);

/* The rest are about the current process. */

/* The time on its clock. */
uint64_t alarms_now(const struct alarm *alarm);

/* The time until an alarm rings: at least 1, or 0 if it is not set. */
uint64_t alarms_time_left(const struct alarm *alarm);

/* Sends the signals that are due. Each process does this for itself, on waking and at each trap. */
void alarms_ring(void);

/* For how long the process may run before that is next needed. */
uint32_t alarms_next(void);

/* When a sleep must end: at `deadline` or at an earlier alarm. 0 means never. */
uint64_t alarms_wake_time(uint64_t deadline);

/* For exec, which keeps the other alarms. */
void alarms_delete_timers(void);
