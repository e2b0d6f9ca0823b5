/* Numbers pages in order of arrival while a trace is read, and compactly once all are known. */
#include "tools/sim/trace/builder.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tools/sim/trace/little_endian.h"

#define LARGE_ARRAY ((size_t)4 << 20) /* bytes */

/* Filling a long array costs the host a page fault every 4 KiB, unless it has large pages. */
static void ask_for_large_pages(void *array)
{
    size_t offset = (uintptr_t)array % sysconf(_SC_PAGESIZE), size = malloc_usable_size(array);

    if (size >= LARGE_ARRAY)
        madvise((char *)array - offset, offset + size, MADV_HUGEPAGE);
}

static size_t slot_count(const struct builder *builder)
{
    return builder->slots ? (size_t)1 << builder->slot_bits : 0;
}

/* A small table is kept nearly empty, since each collision costs a mispredicted branch. */
static size_t page_room(const struct builder *builder)
{
    return slot_count(builder) / (builder->slot_bits < 18 ? 16 : 2);
}

void builder_rehash(struct builder *builder)
{
    free(builder->slots);
    builder->slots = allocate((size_t)1 << builder->slot_bits, sizeof *builder->slots);
    ask_for_large_pages(builder->slots);
    for (uint32_t i = 0; i < builder->trace->pages; i++) {
        struct builder_page page = builder->pages[i];

        *builder_slot(builder, page.number, page.process) = page;
    }
}

static void grow_table(struct builder *builder)
{
    builder->slot_bits = builder->slots ? builder->slot_bits + 1 : 10;
    builder_rehash(builder);
    builder->pages = reallocate(builder->pages, page_room(builder), sizeof *builder->pages);
}

const char *builder_set_process(struct builder *builder, struct text label)
{
    builder->process = names_add(&builder->trace->labels, label);
    return builder->process < TRACE_MAX_PROCESSES ? NULL
                                                  : "more than the limit of 65,536 processes";
}

const char *builder_add_page(struct builder *builder, uint64_t number, uint32_t *arrival)
{
    struct trace *trace = builder->trace;

    if (!builder->slots || (trace->pages == page_room(builder) && trace->pages < TRACE_MAX_PAGES))
        grow_table(builder);

    struct builder_page *slot = builder_slot(builder, number, builder->process);
    if (!slot->arrival) {
        if (trace->pages == TRACE_MAX_PAGES)
            return "more than the limit of 16,777,216 distinct pages";
        *slot = (struct builder_page){number, builder->process, trace->pages + 1};
        builder->pages[trace->pages++] = *slot;
        builder->newest_at = builder_length(builder);
    }
    *arrival = slot->arrival;
    return NULL;
}

void builder_drain(struct builder *builder)
{
    struct trace *trace = builder->trace;

    builder->drain(builder);
    builder->drained += trace->length;
    builder->drained_ticks += trace->tick_count;
    builder->room = trace->length = trace->tick_count = 0;
}

const char *builder_make_room(struct builder *builder)
{
    struct trace *trace = builder->trace;

    if (builder->drain && trace->length)
        builder_drain(builder);

    uint32_t most = TRACE_MAX_REFERENCES - builder->drained;
    uint32_t wanted = builder->drain ? BUILDER_BLOCK : trace->length * 2 + 1024;
    if (trace->length == most)
        return "more than the limit of 500,000,000 references";
    builder->room = wanted < most ? wanted : most;
    trace->references = reallocate(trace->references, builder->room, sizeof(uint32_t));
    ask_for_large_pages(trace->references);
    return NULL;
}

const char *builder_add_reads(struct builder *builder, const char *bytes, size_t count,
                              size_t stride)
{
    struct trace *trace = builder->trace;

    while (count > 0) {
        const char *limit = builder_add(builder, two_words_at(bytes, 0), false);

        if (limit)
            return limit;

        /* The quick way, up to the next new page. A copy of the builder can stay in registers. */
        const struct builder copy = *builder;
        uint32_t *references = trace->references + trace->length - 1, arrival;
        size_t room = copy.room - trace->length + 1, most = count < room ? count : room, done = 1;
        for (bytes += stride; done < most; done++, bytes += stride) {
            if (!(arrival = builder_slot(&copy, two_words_at(bytes, 0), copy.process)->arrival))
                break;
            references[done] = (arrival - 1) << 1;
        }
        trace->length += done - 1;
        count -= done;
    }
    return NULL;
}

const char *builder_add_tick(struct builder *builder)
{
    struct trace *trace = builder->trace;

    if (builder->drained_ticks + trace->tick_count == TRACE_MAX_TICKS)
        return "more than the limit of 100,000,000 ticks";
    if (builder->drain && trace->tick_count == BUILDER_BLOCK)
        builder_drain(builder);
    if (trace->tick_count == builder->tick_room) {
        builder->tick_room = builder->tick_room * 2 + 64;
        trace->ticks = reallocate(trace->ticks, builder->tick_room, sizeof *trace->ticks);
    }
    trace->ticks[trace->tick_count++] = trace->length;
    return NULL;
}

static int by_process_and_number(const void *left, const void *right)
{
    const struct builder_page *a = left, *b = right;

    if (a->process != b->process)
        return a->process > b->process ? 1 : -1;
    return (a->number > b->number) - (a->number < b->number);
}

/* Replaces each page's number by the rank of its name. Returns the names, in order of arrival. */
static const char **rank_pages(struct builder *builder)
{
    struct trace *trace = builder->trace;
    const char **names = allocate(trace->pages, sizeof *names);
    uint64_t *ranks = names_rank(&trace->page_names);

    for (uint32_t i = 0; i < trace->pages; i++) {
        names[i] = trace->page_names.list[builder->pages[i].number];
        builder->pages[i].number = ranks[builder->pages[i].number];
    }
    free(ranks);
    return names;
}

/* Gives the next compact number to a page. `before` is the page that got the last, or NULL. */
static uint32_t place_page(struct trace *trace, const struct builder_page *page,
                           const struct builder_page *before)
{
    struct trace_process *process = &trace->processes[page->process];
    bool is_first = !before || before->process != page->process;

    if (before && (is_first || page->number - before->number > 1))
        trace->process_of[trace->span++] = before->process;
    if (is_first)
        process->first_page = trace->span;
    trace->own_numbers[trace->span] = page->number;
    trace->process_of[trace->span] = page->process;
    process->end_page = trace->span + 1;
    return trace->span++;
}

void builder_finish(struct builder *builder)
{
    struct trace *trace = builder->trace;
    struct builder_page *pages = builder->pages;
    size_t most_span = (size_t)trace->pages * 2;
    const char **names = trace->page_names.count ? rank_pages(builder) : NULL;
    uint32_t *compact = allocate(trace->pages, sizeof *compact); /* by arrival */

    free(builder->slots);
    trace->process_count = trace->labels.count ? trace->labels.count : 1;
    trace->processes = allocate(trace->process_count, sizeof *trace->processes);
    for (uint32_t i = 0; i < trace->process_count; i++)
        trace->processes[i].label = trace->labels.count ? trace->labels.list[i] : "";
    trace->own_numbers = allocate(most_span, sizeof *trace->own_numbers);
    trace->process_of = allocate(most_span, sizeof *trace->process_of);
    trace->source_of = allocate(most_span, sizeof *trace->source_of);
    trace->own_names = names ? allocate(most_span, sizeof *trace->own_names) : NULL;

    qsort(pages, trace->pages, sizeof *pages, by_process_and_number);
    for (uint32_t i = 0; i < trace->pages; i++) {
        uint32_t place = pages[i].arrival - 1;

        compact[place] = place_page(trace, &pages[i], i ? &pages[i - 1] : NULL);
        if (names)
            trace->own_names[compact[place]] = names[place];
        if (place < trace->recording.origin_count)
            trace->source_of[compact[place]] = trace->recording.origins[place].source;
    }
    for (uint32_t *next = trace->references, *end = next + trace->length; next < end; next++)
        *next = compact[reference_page(*next)] << 1 | reference_is_write(*next);

    free(compact);
    free(names);
    free(pages);
}

void builder_abandon(struct builder *builder)
{
    free(builder->slots);
    free(builder->pages);
    trace_free(builder->trace);
}
