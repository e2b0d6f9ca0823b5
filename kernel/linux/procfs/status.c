/* status is for people, and stat and statm give much the same facts to programs such as ps. */
#include "kernel/linux/procfs/status.h"

#include "kernel/linux/proc/signal.h"
#include "kernel/linux/procfs/census.h"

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
    struct signal_sets sets = {.pending = subject->process->linux->pending.set,
                               .blocked = subject->thread ? subject->thread->linux->blocked : 0};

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
    return subject->process->name;
}

static int parent_of(const struct process *process)
{
    return process->parent ? process->parent->pid : KERNEL_PID;
}

void status_show_name(struct text *text, const struct subject *subject)
{
    text_add(text, "%.15s\n", name_of(subject));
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

void status_show(struct text *text, const struct subject *subject)
{
    const struct process *process = subject->process;
    const struct linux_process *linux = process->linux;
    struct signal_sets signals = signals_of(subject);

    text_add(text, "Name:\t%.15s\nUmask:\t0%u%u%u\nState:\t%s\n", name_of(subject),
             linux->creation_mask >> 6, linux->creation_mask >> 3 & 7, linux->creation_mask & 7,
             status_state_of(process, subject->thread));
    text_add(text, "Tgid:\t%d\nPid:\t%d\nPPid:\t%d\nTracerPid:\t0\n", process->pid, process->pid,
             parent_of(process));
    add_ids(text, "Uid:", linux->user);
    add_ids(text, "Gid:", linux->user_group);
    text_add(text, "FDSize:\t%u\nGroups:\t", MAX_DESCRIPTORS);
    for (uint32_t i = 0; i < linux->more_group_count; i++)
        text_add(text, i ? " %u" : "%u", linux->more_groups[i]);
    text_add(text, " \n");
    if (subject->space)
        add_memory(text, subject);
    text_add(text, "Threads:\t%u\n", 1);
    text_add(text, "ShdPnd:\t%016llx\nSigBlk:\t%016llx\nSigIgn:\t%016llx\nSigCgt:\t%016llx\n",
             signals.pending, signals.blocked, signals.ignored, signals.caught);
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

/* The numbers on the right are those of the fields in proc(5). */
void status_show_in_one_line(struct text *text, const struct subject *subject)
{
    const struct process *process = subject->process;
    const struct linux_process *linux = process->linux;
    const struct space *space = subject->space;
    struct signal_sets signals = signals_of(subject);
    struct sizes sizes = sizes_of(subject);

    text_add(text, "%d (%.15s) %c %d %d %d 0 -1 0", process->pid, name_of(subject), /* 1 */
             *status_state_of(process, subject->thread), parent_of(process), linux->group,
             linux->session);
    add_faults(text, &process->counters, &linux->children.counters); /* 10 */
    add_times(text, &process->study->cpu_time);                      /* 14 */
    add_times(text, &linux->children.cpu_time);
    text_add(text, " %d %d %u 0 %llu", USUAL_PRIORITY + linux->nice, linux->nice, /* 18 */
             1, 0ull);
    text_add(text, " %u %u %u %u %u 0 0 0", sizes.all * PAGE_SIZE, /* 23 */
             space ? space->map.resident : 0, RLIM_INFINITY, sizes.code_start, sizes.code_end);
    text_add(text, " %llu %llu %llu %llu 0 0 0", signals.pending & INT32_MAX, /* 31 */
             signals.blocked & INT32_MAX, signals.ignored & INT32_MAX, signals.caught & INT32_MAX);
    text_add(text, " %d 0 0 0 %llu 0 0 0 0", linux->exit_signal, /* 38 */
             entry_hundredths(process->study->disk_ticks));
    text_add(text, " %u 0 0 0 0 %d\n", space ? space->heap_start : 0, /* 47 */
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
