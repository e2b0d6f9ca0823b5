/* The 8254 timer, as an alarm that rings once; and the CPU's time-stamp counter. */
#pragma once

#include "base/types.h"

#define TICKS_PER_SECOND        1193182u
#define TIMER_MAX_TICKS         0xffffu
#define MICROSECONDS_PER_SECOND 1000000u

/* Stops the firmware's periodic tick. */
void timer_init(void);

/* Asks for an interrupt so many ticks after the next return to user mode; for none, if 0. */
void timer_set(uint32_t ticks);

/* The same, from now. */
void timer_start(uint32_t ticks);

/* As they were at the latest trap: the ticks left until that interrupt, and the cycles used. */
uint32_t timer_ticks_left(void);
uint64_t timer_cycles_used(void);

/* Rounds up. */
uint64_t timer_ticks_from(uint64_t microseconds);
