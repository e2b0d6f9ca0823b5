/* Takes the difference over each turn, so that a fault or a trap has nothing more to count. */
#include "kernel/linux/proc/usage.h"

/* The current process's, when the turn began. */
static struct cpu_time time_before;
static struct counters counters_before;

void usage_begin_turn(void)
{
    time_before = current->study->cpu_time;
    counters_before = current->counters;
}

static void add_this_turn(struct usage *sum)
{
    const struct cpu_time *time = &current->study->cpu_time;

    sum->cpu_time.ticks += time->ticks - time_before.ticks;
    sum->cpu_time.cycles += time->cycles - time_before.cycles;
    sum->cpu_time.traps += time->traps - time_before.traps;
    for (unsigned i = 0; i < COUNTER_KINDS; i++) /* a program can set the counters to zero */
        sum->counters.of[i] +=
            current->counters.of[i] - MIN(counters_before.of[i], current->counters.of[i]);
}

void usage_end_turn(void)
{
    struct usage *own = &current_thread->linux->usage;
    bool waits = current_thread->state != THREAD_READY || current->is_stopped ||
                 current_thread->study->disk_done_at > time_of_machine();

    add_this_turn(own);
    own->waits += waits;
    own->preemptions += !waits;
    current->linux->waits += waits;
    current->linux->preemptions += !waits;
}

static uint32_t peak_pages(const struct process *process)
{
    const struct space *space = process_space(process);

    return MAX(process->linux->old_peak_pages, space ? space_peak_resident(space) : 0);
}

void usage_note_peak(void)
{
    current->linux->old_peak_pages = peak_pages(current);
}

struct usage usage_of_process(const struct process *process)
{
    return (struct usage){process->study->cpu_time, process->counters, process->linux->waits,
                          process->linux->preemptions, peak_pages(process)};
}

struct usage usage_of_thread(const struct thread *thread)
{
    struct usage usage = thread->linux->usage;

    if (thread == current_thread)
        add_this_turn(&usage);
    usage.peak_pages = peak_pages(thread->process);
    return usage;
}

void usage_add(struct usage *sum, const struct usage *more)
{
    sum->cpu_time.ticks += more->cpu_time.ticks;
    sum->cpu_time.cycles += more->cpu_time.cycles;
    sum->cpu_time.traps += more->cpu_time.traps;
    for (unsigned i = 0; i < COUNTER_KINDS; i++)
        sum->counters.of[i] += more->counters.of[i];
    sum->waits += more->waits;
    sum->preemptions += more->preemptions;
    sum->peak_pages = MAX(sum->peak_pages, more->peak_pages);
}
