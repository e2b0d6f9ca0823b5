/* Hands each setting to the part of the kernel that it concerns. */
#include "kernel/start/settings.h"

#include "base/string.h"
#include "base/words.h"
#include "kernel/dev/power.h"
#include "kernel/layer.h"
#include "kernel/proc/slice.h"
#include "mm/counters.h"
#include "mm/replace/sampler.h"
#include "mm/replace/scope.h"
#include "mm/setup.h"

#define MAX_BOOT_WORDS 256
#define MAX_WORDS      32

static struct settings old;

static struct option_set all_options(void)
{
    return (struct option_set){core_options, settings, &old, sizeof(old), &layer_options};
}

char **settings_read(char *line, struct text *error)
{
    static char *words[MAX_BOOT_WORDS];
    struct option_set sets = all_options();

    options_set_defaults();
    if (words_split(line, words, MAX_BOOT_WORDS, error) < 0)
        return NULL;

    char **command = options_parse(words, true, &sets, error);
    if (settings->halts)
        power_stay_on();

    /* exec checks the frames again, since a program may need only one. */
    uint32_t min_frames = settings->runs_self_tests || settings->crash ? MIN_FRAMES : 1;
    return command && options_check(min_frames, error) && layer_check_settings(error) ? command
                                                                                      : NULL;
}

bool settings_apply(struct text *error)
{
    const struct paging_settings *paging = &settings->paging;
    bool restarts = settings->resets || settings->restarts || paging->scope != old.paging.scope ||
                    !string_equal(paging->policy_text, old.paging.policy_text);

    if ((restarts || paging->frames != scope_frames()) &&
        !paging_configure(paging, restarts, error))
        return false;
    slice_set_length(settings->quantum);
    sampler_use_full_scan(settings->sampler == SAMPLER_FULL);
    frame_fail_after(settings->failing_allocation);
    layer_apply_settings();
    if (settings->resets)
        counters_reset();
    settings->resets = settings->restarts = settings->failing_allocation = 0;
    return true;
}

bool settings_change(char *line, struct text *error)
{
    struct option_set sets = all_options();
    char *words[MAX_WORDS];

    for (const struct option_set *set = &sets; set; set = set->next)
        memcpy(set->backup, set->values, set->size);

    /* A program that could start with fewer than MIN_FRAMES may keep them. */
    if (words_split(line, words, MAX_WORDS, error) >= 0 &&
        options_parse(words, false, &sets, error) &&
        options_check(MIN(MIN_FRAMES, old.paging.frames), error) && layer_check_settings(error) &&
        settings_apply(error))
        return true;
    for (const struct option_set *set = &sets; set; set = set->next)
        memcpy(set->values, set->backup, set->size);
    return false;
}
