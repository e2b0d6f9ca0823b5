/* Sets the timer on leaving the kernel, and sees on entering it how far the timer has got. */
#include "kernel/proc/slice.h"

#include "kernel/dev/timer.h"
#include "kernel/layer.h"

#define EXTENSION_TICKS 64 /* ample for the faults of one instruction */

static uint32_t length, left;
static bool was_extended;

/* The present stretch of user mode. */
static uint32_t alarm; /* the ticks that the timer was set to, or 0 */
static bool uses_slice;
static bool was_false_alarm;

void slice_set_length(uint32_t microseconds)
{
    length = timer_ticks_from(microseconds);
}

void slice_start(void)
{
    left = length;
    was_extended = false;
}

bool slice_is_over(void)
{
    return left == 0;
}

void slice_extend(void)
{
    if (!was_extended)
        left += EXTENSION_TICKS;
    was_extended = true;
}

void slice_resume(bool may_preempt, uint32_t limit)
{
    uses_slice = may_preempt;
    if (may_preempt && (!limit || left < limit))
        limit = left;
    alarm = MIN(limit, TIMER_MAX_TICKS);
    timer_set(alarm);
}

bool slice_resume_after_false_alarm(void)
{
    if (was_false_alarm)
        timer_set(alarm);
    return was_false_alarm;
}

void slice_pause(bool by_timer)
{
    was_false_alarm = by_timer && alarm && timer_ticks_left();
    if (!alarm) {
        layer_enter_kernel(timer_cycles_used(), false);
    } else if (was_false_alarm) {
        /*
         * An earlier alarm that rang in the kernel interrupts before the program has done anything.
         * The present one is put off, or a very short one would do the same again, for ever.
         */
        timer_start(TIMER_MAX_TICKS);
    } else {
        uint32_t used = alarm - timer_ticks_left();

        if (uses_slice)
            left -= MIN(used + TICKS_PER_TRAP, left);
        layer_enter_kernel(used, true);
    }
}
