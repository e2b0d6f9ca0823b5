/* Reports each process as it ends, and then the totals. */
#include "kernel/study/results.h"

#include "base/log.h"
#include "kernel/dev/console.h"
#include "kernel/proc/exit.h"
#include "kernel/study/host.h"
#include "kernel/study/load_control.h"
#include "kernel/study/storage/storage.h"
#include "kernel/summary.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"
#include "mm/store/swap.h"

static char buffer[SUMMARY_SIZE];

/* Leaves the object open, for the policy's own counters. */
static void add_counters(struct text *json, const struct counters *counters)
{
    text_add(json, "\"counters\": {");
    for (unsigned i = 0; i < COUNTER_KINDS; i++)
        text_add(json, "%s\"%s\": %llu", i ? ", " : "", counter_names[i], counters->of[i]);
}

static void add_time(struct text *json, const char *name, uint64_t ticks)
{
    text_add(json, "\"%s_us\": %llu, ", name, time_microseconds_in(ticks));
}

static void add_process_times(struct text *json, const struct process *process)
{
    add_time(json, "elapsed", time_elapsed() - process->study->began_at);
    add_time(json, "busy", time_used(&process->study->cpu_time));
    add_time(json, "disk_wait", process->study->disk_ticks);
    add_time(json, "suspended", load_control_time_suspended(process));
    add_time(json, "longest_suspension", load_control_longest_suspension(process));
    text_add(json, "\"suspensions\": %u, ", process->study->load.suspensions);
}

void results_note_exit(const struct process *process, int wait_status)
{
    struct text json = text_in(buffer, sizeof(buffer));

    if (!host_is_connected())
        return;
    text_add(&json, "{\"pid\": %d, \"name\": \"%s\", \"exit_status\": %d, ", process->pid,
             process->name, wait_status_to_exit_status(wait_status));
    if (process->study->threads_made > 1)
        text_add(&json, "\"threads\": %u, ", process->study->threads_made);
    if (time_is_reported())
        add_process_times(&json, process);
    add_counters(&json, &process->counters);
    text_add(&json, "}}\n");
    host_write(CHANNEL_RESULTS, buffer, json.length);
}

/* All the RAM that is not free, not the RAM disk and not the initrd. */
static uint32_t kernel_pages(const struct boot_info *boot)
{
    return boot->ram_pages - boot->module_pages - swap_size() - frame_count(FRAME_FREE);
}

static void report_to_host(const struct boot_info *boot)
{
    struct text json = text_in(buffer, sizeof(buffer));
    struct policy_value values[READER_VALUES + POLICY_MAX_VALUES];
    unsigned count = storage_describe(values);

    count += scope_describe(values + count);
    text_add(&json, "{\"exit_status\": %d, \"ram_pages\": %u, \"kernel_pages\": %u, ",
             exit_status_of_run(), boot->ram_pages, kernel_pages(boot));
    text_add(&json, "\"swap_pages\": %u, \"peak_frames\": %u, ", swap_size(),
             frame_peak_pageable());
    if (time_is_reported()) {
        add_time(&json, "elapsed", time_elapsed());
        add_time(&json, "busy", time_elapsed() - time_spent_idle());
    }
    add_counters(&json, &total_counters);
    for (unsigned i = 0; i < count; i++)
        if (values[i].is_counter)
            text_add(&json, ", \"%s\": %llu", values[i].name, values[i].number);
    text_add(&json, "}}\n");
    host_write(CHANNEL_RESULTS, buffer, json.length);
    host_flush();
}

static void report_to_console(void)
{
    struct text text = text_in(buffer, sizeof(buffer));

    summary_print();
    storage_add_counters(&text);
    console_write(buffer, text.length);
    if (time_is_reported())
        log_printf("elapsed_us %llu\nbusy_us %llu\n", time_microseconds_in(time_elapsed()),
                   time_microseconds_in(time_elapsed() - time_spent_idle()));
}

void results_report(const struct boot_info *boot)
{
    if (host_is_connected())
        report_to_host(boot);
    else
        report_to_console();
}
