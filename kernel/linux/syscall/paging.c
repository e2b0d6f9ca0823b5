/* Faultline's own calls, which set up and observe paging. */
#include "base/string.h"
#include "base/words.h"
#include "kernel/layer.h"
#include "kernel/linux/options.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/start/refusal.h"
#include "kernel/start/settings.h"
#include "kernel/study/options.h"
#include "kernel/study/show.h"
#include "kernel/study/storage/storage.h"
#include "kernel/summary.h"
#include "mm/physical/kmem.h"

#define SETTINGS_SIZE 512
#define MAX_WORDS     32
#define MAX_SHOWN     (64 * 1024u)

static bool needs_restart(const struct settings *core, const struct study_settings *study)
{
    return study_settings->resets || study_settings->is_partitioned != study->is_partitioned ||
           !string_equal(settings->paging.policy_text, core->paging.policy_text) ||
           study_settings->share_count != study->share_count ||
           memcmp(study_settings->shares, study->shares, study->share_count * sizeof(uint32_t)) !=
               0;
}

static bool apply(const struct settings *core, const struct study_settings *study,
                  struct text *error)
{
    bool restarts = needs_restart(core, study);

    return storage_prepare(restarts ? NULL : study, error) && settings_apply(restarts, error);
}

/* On failure the old settings stay. A program that could start with few frames may keep them. */
static bool change_settings(char *line, struct text *error)
{
    const struct settings core = *settings;
    const struct study_settings study = *study_settings;
    const struct linux_settings own = *linux_settings;
    char *words[MAX_WORDS];

    if (words_split(line, words, MAX_WORDS, error) >= 0 &&
        options_parse(words, false, &layer_options, error) &&
        options_check(MIN(MIN_FRAMES, core.paging.frames), error) && layer_check_settings(error) &&
        apply(&core, &study, error))
        return true;
    *settings = core;
    *study_settings = study;
    *linux_settings = own;
    return false;
}

/* Takes key=value words, as on the kernel's command line. On -EINVAL the buffer says why. */
SYSCALL(SYS_CONFIGURE, sys_configure, vaddr_t words, vaddr_t buffer, uint32_t size)
{
    char line[SETTINGS_SIZE], reason[REFUSAL_SIZE];
    struct text error = text_in(reason, MAX(1, MIN(size, sizeof(reason))));
    int length = user_read_string(line, words, sizeof(line));

    if (length < 0)
        return length;
    if (change_settings(line, &error))
        return 0;
    return size && user_write(buffer, reason, error.length + 1) < 0 ? -EFAULT : -EINVAL;
}

static void add_counters(struct text *text)
{
    summary_add_counters(text);
    storage_add_counters(text);
}

static int describe(struct text *text, enum show_topic topic, const struct process *process)
{
    if (topic == SHOW_COUNTERS)
        add_counters(text);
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
SYSCALL(SYS_SHOW, sys_show, enum show_topic topic, int pid, vaddr_t buffer, uint32_t size)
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
