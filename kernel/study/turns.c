/* A thread that must wait stays in the scheduler's queue, and is passed over. */
#include "kernel/study/turns.h"

#include "base/log.h"
#include "kernel/proc/scheduler.h"
#include "kernel/proc/slice.h"
#include "kernel/start/options.h"
#include "kernel/study/host.h"
#include "kernel/study/load_control.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/storage/transit.h"
#include "kernel/study/timeline.h"

#define WAITS_IN_A_ROW 64 /* enough to load a working set, and to use it */
#define NOISE_BITS     4  /* of the microseconds that are added to a slice */

static unsigned retries_awaited;
static bool runs_deferred; /* since nobody else can use the CPU */
static bool has_priorities;
static unsigned top_rank; /* of the threads that may run */

static unsigned rank_of(const struct thread *thread)
{
    return 2 * thread->study->priority + thread->study->keeps_place;
}

/* A process with a fixed share can have no other frames, so its threads must not pin them all. */
static bool has_pinned_its_share(const struct process *process)
{
    uint32_t awaited = process->study->retries_awaited;

    for (unsigned i = 0; awaited && i < study_settings->share_count; i++)
        if (awaited >= study_settings->shares[i] / MIN_FRAMES)
            return true;
    return false;
}

/*
 * A thread whose pages are pinned goes on even if it has been suspended, so that its wait was not
 * for nothing. While too many are pinned, the others wait before they fault.
 */
bool turns_may_run(const struct thread *thread)
{
    const struct process *process = thread->process;
    const struct load *load = &process->study->load;

    if (rank_of(thread) < top_rank)
        return false;
    if (thread->study->disk_done_at > time_of_machine() || (load->is_deferred && !runs_deferred))
        return false;
    if (thread->study->awaits_retry || process->killed_by)
        return true;
    return !process->is_stopped && !load->is_suspended && !has_pinned_its_share(process) &&
           (!retries_awaited || retries_awaited < load_control_places());
}

static bool any_may_run(bool with_deferred)
{
    bool found = false;

    runs_deferred = with_deferred;
    top_rank = 0;
    for_each_thread(thread) {
        if (thread->state != THREAD_READY || !turns_may_run(thread))
            continue;
        if (!has_priorities)
            return true;
        found = true;
        top_rank = rank_of(thread);
    }
    return found;
}

bool turns_have_work(void)
{
    return any_may_run(false) || any_may_run(true);
}

void turns_set_priority(struct thread *thread, uint8_t priority)
{
    thread->study->priority = priority;
    has_priorities |= priority != 0;
}

/* Not inlined, to keep the path of a fault short. */
__attribute__((noinline)) static void make_way_for_priority(bool is_fifo)
{
    if (slice_is_over() ? is_fifo
                        : turns_have_work() && top_rank / 2 > current_thread->study->priority) {
        current_thread->study->keeps_place = true;
        scheduler_yield();
        current_thread->study->keeps_place = false;
    }
}

void turns_respect_priorities(bool is_fifo)
{
    if (has_priorities)
        make_way_for_priority(is_fifo);
}

/* Under tools/faultline there is no keyboard, so nothing is left that could wake a process. */
static void warn_of_deadlock(void)
{
    static bool has_warned;

    if (host_is_connected() && !has_warned)
        log_printf("kernel: every process is waiting or stopped, and none can be woken\n");
    has_warned = true;
}

/* When the next thread that waits for the disk will be served, or 0. */
static uint64_t next_disk_event(void)
{
    uint64_t next = 0;

    for_each_thread(thread)
        if (thread->state == THREAD_READY && thread->study->disk_done_at > time_of_machine())
            next = time_earlier(next, thread->study->disk_done_at);
    return next;
}

/* A sleep takes real time, as a user expects; a wait for the disk takes none. */
void turns_idle(uint64_t wake_time, uint64_t review_at)
{
    uint64_t disk_at = next_disk_event();

    if (disk_at) {
        uint64_t ticks = time_earlier(disk_at, review_at) - time_of_machine();

        time_skip(wake_time ? MIN(ticks, wake_time - time_now()) : ticks, false);
        return;
    }
    if (!wake_time)
        warn_of_deadlock();
    time_idle(wake_time);
}

/* Returns whether the running thread has to wait for the disk. */
static bool take_disk_wait(void)
{
    uint64_t done_at = disk_take_wait();

    if (!done_at)
        return false;
    current_thread->study->disk_done_at = done_at;

    /* The waits of a process's threads overlap, and such time counts once. */
    uint64_t counted_to = MAX(current->study->disk_done_at, time_of_machine());
    current->study->disk_done_at = MAX(done_at, counted_to);
    current->study->disk_ticks += current->study->disk_done_at - counted_to;
    return true;
}

/*
 * With equal slices, a thread that polls under a mutex can be preempted at the same instruction
 * every time, while it holds the mutex, and no other ever gets it. A real machine's noise prevents
 * that.
 */
void turns_begin(void)
{
    static uint32_t noise, added;

    if (!added && !process_has_threads(current))
        return;
    noise = noise * 1664525 + 1013904223; /* a linear congruential generator */
    added = process_has_threads(current) ? noise >> (32 - NOISE_BITS) : 0;
    slice_set_length(settings->quantum + added);
}

void turns_end(void)
{
    take_disk_wait(); /* a call that sleeps has not been through the usual way out */
    transit_hide_pages();
    load_control_note_turn(current);
    if (current->is_zombie)
        load_control_remove(current);
}

static void set_awaits_retry(bool awaits)
{
    current_thread->study->awaits_retry = awaits;
    retries_awaited += awaits ? 1 : -1;
    current->study->retries_awaited += awaits ? 1 : -1;
}

static void yield_with_pins(const struct fault *fault)
{
    struct waiting_fault waiting = {.fault = fault};

    list_add_before(&study_of(current->space)->waiting_faults, &waiting.link);
    current_thread->study->waits_in_a_row++;
    set_awaits_retry(true);
    scheduler_yield();
    set_awaits_retry(false);
    list_remove(&waiting.link);
}

bool turns_must_make_way(void)
{
    if (current->study->load.is_suspended)
        return true;
    if (!process_has_threads(current) || current_thread->study->waits_in_a_row < WAITS_IN_A_ROW)
        return false;
    current_thread->study->waits_in_a_row = 0;
    return true;
}

/* Not inlined, to keep the path of a fault short. */
__attribute__((noinline)) bool turns_wait_for_disk(const struct fault *fault, bool has_alarms)
{
    if (!take_disk_wait())
        return false;
    if (!scheduler_has_competition() && !has_alarms) {
        time_skip(current_thread->study->disk_done_at - time_of_machine(), true);
        timeline_update();
    } else if (fault) {
        yield_with_pins(fault);
    } else {
        scheduler_yield();
    }
    return true;
}
