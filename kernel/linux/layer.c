/*
 * What the whole kernel adds to the core, point by point: Linux's part, and kernel/study's. The
 * points that have files of their own are in proc/exec.c, proc/first_program.c, proc/oom.c,
 * syscall/syscall.c and kernel/study/setup.c.
 */
#include "kernel/layer.h"

#include "kernel/linux/events/timerfd.h"
#include "kernel/linux/fs/host_stream.h"
#include "kernel/linux/fs/outputs.h"
#include "kernel/linux/fs/setup.h"
#include "kernel/linux/fs/terminal.h"
#include "kernel/linux/memory/segment.h"
#include "kernel/linux/proc/alarms.h"
#include "kernel/linux/proc/exit.h"
#include "kernel/linux/proc/first_program.h"
#include "kernel/linux/proc/fork.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/signal_frame.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/proc/usage.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/proc/exit.h"
#include "kernel/start/refusal.h"
#include "kernel/study/host.h"
#include "kernel/study/live/live.h"
#include "kernel/study/load_control.h"
#include "kernel/study/logs.h"
#include "kernel/study/one_pass/one_pass.h"
#include "kernel/study/options.h"
#include "kernel/study/recorder.h"
#include "kernel/study/results.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/storage/storage.h"
#include "kernel/study/storage/transit.h"
#include "kernel/study/timeline.h"
#include "kernel/study/turns.h"
#include "kernel/study/zero_page.h"

static const struct boot_info *boot_info;

bool layer_start(const struct boot_info *boot, struct text *error)
{
    boot_info = boot;
    syscall_init();
    if (study_settings->uses_host && !host_connect())
        refuse_to_boot("the option host needs the virtio serial port that tools/faultline adds");
    if (!files_init(boot, error) || !storage_prepare(NULL, error))
        return false;
    outputs_init();
    if (settings->copies > 1)
        host_stream_keep_input();
    return true;
}

void layer_finish(void)
{
    logs_finish();
    if (!settings->runs_self_tests)
        results_report(boot_info);
    outputs_send();
    segments_free_all();
    files_finish();
    storage_finish();
}

void layer_create(struct process *process)
{
    if (process_count() > 1)
        one_pass_refuse("it runs several processes, whose order depends on the policy");
    study_attach(process);
    linux_attach(process);
    if (!current) { /* it is no child of fork, which does these things itself */
        first_program_set_defaults(process);
        load_control_add(process);
    }
}

static bool wait_for_disk(const struct fault *fault)
{
    return disk_latency() &&
           turns_wait_for_disk(fault, current->linux->has_alarms || timerfd_is_any_set());
}

void layer_exit(int wait_status)
{
    if (process_has_threads(current))
        process_doom(current, SIGKILL); /* so that no stop or suspension holds them up */
    thread_end_others();
    storage_set_exiting(true);
    exit_release();
    storage_set_exiting(false);
    wait_for_disk(NULL);
    exit_signal_orphans();
    results_note_exit(current, wait_status);
}

void layer_await_work(void)
{
    for (;;) {
        uint64_t ring_time = timerfd_ring_due();
        uint64_t wake_time = time_earlier(ring_time, sleep_wake_due());
        uint64_t review_at = load_control_review();

        timeline_update();
        if (turns_have_work())
            return;
        turns_idle(wake_time, review_at);
    }
}

bool layer_may_run(const struct thread *thread)
{
    return turns_may_run(thread);
}

void layer_begin_turn(void)
{
    fork_take_space();
    tls_load();
    turns_begin();
    usage_begin_turn();
}

void layer_end_turn(void)
{
    if (current->is_zombie)
        exit_tell_parent();
    turns_end();
    usage_end_turn();
}

void layer_wake(struct thread *sleeper)
{
    load_control_note_wake(sleeper->process);
}

void layer_enter_kernel(uint64_t time, bool is_in_ticks)
{
    time_charge(&current->study->cpu_time, time, is_in_ticks);
    if (study_settings->is_one_pass)
        one_pass_enter_kernel();
}

void layer_interrupt(void)
{
    terminal_take_input();
}

bool layer_catch(int signal, int code, vaddr_t address)
{
    return signal_try_handler(signal, code, address);
}

/* A suspended process may finish the instruction that it waited for, and no more. */
bool layer_may_fault(bool is_same_instruction)
{
    if (study_settings->is_one_pass)
        return one_pass_may_fault();
    if (is_same_instruction || !turns_must_make_way())
        return true;
    scheduler_yield();
    return false;
}

/* A fault within a system call does not wait here. The call goes on, and waits as it returns. */
static void end_fault(const struct fault *fault, bool is_from_user)
{
    recorder_note(current->space, fault->address, fault->is_write);
    if (study_settings->is_one_pass)
        one_pass_end_fault(fault);
    if (!disk_latency())
        return;
    transit_note_fault(fault->address);
    if (is_from_user)
        wait_for_disk(fault);
}

enum fault_result layer_handle_fault(const struct fault *fault, bool is_from_user)
{
    if (study_settings->has_zero_page && zero_page_map(current->space, fault))
        return FAULT_HANDLED;

    enum fault_result result =
        storage_is_on ? storage_fault(current->space, fault) : fault_handle(current->space, fault);
    if (result == FAULT_HANDLED)
        end_fault(fault, is_from_user);
    return result;
}

void layer_end_trap(void)
{
    if (live_is_on())
        live_update();
    if (current->linux->has_alarms)
        alarms_ring();
    turns_respect_priorities(current_thread->linux->policy == SCHED_FIFO);
}

/* Of the process's alarms, and of any timerfd. Not inlined, to keep the path of a fault short. */
__attribute__((noinline)) static uint32_t time_to_next_ring(void)
{
    uint64_t ring_time = timerfd_ring_due();
    uint32_t ticks = current->linux->has_alarms ? alarms_next() : 0;

    return MIN(time_earlier(ticks, ring_time ? ring_time - time_now() : 0), UINT32_MAX);
}

uint32_t layer_leave_kernel(void)
{
    /* Entering a handler can fault, and a signal can come while the fault waits. */
    do {
        for (int signal; (signal = signal_next()) && !thread_is_ending();)
            signal_frame_enter(signal);
    } while (wait_for_disk(NULL));
    if (current_thread->linux->must_end)
        thread_exit();
    return current->linux->has_alarms || timerfd_is_any_set() ? time_to_next_ring() : 0;
}
