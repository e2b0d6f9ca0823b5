/* A process with an alarm is interrupted or woken in time to look at the clock. */
#include "kernel/linux/proc/alarms.h"

#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/usage.h"
#include "kernel/proc/scheduler.h"
#include "kernel/study/one_pass/one_pass.h"

uint64_t alarms_read_clock(const struct process *process, int thread_id, enum clock clock)
{
    if (clock == CLOCK_ELAPSED)
        return time_now();

    struct cpu_time used = process->study->cpu_time;
    if (thread_id) {
        const struct thread *thread = thread_find(thread_id);

        used = thread ? usage_of_thread(thread).cpu_time : (struct cpu_time){0};
    }
    return time_in_user_mode(&used) + (clock == CLOCK_CPU ? time_in_kernel(&used) : 0);
}

uint64_t alarms_now(const struct alarm *alarm)
{
    return alarms_read_clock(current, alarm->clock_thread, alarm->clock);
}

void alarms_set(struct process *process, unsigned index, struct alarm alarm)
{
    if (alarm.deadline)
        one_pass_refuse("it sets a timer, and how far it has got when that rings depends on its "
                        "faults");
    process->linux->alarms[index] = alarm;
    process->linux->has_alarms |= alarm.deadline != 0;

    /* The oldest thread watches the alarms, and must work out again when to wake. */
    if (process == current && alarm.deadline && current->thread->state == THREAD_SLEEPING)
        scheduler_make_ready(current->thread);
}

uint64_t alarms_time_left(const struct alarm *alarm)
{
    if (!alarm->deadline)
        return 0;

    uint64_t now = alarms_now(alarm);
    return alarm->deadline > now ? alarm->deadline - now : 1;
}

/* A timer has one signal waiting at most, which counts the later rings. */
static void send(const struct alarm *alarm, uint64_t missed)
{
    struct thread *thread = alarm->signal_thread ? thread_find(alarm->signal_thread) : NULL;
    const struct pending *pending = thread ? &thread->linux->pending : &current->linux->pending;
    struct signal_cause cause = alarm->cause;

    if (cause.code == SI_TIMER) {
        struct signal_cause *waiting = pending_find_timer(pending, alarm->signal, cause.timer);

        if (waiting) {
            waiting->overrun = MIN(waiting->overrun + missed + 1, INT32_MAX);
            return;
        }
        cause.overrun = MIN(missed, INT32_MAX);
    }
    if (thread)
        signal_send_to_thread(thread, alarm->signal, cause);
    else if (!alarm->signal_thread)
        signal_send_with(current, alarm->signal, cause);
}

static void ring(struct alarm *alarm, uint64_t now)
{
    uint64_t missed = alarm->period ? (now - alarm->deadline) / alarm->period : 0;

    alarm->deadline = alarm->period ? alarm->deadline + (missed + 1) * alarm->period : 0;
    if (alarm->signal)
        send(alarm, missed);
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

        uint64_t now = alarms_now(alarm);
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
