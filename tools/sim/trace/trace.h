/*
 * A trace in memory: four bytes a reference, parsed once and shared by every run of a sweep.
 *
 * Pages get compact numbers, which keep their order, start at 0, keep neighbours neighbours and
 * shrink any larger gap to 2. Arrays can then be indexed by page, and a policy that looks for
 * sequences sees the same in the simulator and in the kernel.
 */
#pragma once

#include "tools/sim/common/failure.h"
#include "tools/sim/trace/names.h"

#define TRACE_MAX_REFERENCES 500000000u
#define TRACE_MAX_PAGES      (1u << 24)
#define TRACE_MAX_TICKS      100000000u
#define TRACE_MAX_PROCESSES  65536u

/* The pages of one process have the compact numbers from `first_page` to `end_page` - 1. */
struct trace_process {
    const char *label; /* as the file has it, such as "11" or "P1"; "" if it has none */
    uint32_t first_page, end_page;
};

/* Where a page comes from at a fault. */
enum source {
    SOURCE_ZEROS,
    SOURCE_FILE,
    SOURCE_COPY, /* of a page that was shared */
    SOURCE_SWAP, /* once it has been written back; a trace gives only the others */
    SOURCES
};

/* What a recording says of a page. If it says nothing, this is all zeros. */
struct origin {
    enum source source;
    uint32_t space; /* that brought it in */
};

/* What a trace from `record` knows besides its entries; see recording.h. All zeros for others. */
struct recording {
    unsigned version;
    uint64_t references; /* that the entries stand for; 0 if that is not known */

    struct names spaces; /* their ids, in decimal */
    uint64_t *space_references, *process_references;

    struct origin *origins; /* by order of arrival, as far as any page has one */
    uint32_t origin_count;
};

struct trace {
    uint32_t *references; /* compact page number << 1 | is_write */
    uint32_t length;
    uint32_t pages;       /* distinct ones that are referenced */
    uint32_t added_pages; /* others, which are only preloaded */
    uint32_t span;        /* the highest compact number, plus 1 */

    uint64_t *own_numbers;  /* by compact number: the page's number in its file and its process */
    unsigned base;          /* 10 or 16: how the file writes them */
    const char **own_names; /* by compact number; NULL unless pages have names, such as A or P3 */
    uint64_t page_size;     /* in bytes; 0 if the pages never were addresses */
    uint8_t *source_of;     /* by compact number */
    struct recording recording;

    /* In order of first appearance. A trace that names no process has one. */
    struct trace_process *processes;
    uint32_t process_count;
    uint16_t *process_of; /* by compact number: an index into `processes` */

    /* For each clock tick, how many references come before it. Several may be at one place. */
    uint32_t *ticks;
    uint32_t tick_count;

    struct names labels, page_names; /* hold the text of the labels and the names */

    char summary[900]; /* for people: how the file was read */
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

/* A page as the file spells it: "7", "41f7" or "A". With its process, if any is named: "P1/7". */
struct page_name {
    char text[2 * TRACE_MAX_NAME + 2];
};
struct page_name trace_page_name(const struct trace *trace, uint32_t page);

/* How many stored pages make one of the `wanted` size, which is 0 for no change. 0 on a failure. */
uint64_t trace_pages_to_join(uint64_t stored_size, uint64_t wanted, struct failure *failure);

/* How many distinct pages are ever written. */
uint32_t trace_written_pages(const struct trace *trace);

void trace_free(struct trace *trace);
