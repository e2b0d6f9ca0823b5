/* Drives channel 0 of the timer in mode 0, "interrupt on terminal count", through stopwatch.asm. */
#include "kernel/dev/timer.h"

#include "kernel/dev/pic.h"

#define STATUS_RUNG       0x80
#define STATUS_NOT_LOADED 0x40

void stopwatch_start(void);

uint32_t stopwatch_alarm;   /* in ticks; 0 while the interrupt is masked */
uint8_t stopwatch_latch[3]; /* the timer's status, and then its count, low byte first */
uint64_t stopwatch_cycles;

void timer_init(void)
{
    timer_start(1);
}

void timer_set(uint32_t ticks)
{
    if (ticks && !stopwatch_alarm)
        pic_enable(IRQ_TIMER);
    /* When an old alarm rings depends on the time spent in the kernel, so it must not be heard. */
    if (!ticks && stopwatch_alarm)
        pic_disable(IRQ_TIMER);
    stopwatch_alarm = ticks;
}

void timer_start(uint32_t ticks)
{
    timer_set(ticks);
    stopwatch_start();
}

uint32_t timer_ticks_left(void)
{
    uint32_t status = stopwatch_latch[0], count = stopwatch_latch[1] | stopwatch_latch[2] << 8;

    if (status & STATUS_NOT_LOADED)
        return stopwatch_alarm;
    /* The counter wraps and runs on after it has rung. */
    return (status & STATUS_RUNG) || count > stopwatch_alarm ? 0 : count;
}

uint64_t timer_cycles_used(void)
{
    return stopwatch_cycles;
}

uint64_t timer_ticks_from(uint64_t microseconds)
{
    uint64_t seconds = microseconds / MICROSECONDS_PER_SECOND;
    uint64_t rest = microseconds % MICROSECONDS_PER_SECOND * TICKS_PER_SECOND;

    return seconds * TICKS_PER_SECOND +
           (rest + MICROSECONDS_PER_SECOND - 1) / MICROSECONDS_PER_SECOND;
}
