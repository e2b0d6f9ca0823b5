/* Hands each setting to the part of the kernel that it concerns. */
#include "kernel/start/settings.h"

#include "base/words.h"
#include "kernel/dev/power.h"
#include "kernel/layer.h"
#include "kernel/proc/slice.h"
#include "mm/replace/sampler.h"
#include "mm/replace/scope.h"
#include "mm/setup.h"

#define MAX_WORDS 256

char **settings_read(char *line, struct text *error)
{
    static char *words[MAX_WORDS];

    options_set_defaults();
    if (words_split(line, words, MAX_WORDS, error) < 0)
        return NULL;

    char **command = options_parse(words, true, &layer_options, error);
    if (settings->halts)
        power_stay_on();

    /* exec checks the frames again, since a program may need only one. */
    uint32_t min_frames = settings->runs_self_tests || settings->crash ? MIN_FRAMES : 1;
    bool is_sound = command && options_check(min_frames, error) && layer_check_settings(error);
    return is_sound ? command : NULL;
}

bool settings_apply(bool restarts, struct text *error)
{
    if ((restarts || settings->paging.frames != scope_frames()) &&
        !paging_configure(&settings->paging, restarts, error))
        return false;
    slice_set_length(settings->quantum);
    sampler_use_full_scan(settings->sampler == SAMPLER_FULL);
    frame_fail_after(settings->failing_allocation);
    settings->failing_allocation = 0;
    layer_apply_settings();
    return true;
}
