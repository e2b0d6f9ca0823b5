/*
 * Collects references to pages of any 64-bit number, and makes a trace of them. Until
 * builder_finish(), the trace's references hold a page's place in the order of arrival.
 *
 * The functions that return a string return NULL, or the limit that the call would break.
 */
#pragma once

#include "tools/sim/trace/trace.h"

#define BUILDER_BLOCK 65536u /* the most references, and the most ticks, between two drains */

struct builder_page {
    uint64_t number; /* or, if pages have names, a number from the trace's `page_names` */
    uint32_t process;
    uint32_t arrival; /* 1 for the first page seen; 0 in an empty slot */
};

/* All zeros but for `trace` is an empty builder. */
struct builder {
    struct trace *trace;
    uint32_t process;           /* that makes the next reference */
    uint32_t room, tick_room;   /* in the trace's arrays */
    struct builder_page *pages; /* in order of arrival */
    struct builder_page *slots; /* the same as a hash table */
    unsigned slot_bits;
    uint32_t newest_at; /* how many references came before the last page that was added */

    /* Optional: takes the references and ticks so far, which the builder then forgets. */
    void (*drain)(struct builder *builder);
    uint32_t drained, drained_ticks;
};

/* The references so far, with those that were drained. */
static inline uint32_t builder_length(const struct builder *builder)
{
    return builder->drained + builder->trace->length;
}

/* Makes the process with this label the one that the next references belong to. */
const char *builder_set_process(struct builder *builder, struct text label);

/* Finds a page of that process, or adds it with no reference. */
const char *builder_add_page(struct builder *builder, uint64_t number, uint32_t *arrival);

/* Call this after changing the processes in `pages`. */
void builder_rehash(struct builder *builder);

/* Makes room for at least one more reference. */
const char *builder_make_room(struct builder *builder);

/* Adds `count` reads. Their pages are little-endian numbers of 64 bits, `stride` bytes apart. */
const char *builder_add_reads(struct builder *builder, const char *bytes, size_t count,
                              size_t stride);

const char *builder_add_tick(struct builder *builder);

/* Calls `drain` for what is left. */
void builder_drain(struct builder *builder);

/* Gives the pages their compact numbers, and frees the builder's own memory. */
void builder_finish(struct builder *builder);

/* Frees the builder's memory and the trace's. */
void builder_abandon(struct builder *builder);

/* The page's slot, or the empty one where it belongs. */
static inline struct builder_page *builder_slot(const struct builder *builder, uint64_t number,
                                                uint32_t process)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t mixed = number * golden_ratio + process;
    size_t index = (mixed ^ mixed >> 32) * golden_ratio >> (64 - builder->slot_bits);
    struct builder_page *slots = builder->slots;

    while (slots[index].arrival &&
           (slots[index].number != number || slots[index].process != process))
        index = (index + 1) & (((size_t)1 << builder->slot_bits) - 1);
    return &slots[index];
}

/* Adds a reference. Inline, since it runs for every line of a text trace. */
static inline const char *builder_add(struct builder *builder, uint64_t page, bool is_write)
{
    struct trace *trace = builder->trace;
    const char *limit = trace->length == builder->room ? builder_make_room(builder) : NULL;
    uint32_t arrival = builder->slots ? builder_slot(builder, page, builder->process)->arrival : 0;

    if (!limit && !arrival)
        limit = builder_add_page(builder, page, &arrival);
    if (!limit)
        trace->references[trace->length++] = (arrival - 1) << 1 | is_write;
    return limit;
}
