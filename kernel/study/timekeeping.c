/* One account of all the time that has passed, and of the part that programs are not shown. */
#include "kernel/study/timekeeping.h"

#include "kernel/proc/slice.h"

#define CALIBRATION_MICROSECONDS 10000

/*
 * Like the nops of stopwatch.asm, these cycles keep published times, and programs' clocks, exact.
 */
#define CALIBRATION_CYCLES_FOR_REPORTS  51
#define CALIBRATION_CYCLES_FOR_PROGRAMS 63

static struct {
    uint64_t ticks, cycles;
} passed, hidden;

static uint64_t idle_ticks;
static bool keeps_running, is_reported;
static struct cpu_time *in_kernel; /* of the process that entered it last */

/* The only place where the kernel takes interrupts. None can slip in between sti and hlt. */
static void cpu_wait_for_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

/* The counter's rate is measured when it is first needed, which in most runs is never. */
static uint64_t ticks_in(uint64_t cycles)
{
    static uint64_t sample;

    if (!cycles)
        return 0;
    if (!sample) {
        time_pause(CALIBRATION_MICROSECONDS);
        sample = timer_cycles_used() +
                 (is_reported ? CALIBRATION_CYCLES_FOR_REPORTS : CALIBRATION_CYCLES_FOR_PROGRAMS);
    }
    return cycles * timer_ticks_from(CALIBRATION_MICROSECONDS) / sample;
}

static void pass(uint64_t ticks, uint64_t cycles, bool is_alone)
{
    passed.ticks += ticks;
    passed.cycles += cycles;
    if (is_alone && !keeps_running) {
        hidden.ticks += ticks;
        hidden.cycles += cycles;
    }
}

uint64_t time_elapsed(void)
{
    return passed.ticks + ticks_in(passed.cycles);
}

uint64_t time_of_machine(void)
{
    return passed.ticks;
}

uint64_t time_now(void)
{
    return passed.ticks - hidden.ticks + ticks_in(passed.cycles - hidden.cycles);
}

void time_keep_running(void)
{
    keeps_running = true;
    ticks_in(1); /* so that no later reading of the clock takes an interrupt */
}

bool time_keeps_running(void)
{
    return keeps_running;
}

uint64_t time_read(void)
{
    pass(TICKS_PER_TRAP, 0, false);
    if (in_kernel)
        in_kernel->traps++;
    return time_now();
}

void time_charge(struct cpu_time *used, uint64_t time, bool is_in_ticks)
{
    in_kernel = used;
    used->traps++;
    if (is_in_ticks) {
        used->ticks += time;
        pass(time + TICKS_PER_TRAP, 0, false);
    } else {
        used->cycles += time;
        pass(TICKS_PER_TRAP, time, true);
    }
}

void time_charge_traps(struct cpu_time *used, uint64_t traps)
{
    used->traps += traps;
    pass(traps * TICKS_PER_TRAP, 0, true);
}

void time_skip(uint64_t ticks, bool is_alone)
{
    pass(ticks, 0, is_alone);
    idle_ticks += ticks;
}

void time_idle(uint64_t deadline)
{
    uint32_t ticks = deadline ? MIN(deadline - time_now(), TIMER_MAX_TICKS) : 0;

    if (ticks)
        timer_start(ticks);
    cpu_wait_for_interrupt();
    if (ticks)
        time_skip(ticks - timer_ticks_left(), false);
}

uint64_t time_spent_idle(void)
{
    return idle_ticks;
}

void time_pause(uint32_t microseconds)
{
    for (uint32_t left = timer_ticks_from(microseconds), step; left; left -= step) {
        step = MIN(left, TIMER_MAX_TICKS);
        timer_start(step);
        do
            cpu_wait_for_interrupt();
        while (timer_ticks_left());
    }
}

void time_start_reporting(void)
{
    is_reported = true;
    ticks_in(1);
}

bool time_is_reported(void)
{
    return is_reported;
}

uint64_t time_in_user_mode(const struct cpu_time *used)
{
    return used->ticks + ticks_in(used->cycles);
}

uint64_t time_in_kernel(const struct cpu_time *used)
{
    return used->traps * TICKS_PER_TRAP;
}

uint64_t time_nanoseconds_in(uint64_t ticks)
{
    return ticks / TICKS_PER_SECOND * NANOSECONDS_PER_SECOND +
           ticks % TICKS_PER_SECOND * NANOSECONDS_PER_SECOND / TICKS_PER_SECOND;
}

uint64_t time_microseconds_in(uint64_t ticks)
{
    return time_nanoseconds_in(ticks) / (NANOSECONDS_PER_SECOND / MICROSECONDS_PER_SECOND);
}
