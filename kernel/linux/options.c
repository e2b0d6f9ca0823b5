/* The table of this layer's options. Like the core's, it is fuzzed on the host. */
#include "kernel/linux/options.h"

#include "kernel/layer.h"
#include "kernel/study/options.h"

static struct linux_settings own;
struct linux_settings *const linux_settings = &own;

static const char *const call_logs[] = {"none", "unknown", "all", NULL};

static const struct option options[] = {
    {"log-calls", CHOICE(own.call_log, call_logs), .if_bare = "unknown"},
    {"epoch", NUMBER(own.epoch, 0, INT32_MAX), .is_boot_only = true},
    {"argv", TEXT(own.arguments_file), .is_boot_only = true},
    {"env", TEXT(own.environment_file), .is_boot_only = true},
    {"outputs", TEXT(own.outputs_file), .is_boot_only = true},
    {0},
};

const struct option_set layer_options = {options, &study_options};
