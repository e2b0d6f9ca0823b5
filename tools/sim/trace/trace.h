/*
 * A trace in memory: four bytes a reference, parsed once and shared by every run of a sweep.
 *
 * Pages get compact numbers, which keep their order, start at 0, keep neighbours neighbours and
 * shrink any larger gap to 2. Arrays can then be indexed by page, and a policy that looks for
 * sequences sees the same in the simulator and in the kernel.
 */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "tools/sim/common/failure.h"
#include "tools/sim/trace/names.h"

#define TRACE_MAX_REFERENCES 500000000u
#define TRACE_MAX_LINES      1000000000u
#define TRACE_MAX_PAGES      (1u << 24)
#define TRACE_MAX_TICKS      100000000u
#define TRACE_MAX_COLUMNS    64
#define TRACE_MAX_PROCESSES  65536u
#define TRACE_MAX_NAME       63 /* bytes in the name of a page or a process */

/* The pages of one process have the compact numbers from `first_page` to `end_page` - 1. */
struct trace_process {
    const char *label; /* as the file has it, such as "11" or "P1"; "" if it has none */
    uint32_t first_page, end_page;
};

struct trace {
    uint32_t *references; /* compact page number << 1 | is_write */
    uint32_t length;
    uint32_t pages;       /* distinct ones that are referenced */
    uint32_t added_pages; /* others, which only trace_find_pages() was asked for */
    uint32_t span;        /* the highest compact number, plus 1 */

    uint64_t *own_numbers;  /* by compact number: the page's number in its file and its process */
    unsigned base;          /* 10 or 16: how the file writes them */
    const char **own_names; /* by compact number; NULL unless pages have names, such as A or P3 */

    /* In order of first appearance. A trace that names no process has one. */
    struct trace_process *processes;
    uint32_t process_count;
    uint16_t *process_of; /* by compact number: an index into `processes` */

    /* For each clock tick, how many references come before it. Several may be at one place. */
    uint32_t *ticks;
    uint32_t tick_count;

    struct names labels, page_names; /* hold the text of the labels and the names */

    char summary[600]; /* for people: how the file was read */
};

static inline uint32_t reference_page(uint32_t reference)
{
    return reference >> 1;
}

static inline bool reference_is_write(uint32_t reference)
{
    return reference & 1;
}

static inline bool trace_names_processes(const struct trace *trace)
{
    return trace->processes[0].label[0] != '\0';
}

/* How to read a trace. All zeros leaves everything to be detected. */
struct trace_options {
    const struct format *format;
    uint64_t page_size;
    unsigned base;
    char columns[TRACE_MAX_COLUMNS + 1]; /* a letter of format.h's `enum role` for each */
};

/* The options that trace_set_option() takes, as rows of a table for getopt_long(). */
#define TRACE_OPTION_ROWS(letter)                                                                  \
    {"format", required_argument, NULL, letter}, {"page-size", required_argument, NULL, letter},   \
        {"columns", required_argument, NULL, letter},                                              \
    {                                                                                              \
        "base", required_argument, NULL, letter                                                    \
    }

/* Sets the option of this name, such as "page-size", to the value that the user typed. */
bool trace_set_option(struct trace_options *options, const char *name, const char *value,
                      struct failure *failure);

/* Reads text or a binary trace, compressed or not. On failure there is nothing to free. */
bool trace_read(struct trace *trace, FILE *file, const struct trace_options *options,
                struct failure *failure);

/* The same for a path, or "-" for standard input. A failure names the file. */
bool trace_load(struct trace *trace, const char *path, const struct trace_options *options,
                struct failure *failure);

/* The same for references that the user typed, such as "1 2 3w 1". */
bool trace_parse(struct trace *trace, const char *text, const struct trace_options *options,
                 struct failure *failure);

/* A page as the file spells it: "7", "41f7" or "A". With its process, if any is named: "P1/7". */
struct page_name {
    char text[2 * TRACE_MAX_NAME + 2];
};
struct page_name trace_page_name(const struct trace *trace, uint32_t page);

/*
 * Looks up pages by such names, and puts their compact numbers in `pages`. A page that the trace
 * lacks is added, which renumbers the others: call this once, before any number is kept.
 */
bool trace_find_pages(struct trace *trace, const char *const *names, size_t count, uint32_t *pages,
                      struct failure *failure);

/* How many distinct pages are ever written. */
uint32_t trace_written_pages(const struct trace *trace);

void trace_free(struct trace *trace);
