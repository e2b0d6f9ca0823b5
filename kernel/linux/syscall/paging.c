/* Faultline's own calls, which set up and observe paging. */
#include "kernel/linux/syscall/syscall.h"
#include "kernel/start/refusal.h"
#include "kernel/start/settings.h"
#include "kernel/study/show.h"
#include "kernel/summary.h"
#include "mm/physical/kmem.h"

#define SETTINGS_SIZE 512
#define MAX_SHOWN     (64 * 1024u)

/* Takes key=value words, as on the kernel's command line. On -EINVAL the buffer says why. */
static int sys_configure(vaddr_t words, vaddr_t buffer, uint32_t size)
{
    char line[SETTINGS_SIZE], reason[REFUSAL_SIZE];
    struct text error = text_in(reason, MAX(1, MIN(size, sizeof(reason))));
    int length = user_read_string(line, words, sizeof(line));

    if (length < 0)
        return length;
    if (settings_change(line, &error))
        return 0;
    return size && user_write(buffer, reason, error.length + 1) < 0 ? -EFAULT : -EINVAL;
}

static int describe(struct text *text, enum show_topic topic, const struct process *process)
{
    if (topic == SHOW_COUNTERS)
        summary_add_counters(text);
    else if (topic == SHOW_PROCESSES)
        show_processes(text);
    else if (topic == SHOW_POLICIES)
        show_policies(text);
    else if (topic != SHOW_PAGE_MAP)
        return -EINVAL;
    else if (process && process->space)
        show_page_map(text, process);
    else
        return -ESRCH;
    return 0;
}

/* Returns the length of the text, which is cut to fit. */
static int sys_show(enum show_topic topic, int pid, vaddr_t buffer, uint32_t size)
{
    size = MAX(1, MIN(size, MAX_SHOWN));

    char *characters = kmem_alloc(size);
    if (!characters)
        return -ENOMEM;

    struct text text = text_in(characters, size);
    int error = describe(&text, topic, process_find(pid));
    if (!error)
        error = user_write(buffer, characters, text.length);
    kmem_free(characters);
    return error ? error : (int)text.length;
}

const struct call paging_calls[] = {
    CALL(SYS_CONFIGURE, configure),
    CALL(SYS_SHOW, show),
    {0},
};
