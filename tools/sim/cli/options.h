/* The command line of faultline-sim. */
#pragma once

#include "tools/sim/teach/exercise.h"
#include "tools/sim/text/syntax/format.h"

/* The groups of options, so that each command can name those that it takes. */
enum option_group {
    OPTIONS_PLAN = 1,
    OPTIONS_TRACE = 2,
    OPTIONS_SCENARIO = 4,
    OPTIONS_SWEEP = 8,
    OPTIONS_DRAWING = 16,
    OPTIONS_EXERCISE = 32,
    OPTIONS_OUTPUT = 64,
    OPTIONS_CONVERT = 128,
    OPTIONS_DISK = 256,
};

struct options {
    const char *trace_path; /* NULL if none was given */
    bool is_typed;          /* it holds the references themselves */
    struct trace_options trace;
    struct plan plan;
    bool has_default_sizes; /* there was no --frames */
    struct scenario scenario;
    char *preload;
    struct sheet sheet;
    struct exercise exercise;
    unsigned jobs;
    const char *events_path, *output_path, *converted_name;
};

/* Reads what follows the command's name, which is argv[0], into `options`, which is all zeros. */
void options_parse(struct options *options, unsigned groups, int argc, char **argv);
