/* status is for people, and stat and statm give much the same facts to programs such as ps. */
#include "kernel/linux/procfs/status.h"

#include "base/string.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/threads.h"
#include "kernel/linux/proc/usage.h"
#include "kernel/linux/procfs/census.h"
#include "kernel/study/one_pass/notices.h"

#define USUAL_PRIORITY 20

/* How many pages a process has mapped, whether or not it has touched them. */
struct sizes {
    uint32_t all, locked, data, stack, code, library_code;
    vaddr_t code_start, code_end;
};

static struct sizes sizes_of(const struct subject *subject)
{
    const struct node *program = subject->process->linux->program;
    struct sizes sizes = {0};

    if (!subject->space)
        return sizes;
    for_each_region(region, &subject->space->regions, 0, KERNEL_BASE) {
        uint32_t pages = (region->end - region->start) / PAGE_SIZE;

        sizes.all += pages;
        sizes.locked += region->is_locked ? pages : 0;
        if (region->is_stack) {
            sizes.stack += pages;
        } else if (region->protection & PROT_WRITE) {
            sizes.data += region->is_shared ? 0 : pages;
        } else if ((region->protection & PROT_EXEC) && program &&
                   region->object == program->object) {
            sizes.code += pages;
            sizes.code_start = sizes.code_start ? sizes.code_start : region->start;
            sizes.code_end = region->end;
        } else if (region->protection & PROT_EXEC) {
            sizes.library_code += pages;
        }
    }
    return sizes;
}

struct signal_sets {
    uint64_t pending, blocked, ignored, caught;
};

static struct signal_sets signals_of(const struct subject *subject)
{
    struct signal_sets sets = {0};

    if (subject->thread) {
        sets.pending = subject->thread->linux->pending.set;
        sets.blocked = subject->thread->linux->blocked;
    }
    for (int signal = 1; signal <= SIGNAL_LAST; signal++) {
        vaddr_t handler = signal_action_of(subject->process, signal)->handler;

        if (handler == SIG_IGN)
            sets.ignored |= signal_bit(signal);
        else if (handler != SIG_DFL)
            sets.caught |= signal_bit(signal);
    }
    return sets;
}

const char *status_state_of(const struct process *process, const struct thread *thread)
{
    if (process->is_zombie || !thread)
        return "Z (zombie)";
    if (process->is_stopped)
        return "T (stopped)";
    if (thread->state != THREAD_READY)
        return "S (sleeping)";
    if (thread != current_thread && thread->study->disk_done_at > time_of_machine())
        return "D (disk sleep)";
    return "R (running)";
}

static const char *name_of(const struct subject *subject)
{
    return subject->tid ? thread_name(subject->thread) : subject->process->name;
}

static int id_of(const struct subject *subject)
{
    return subject->tid ? subject->tid : subject->process->pid;
}

static struct usage usage_of(const struct subject *subject)
{
    return subject->tid ? usage_of_thread(subject->thread) : usage_of_process(subject->process);
}

static unsigned threads_of(const struct process *process)
{
    unsigned count = 0;

    for_each_thread_of(thread, process)
        count++;
    return MAX(count, 1); /* as on Linux, a zombie counts as one */
}

static int parent_of(const struct process *process)
{
    return process->parent ? process->parent->pid : KERNEL_PID;
}

void status_show_name(struct text *text, const struct subject *subject)
{
    text_add(text, "%.15s\n", name_of(subject));
}

int status_change_name(const struct subject *subject, char *text)
{
    uint32_t length = strnlen(text, LINUX_NAME_SIZE - 1);

    if (subject->process != current)
        return -EINVAL;
    if (subject->tid)
        thread_set_name(subject->thread, text, length);
    else
        process_set_name(current, text, length);
    return 0;
}

void status_show_bias(struct text *text, const struct subject *subject)
{
    text_add(text, "%d\n", subject->process->linux->oom_bias);
}

int status_change_bias(const struct subject *subject, char *text)
{
    bool is_negative = *text == '-';
    char *end = strchr(text, '\n');
    uint32_t size;

    if (end)
        *end = '\0';
    if (!text_to_number(text + is_negative, &size) || size > OOM_BIAS_LIMIT)
        return -EINVAL;

    int bias = is_negative ? -(int)size : (int)size;
    if (bias < MIN(subject->process->linux->oom_bias, 0) && !process_is_root(current))
        return -EACCES;
    subject->process->linux->oom_bias = bias;
    return 0;
}

static void add_ids(struct text *text, const char *label, struct ids ids)
{
    text_add(text, "%s\t%u\t%u\t%u\t%u\n", label, ids.real, ids.effective, ids.saved,
             ids.effective);
}

static void add_pages(struct text *text, const char *label, uint32_t pages)
{
    text_add(text, "%s\t%8u kB\n", label, pages * KB_PER_PAGE);
}

static void add_memory(struct text *text, const struct subject *subject)
{
    struct census census = census_take(subject->space, 0, KERNEL_BASE);
    struct sizes sizes = sizes_of(subject);

    add_pages(text, "VmSize:", sizes.all);
    add_pages(text, "VmLck:", sizes.locked);
    add_pages(text, "VmHWM:", space_peak_resident(subject->space));
    add_pages(text, "VmRSS:", census.resident);
    add_pages(text, "RssAnon:", census.of_kind[PAGE_ANONYMOUS]);
    add_pages(text, "RssFile:", census.of_kind[PAGE_OF_FILE]);
    add_pages(text, "RssShmem:", census.of_kind[PAGE_OF_SHARED_MEMORY]);
    add_pages(text, "VmData:", sizes.data);
    add_pages(text, "VmStk:", sizes.stack);
    add_pages(text, "VmExe:", sizes.code);
    add_pages(text, "VmLib:", sizes.library_code);
    add_pages(text, "VmPTE:", subject->space->map.tables);
    add_pages(text, "VmSwap:", census.swapped);
}

/*
 * Libraries read this file as they start, for lines that do not show paging. So one-pass does not
 * refuse at once: it tests whether the program's course depends on what it saw, as for getrusage.
 */
void status_show(struct text *text, const struct subject *subject)
{
    const struct process *process = subject->process;
    const struct linux_process *linux = process->linux;
    struct signal_sets signals = signals_of(subject);
    struct usage usage = usage_of(subject);

    notices_post((struct notice){.kind = NOTICE_WATCHING});
    text_add(text, "Name:\t%.15s\nUmask:\t0%u%u%u\nState:\t%s\n", name_of(subject),
             linux->creation_mask >> 6, linux->creation_mask >> 3 & 7, linux->creation_mask & 7,
             status_state_of(process, subject->thread));
    text_add(text, "Tgid:\t%d\nPid:\t%d\nPPid:\t%d\nTracerPid:\t0\n", process->pid, id_of(subject),
             parent_of(process));
    add_ids(text, "Uid:", linux->user);
    add_ids(text, "Gid:", linux->user_group);
    text_add(text, "FDSize:\t%u\nGroups:\t", MAX_DESCRIPTORS);
    for (uint32_t i = 0; i < linux->more_group_count; i++)
        text_add(text, i ? " %u" : "%u", linux->more_groups[i]);
    text_add(text, " \n");
    if (subject->space)
        add_memory(text, subject);
    text_add(text, "Threads:\t%u\nSigPnd:\t%016llx\n", threads_of(process), signals.pending);
    text_add(text, "ShdPnd:\t%016llx\nSigBlk:\t%016llx\nSigIgn:\t%016llx\nSigCgt:\t%016llx\n",
             linux->pending.set, signals.blocked, signals.ignored, signals.caught);
    text_add(text, "voluntary_ctxt_switches:\t%u\nnonvoluntary_ctxt_switches:\t%u\n", usage.waits,
             usage.preemptions);
}

static void add_faults(struct text *text, const struct counters *own,
                       const struct counters *children)
{
    uint64_t major = status_major_faults(own), childrens_major = status_major_faults(children);

    text_add(text, " %llu %llu %llu %llu",
             own->of[COUNT_FAULTS] + own->of[COUNT_SOFT_FAULTS] - major,
             children->of[COUNT_FAULTS] + children->of[COUNT_SOFT_FAULTS] - childrens_major, major,
             childrens_major);
}

static void add_times(struct text *text, const struct cpu_time *used)
{
    text_add(text, " %llu %llu", entry_hundredths(time_in_user_mode(used)),
             entry_hundredths(time_in_kernel(used)));
}

/* The comments give the numbers of the fields in proc(5). */
void status_show_in_one_line(struct text *text, const struct subject *subject)
{
    const struct process *process = subject->process;
    const struct linux_process *linux = process->linux;
    const struct space *space = subject->space;
    struct first_stack stack = space ? linux->first_stack : (struct first_stack){0};
    struct signal_sets signals = signals_of(subject);
    struct sizes sizes = sizes_of(subject);
    struct usage usage = usage_of(subject);
    unsigned priority = subject->thread ? subject->thread->linux->priority : 0;

    /* 1 to 9: who it is. */
    text_add(text, "%d (%.15s) %c %d %d %d 0 -1 0", id_of(subject), name_of(subject),
             *status_state_of(process, subject->thread), parent_of(process), linux->group,
             linux->session);
    /* 10 to 22: what it and its children have used, its priority, and when it started. */
    add_faults(text, &usage.counters, &linux->children.counters);
    add_times(text, &usage.cpu_time);
    add_times(text, &linux->children.cpu_time);
    text_add(text, " %d %d %u 0 %llu", priority ? -1 - (int)priority : USUAL_PRIORITY + linux->nice,
             linux->nice, threads_of(process), entry_hundredths(linux->started_at));
    /* 23 to 30: its memory. */
    text_add(text, " %u %u %u %u %u %u 0 0", sizes.all * PAGE_SIZE, space ? space->map.resident : 0,
             RLIM_INFINITY, sizes.code_start, sizes.code_end, stack.pointer);
    /* 31 to 44: signals, scheduling, and the time spent waiting for the disk. */
    text_add(text, " %llu %llu %llu %llu 0 0 0 %d 0 %u %u %llu 0 0", signals.pending & INT32_MAX,
             signals.blocked & INT32_MAX, signals.ignored & INT32_MAX, signals.caught & INT32_MAX,
             linux->exit_signal, priority, subject->thread ? subject->thread->linux->policy : 0,
             entry_hundredths(process->study->disk_ticks));
    /* 45 to 52: more addresses, and how it ended. */
    text_add(text, " 0 0 %u %u %u %u %u %d\n", space ? space->heap_start : 0, stack.arguments,
             stack.environment, stack.environment, stack.end,
             process->is_zombie ? process->wait_status : 0);
}

/* In pages: mapped, resident, resident and an object's, code, nothing, data and stack, nothing. */
void status_show_sizes(struct text *text, const struct subject *subject)
{
    struct census census = census_take(subject->space, 0, KERNEL_BASE);
    struct sizes sizes = sizes_of(subject);

    text_add(text, "%u %u %u %u 0 %u 0\n", sizes.all, census.resident,
             census.resident - census.of_kind[PAGE_ANONYMOUS], sizes.code,
             sizes.data + sizes.stack);
}
