/* Connects the event log and the recorder to the host's link. */
#include "kernel/study/logs.h"

#include "kernel/study/area.h"
#include "kernel/study/host.h"
#include "kernel/study/logged_policy.h"
#include "kernel/study/one_pass/one_pass.h"
#include "kernel/study/options.h"
#include "kernel/study/partitioned.h"
#include "kernel/study/recorder.h"
#include "mm/disk/transfer_log.h"
#include "mm/replace/scope.h"

static struct event_log event_log;
static struct scope *logged;

static void write_events(UNUSED void *context, const char *text, size_t length)
{
    host_write(CHANNEL_EVENTS, text, length);
}

static void attach(struct scope *scope, struct event_log *log)
{
    if (scope->policy)
        logged_policy_set(scope->policy, log, 0);
    else
        partitioned_log_to(scope, log);
}

void logs_follow_scope(void)
{
    if (!study_settings->logs_events)
        return;
    if (logged)
        attach(logged, NULL);
    logged = scope_in_force();
    attach(logged, &event_log);
}

/* Only the global scope can change its frames and go on. */
void logs_follow_settings(void)
{
    if (logged && logged->policy)
        logged_policy_follow_frames(logged->policy);
    event_log_follow_settings(&event_log, scope_frames(),
                              study_settings->read_ahead.type || study_settings->page_out.high);
}

void logs_note_transfer(enum transfer_event event, const struct policy_page *page)
{
    transfer_log(&event_log, event, page->key);
}

void logs_start(void)
{
    if (study_settings->is_one_pass)
        one_pass_start();
    if (study_settings->record_window && !recorder_is_on())
        recorder_start(study_settings->record_window);
    if (study_settings->logs_events) {
        host_write(CHANNEL_EVENTS, "", 0);
        event_log_start(&event_log, write_events, NULL, settings->paging.policy_text,
                        scope_frames(), "sampled");
        if (study_settings->is_partitioned)
            event_log_add_to_header(&event_log, "scope=partitioned");
        event_log_name_transfers(
            &event_log, study_settings->read_ahead.type ? study_settings->read_ahead_text : NULL,
            study_settings->page_out.low, study_settings->page_out.high);
        event_log_name_areas(&event_log, area_of);
        logs_follow_scope();
    }
}

void logs_finish(void)
{
    if (logged)
        attach(logged, NULL);
    if (study_settings->logs_events)
        event_log_finish(&event_log);
    recorder_finish();
    one_pass_finish();
}
