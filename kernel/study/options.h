/* The boot options that this layer adds. docs/reference.md describes each. */
#pragma once

#include "kernel/start/options.h"
#include "mm/ahead/lib/spec.h"
#include "mm/disk/writer.h"

#define MAX_SHARES 16

/* As good as 0, but the results give no times. */
#define NO_TIME UINT32_MAX

/* The kinds differ only in how they measure a need. */
enum load_control {
    LOAD_CONTROL_NONE,
    LOAD_CONTROL_WORKING_SET,
    LOAD_CONTROL_PFF,
};

struct study_settings {
    uint32_t is_partitioned;
    uint32_t shares[MAX_SHARES], share_count; /* fixed shares, in frames */
    uint32_t disk_latency, disk_page_time;    /* in microseconds, or NO_TIME */
    struct ahead_spec read_ahead;
    char read_ahead_text[POLICY_TEXT_SIZE]; /* as it was written */
    struct page_out page_out;
    bool names_transfers; /* one of those two was given, if only as none */
    uint32_t has_zero_page, caches_reads;
    enum load_control load_control;
    uint32_t live_rate;
    uint32_t resets; /* an action, which is forgotten once it is done */

    /* Fixed at boot. */
    uint32_t uses_host, logs_events, logs_timeline, record_window;
    uint32_t is_one_pass, pretended_faults; /* those for each million instructions */
};

extern struct study_settings *const study_settings;
extern const struct option_set study_options;

/* Whether the results count the disk's requests. */
static inline bool study_has_disk(void)
{
    return study_settings->names_transfers || study_settings->disk_page_time != NO_TIME;
}

static inline bool study_has_disk_times(void)
{
    return study_settings->disk_latency != NO_TIME || study_settings->disk_page_time != NO_TIME;
}

/* Whether they go together, and with the core's. */
bool study_options_check(struct text *error);
