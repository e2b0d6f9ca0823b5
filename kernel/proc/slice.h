/*
 * The running thread's time slice. Only time in user mode counts, and a fixed charge for each trap.
 * Real time in the kernel depends on the host and on what is being logged, and must not move a
 * preemption. Times are in ticks of the timer.
 */
#pragma once

#include "base/types.h"

/* Without this charge, a program that traps more often than the timer ticks would pay nothing. */
#define TICKS_PER_TRAP 2

void slice_set_length(uint32_t microseconds);
void slice_start(void);
bool slice_is_over(void);

/* Makes this slice a little longer, but only once. */
void slice_extend(void);

/*
 * Bracket a stretch of user mode. It is interrupted at the end of the slice if `may_preempt`, and
 * after `limit` ticks unless that is 0. With neither, the timer is not used, which is faster.
 */
void slice_resume(bool may_preempt, uint32_t limit);
void slice_pause(bool by_timer);

/*
 * If the trap was only an earlier alarm that rang in the kernel, starts the same stretch again and
 * returns true. Such a trap depends on real time in the kernel, so it must change nothing.
 */
bool slice_resume_after_false_alarm(void);
