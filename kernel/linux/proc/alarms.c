/* A process with an alarm is interrupted or woken in time to look at the clock. */
#include "kernel/linux/proc/alarms.h"

#include "kernel/linux/proc/signal.h"
#include "kernel/study/one_pass/one_pass.h"

uint64_t alarms_read_clock(const struct process *process, enum clock clock)
{
    if (clock == CLOCK_ELAPSED)
        return time_now();
    return time_in_user_mode(&process->study->cpu_time) +
           (clock == CLOCK_CPU ? time_in_kernel(&process->study->cpu_time) : 0);
}

void alarms_set(struct process *process, unsigned index, struct alarm alarm)
{
    if (alarm.deadline)
        one_pass_refuse("it sets a timer, and how far it has got when that rings depends on its "
                        "faults");
    process->linux->alarms[index] = alarm;
    process->linux->has_alarms |= alarm.deadline != 0;
}

uint64_t alarms_time_left(const struct alarm *alarm)
{
    if (!alarm->deadline)
        return 0;

    uint64_t now = alarms_read_clock(current, alarm->clock);
    return alarm->deadline > now ? alarm->deadline - now : 1;
}

static void ring(struct alarm *alarm, uint64_t now)
{
    uint64_t missed = alarm->period ? (now - alarm->deadline) / alarm->period : 0;

    alarm->deadline = alarm->period ? alarm->deadline + (missed + 1) * alarm->period : 0;
    if (alarm->signal)
        signal_send_with(current, alarm->signal, alarm->cause);
}

void alarms_ring(void)
{
    if (!current->linux->has_alarms)
        return;
    current->linux->has_alarms = false;
    for (struct alarm *alarm = current->linux->alarms; alarm < current->linux->alarms + MAX_ALARMS;
         alarm++) {
        if (!alarm->deadline)
            continue;

        uint64_t now = alarms_read_clock(current, alarm->clock);
        if (now >= alarm->deadline)
            ring(alarm, now);
        current->linux->has_alarms |= alarm->deadline != 0;
    }
}

uint32_t alarms_next(void)
{
    uint64_t least = UINT32_MAX;

    for (const struct alarm *alarm = current->linux->alarms;
         alarm < current->linux->alarms + MAX_ALARMS; alarm++)
        if (alarm->deadline)
            least = MIN(least, alarms_time_left(alarm));
    return least;
}

uint64_t alarms_wake_time(uint64_t deadline)
{
    for (const struct alarm *alarm = current->linux->alarms;
         alarm < current->linux->alarms + MAX_ALARMS; alarm++)
        if (alarm->deadline && alarm->clock == CLOCK_ELAPSED &&
            (!deadline || alarm->deadline < deadline))
            deadline = alarm->deadline;
    return deadline;
}

void alarms_delete_timers(void)
{
    for (unsigned i = ALARM_FIRST_TIMER; i < MAX_ALARMS; i++)
        current->linux->alarms[i] = (struct alarm){0};
}
