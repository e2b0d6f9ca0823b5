/* Each sleeper notes its own deadline, so no queue has to be kept. */
#include "kernel/linux/proc/sleep.h"

#include "kernel/linux/proc/alarms.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/study/load_control.h"

bool sleep_until(const void *event, uint64_t deadline)
{
    if (thread_is_ending() || signal_next())
        return false;
    /* One thread is enough to watch the alarms. */
    current_thread->linux->wake_time =
        current_thread == current->thread ? alarms_wake_time(deadline) : deadline;
    scheduler_sleep(event, current_thread->linux->wake_time != 0);
    current_thread->linux->wake_time = 0;
    alarms_ring();
    return !thread_is_ending();
}

uint64_t sleep_wake_due(void)
{
    uint64_t next = 0;

    for_each_thread(thread) {
        uint64_t wake_time = thread->state == THREAD_SLEEPING ? thread->linux->wake_time : 0;

        if (wake_time && wake_time <= time_now()) {
            load_control_note_wake(thread->process);
            scheduler_make_ready(thread);
        } else {
            next = time_earlier(next, wake_time);
        }
    }
    return next;
}
