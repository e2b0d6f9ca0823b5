/* The boot options that this layer adds. docs/reference.md describes each. */
#pragma once

#include "kernel/start/options.h"

#define PATH_OPTION_SIZE 64

enum call_log {
    LOG_NO_CALLS,
    LOG_UNKNOWN_CALLS,
    LOG_ALL_CALLS,
};

struct linux_settings {
    enum call_log call_log;

    /* Fixed at boot. */
    uint32_t epoch; /* the date at boot, in seconds since 1970 */
    char arguments_file[PATH_OPTION_SIZE];
    char environment_file[PATH_OPTION_SIZE];
    char outputs_file[PATH_OPTION_SIZE];
};

extern struct linux_settings *const linux_settings;
