/* The boot options that this layer adds. docs/reference.md describes each. */
#pragma once

#include "kernel/start/options.h"

#define MAX_SHARES 16

/* As good as 0, but the results give no times. */
#define NO_LATENCY UINT32_MAX

/* The kinds differ only in how they measure a need. */
enum load_control {
    LOAD_CONTROL_NONE,
    LOAD_CONTROL_WORKING_SET,
    LOAD_CONTROL_PFF,
};

struct study_settings {
    uint32_t is_partitioned;
    uint32_t shares[MAX_SHARES], share_count; /* fixed shares, in frames */
    uint32_t disk_latency;                    /* in microseconds, or NO_LATENCY */
    enum load_control load_control;
    uint32_t live_rate;
    uint32_t resets; /* an action, which is forgotten once it is done */

    /* Fixed at boot. */
    uint32_t uses_host, logs_events, logs_timeline, record_window;
    uint32_t is_one_pass, pretended_faults; /* those for each million instructions */
};

extern struct study_settings *const study_settings;
extern const struct option_set study_options;

/* Whether they go together, and with the core's. */
bool study_options_check(struct text *error);
