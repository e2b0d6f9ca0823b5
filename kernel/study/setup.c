/* Connects this layer's parts to the core, as the settings ask. */
#include "kernel/study/setup.h"

#include "kernel/layer.h"
#include "kernel/study/live/live.h"
#include "kernel/study/load_control.h"
#include "kernel/study/logs.h"
#include "kernel/study/partitioned.h"
#include "kernel/study/recorder.h"
#include "kernel/study/storage/owner.h"
#include "kernel/study/storage/storage.h"
#include "kernel/study/working_set.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"

static bool keeps_working_sets;

/* This costs a call for each page that is sampled, so it is set only if it has work. */
static void observe(enum scope_event event, struct space *space, struct frame *frame)
{
    storage_observe(event, frame);
    if (event == SCOPE_STARTED)
        logs_follow_scope();
    else if (event == SPACE_RUNS)
        recorder_watch(space);
    else if (event == SPACE_ENDS)
        recorder_forget(space);
    else if (keeps_working_sets && event == PAGE_USED)
        working_set_use(space, frame);
    else if (keeps_working_sets && (event == PAGE_ARRIVED || event == PAGE_CAME_BACK))
        working_set_arrive(frame, event == PAGE_CAME_BACK);
    else if (keeps_working_sets && event == PAGE_REMOVED)
        working_set_leave(frame, false);
}

static void observe_transfer(UNUSED struct frame_owner *owner, enum transfer_event event,
                             const struct policy_page *page)
{
    logs_note_transfer(event, page);
    live_note_transfer(event, page);
}

bool layer_check_settings(struct text *error)
{
    settings->paging.scope = study_settings->is_partitioned ? &partitioned_scope : NULL;
    return study_options_check(error);
}

void setup_connect(void)
{
    const struct study_settings *own = study_settings;
    bool is_watched = own->logs_events || own->record_window || own->is_one_pass;

    storage_connect();
    machine_owner.notify = own->logs_events || own->live_rate ? observe_transfer : NULL;
    scope_observe(storage_is_on || is_watched ? observe : NULL);
}

void layer_apply_settings(void)
{
    struct study_settings *own = study_settings;
    static bool has_booted;

    storage_apply_settings();
    if (own->resets)
        counters_reset();
    if (own->resets || !has_booted)
        logs_start();
    logs_follow_settings();
    own->resets = false;
    has_booted = true;
    keeps_working_sets = own->load_control != LOAD_CONTROL_NONE;
    setup_connect();
    load_control_set(own->load_control);
    if (study_has_disk_times() || keeps_working_sets || own->logs_timeline)
        time_start_reporting();
    live_set_rate(own->live_rate);
}
