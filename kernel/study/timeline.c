/* Sends a line of results for each process in each sample. The times in it are running totals. */
#include "kernel/study/timeline.h"

#include "kernel/study/host.h"
#include "kernel/study/load_control.h"

/* Nobody knows how long a run will be. Samples come half as often after each batch. */
#define FIRST_PERIOD     128
#define SAMPLES_IN_BATCH 100

static void send_sample(const struct process *process, uint64_t now)
{
    char buffer[256];
    struct text json = text_in(buffer, sizeof(buffer));

    text_add(&json, "{\"sample_us\": %llu, \"pid\": %d, \"frames\": %u, ",
             time_microseconds_in(now), process->pid, space_usage(process->space).pageable);
    text_add(&json, "\"busy_us\": %llu, \"disk_wait_us\": %llu, \"suspended_us\": %llu}\n",
             time_microseconds_in(time_used(&process->study->cpu_time)),
             time_microseconds_in(process->study->disk_ticks),
             time_microseconds_in(load_control_time_suspended(process)));
    host_write(CHANNEL_RESULTS, buffer, json.length);
}

void timeline_update(void)
{
    static uint64_t due_at;
    static uint32_t samples;

    if (!study_settings->logs_timeline || time_elapsed() < due_at)
        return;

    uint64_t now = time_elapsed();
    for_each_process(process)
        if (process->space)
            send_sample(process, now);
    due_at = now + ((uint64_t)FIRST_PERIOD << (samples++ / SAMPLES_IN_BATCH));
}
