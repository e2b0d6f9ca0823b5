/* A table for each folder, from the innermost out. docs/proc.md says what the files show. */
#include "kernel/linux/procfs/contents.h"

#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/procfs/arguments.h"
#include "kernel/linux/procfs/machine.h"
#include "kernel/linux/procfs/mappings.h"
#include "kernel/linux/procfs/status.h"

#define FOLDER         (S_IFDIR | 0555)
#define PRIVATE_FOLDER (S_IFDIR | 0500)
#define PUBLIC         (S_IFREG | 0444)
#define PRIVATE        (S_IFREG | 0400)
#define WRITABLE       (S_IFREG | 0644)
#define LINK           (S_IFLNK | 0777)

#define DIGITS_OF(number) #number
#define TEXT_OF(constant) DIGITS_OF(constant)

static struct node *open_file(const struct subject *subject)
{
    const struct file *file = descriptors_get(&subject->process->linux->files, subject->descriptor);

    return file ? file->node : NULL;
}

static struct node *program(const struct subject *subject)
{
    return subject->process->linux->program;
}

static struct node *working_folder(const struct subject *subject)
{
    return subject->process->linux->directory;
}

static void show_self(struct text *target, UNUSED const struct subject *subject)
{
    text_add(target, "%d", current->pid);
}

static void show_own_thread(struct text *target, UNUSED const struct subject *subject)
{
    text_add(target, "%d/task/%d", current->pid, current_thread->linux->id);
}

static void show_own_mounts(struct text *target, UNUSED const struct subject *subject)
{
    text_add(target, "self/mounts");
}

static const struct proc_entry in_fd[] = {
    {.numbering = EACH_DESCRIPTOR, .mode = LINK, .leads_to = open_file},
    {0},
};

/* A process has all of these too. */
static const struct proc_entry in_thread[] = {
    {"fd", .mode = PRIVATE_FOLDER, .children = in_fd},
    {"exe", .mode = LINK, .leads_to = program},
    {"cwd", .mode = LINK, .leads_to = working_folder},
    {"mounts", .mode = PUBLIC, .text = "tmpfs / tmpfs rw 0 0"},
    {"comm", .mode = WRITABLE, .show = status_show_name, .change = status_change_name},
    {"oom_score_adj", .mode = WRITABLE, .show = status_show_bias, .change = status_change_bias},
    {"cmdline", .mode = PUBLIC, .read = arguments_read},
    {"environ", .mode = PRIVATE, .read = arguments_read_environment},
    {"status", .mode = PUBLIC, .show = status_show}, /* it tells one-pass itself */
    {"stat", .mode = PUBLIC, .show = status_show_in_one_line, .shows_paging = true},
    {"statm", .mode = PUBLIC, .show = status_show_sizes, .shows_paging = true},
    {"maps", .mode = PRIVATE, .show_region = mappings_show_region},
    {"smaps", .mode = PRIVATE, .show_region = mappings_show_pages, .shows_paging = true},
    {"smaps_rollup", .mode = PRIVATE, .show = mappings_show_sums, .shows_paging = true},
    {"pagemap", .mode = PRIVATE, .read = mappings_read_entries, .shows_paging = true},
    {0},
};

static const struct proc_entry in_task[] = {
    {.numbering = EACH_THREAD, .mode = FOLDER, .children = in_thread},
    {0},
};

static const struct proc_entry in_process[] = {
    {"task", .mode = FOLDER, .children = in_task},
    {0},
};

static const struct proc_entry in_sys_kernel[] = {
    {"osrelease", .mode = PUBLIC, .text = "6.1.0"},
    {"pid_max", .mode = PUBLIC, .text = "4194304"},
    {"randomize_va_space", .mode = PUBLIC, .text = "0"},
    {"tainted", .mode = PUBLIC, .text = "0"},
    {0},
};

static const struct proc_entry in_sys_vm[] = {
    {"max_map_count", .mode = PUBLIC, .text = TEXT_OF(MAX_REGIONS)},
    {"mmap_min_addr", .mode = PUBLIC, .show = machine_show_lowest_address},
    {"overcommit_memory", .mode = PUBLIC, .text = "1"}, /* a mapping reserves nothing */
    {0},
};

static const struct proc_entry in_sys[] = {
    {"kernel", .mode = FOLDER, .children = in_sys_kernel},
    {"vm", .mode = FOLDER, .children = in_sys_vm},
    {0},
};

static const struct proc_entry in_root[] = {
    {"meminfo", .mode = PUBLIC, .show = machine_show_memory, .shows_paging = true},
    {"vmstat", .mode = PUBLIC, .show = machine_show_counters, .shows_paging = true},
    {"stat", .mode = PUBLIC, .show = machine_show_times, .shows_paging = true},
    {"uptime", .mode = PUBLIC, .show = machine_show_uptime},
    {"cpuinfo", .mode = PUBLIC, .show = machine_show_cpu},
    {"sys", .mode = FOLDER, .children = in_sys},
    {"mounts", .mode = LINK, .show = show_own_mounts},
    {"self", .mode = LINK, .show = show_self},
    {"thread-self", .mode = LINK, .show = show_own_thread},
    {.numbering = EACH_PROCESS, .mode = FOLDER, .children = in_process, .more_children = in_thread},
    {0},
};

const struct proc_entry proc_root = {"proc", .mode = FOLDER, .children = in_root};
