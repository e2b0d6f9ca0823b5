/* Lays out tables of at most 79 columns, to fit the screen. */
#include "kernel/study/show.h"

#include "mm/policy/lib/spec.h"

#define PAGES_PER_LINE 64

void show_value(struct text *text, const struct policy_value *value)
{
    if (value->word)
        text_add(text, "%s %s", value->name, value->word);
    else
        text_add(text, "%s %llu", value->name, value->number);
}

/* Whether all of its threads that want to run are waiting for the disk. */
static bool waits_for_disk(const struct process *process)
{
    for_each_thread_of(thread, process)
        if (thread->state == THREAD_READY && thread->study->disk_done_at <= time_of_machine())
            return false;
    return process->study->disk_done_at > time_of_machine();
}

const char *show_hold_up(const struct process *process)
{
    if (waits_for_disk(process))
        return "disk";
    return process->study->load.is_suspended ? "suspend" : NULL;
}

static const char *state_name(const struct process *process)
{
    if (process->is_zombie)
        return "zombie";
    if (process->is_stopped)
        return "stopped";
    if (!process_wants_to_run(process))
        return "asleep";
    if (process != current && show_hold_up(process))
        return show_hold_up(process);
    return process == current ? "running" : "ready";
}

void show_processes(struct text *text)
{
    text_add(text, "  pid parent  state    frames  locked swapped    faults  name\n");
    for_each_process(process) {
        struct space_usage usage = {0};

        if (process->space)
            usage = space_usage(process->space);
        text_add(text, "%5d %6d  %-7s %7u %7u %7u %9llu  %s\n", process->pid,
                 process->parent ? process->parent->pid : KERNEL_PID, state_name(process),
                 usage.pageable, usage.locked, usage.swapped, process->counters.of[COUNT_FAULTS],
                 process->name);
    }
}

void show_policies(struct text *text)
{
    for (unsigned i = 0; policy_type_at(i); i++)
        text_add(text, "%-10s  %s\n", policy_type_at(i)->name, policy_type_at(i)->description);
}

static char page_letter(const pte_t *entry)
{
    switch (entry ? pte_kind(*entry) : PTE_EMPTY) {
    case PTE_PAGEABLE:
        if (pte_frame(*entry)->sharers > 1)
            return 'S';
        return (*entry & PTE_DIRTY) || pte_frame(*entry)->page.dirty ? 'D' : 'C';
    case PTE_LOCKED:
        return 'L';
    case PTE_SWAPPED:
        return 's';
    case PTE_DROPPED:
        return '-';
    default:
        return '.';
    }
}

/* Lines with no page that was ever touched are left out. */
static void show_pages(struct text *text, const struct space *space, const struct region *region)
{
    for (vaddr_t at = region->start; page_table_next(&space->map, &at, region->end);) {
        at -= (at - region->start) % (PAGES_PER_LINE * PAGE_SIZE);
        text_add(text, "  %08x ", at);
        for (unsigned i = 0; i < PAGES_PER_LINE && at < region->end; i++, at += PAGE_SIZE)
            text_add(text, "%c", page_letter(page_table_find(&space->map, at)));
        text_add(text, "\n");
    }
}

static const char *region_name(const struct space *space, const struct region *region)
{
    if (region->is_stack)
        return "stack";
    if (region->object)
        return region->object->kind == OBJECT_ANONYMOUS ? "shared"
               : region->is_shared                      ? "shared file"
                                                        : "file";
    return region->start < space->heap_end && region->end > space->heap_start ? "heap"
                                                                              : "anonymous";
}

void show_page_map(struct text *text, const struct process *process)
{
    const struct space *space = process->space;

    text_add(text, "in a frame: C clean, D dirty, S shared, L locked\n"
                   "elsewhere:  s in swap, - evicted clean, . never touched\n");
    for (uint32_t i = 0; i < space->regions.count; i++) {
        const struct region *region = &space->regions.at[i];

        text_add(text, "%08x-%08x %c%c%c %s\n", region->start, region->end,
                 region->protection & PROT_READ ? 'r' : '-',
                 region->protection & PROT_WRITE ? 'w' : '-',
                 region->protection & PROT_EXEC ? 'x' : '-', region_name(space, region));
        show_pages(text, space, region);
    }
}
