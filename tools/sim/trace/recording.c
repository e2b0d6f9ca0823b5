/* Keeps what a recording says of itself, and turns its spaces into processes. */
#include "tools/sim/trace/recording.h"

#define SPACE_SHIFT     32
#define FIRST_SHARED_ID 0x80000000u /* FIRST_OBJECT_ID in the kernel */
#define FIRST_STACK_TOP 0x1c0000000u
#define ARGUMENTS_SIZE  0x40000u /* at most */

const char *const source_names[SOURCE_SWAP] = {"zeros", "file", "copy"};

void recording_set_origin(struct recording *recording, uint32_t page, struct origin origin)
{
    uint32_t old = recording->origin_count;

    if (page >= old) {
        recording->origin_count = 2 * page + 1;
        recording->origins = reallocate(recording->origins, 2 * page + 1, sizeof origin);
        memset(recording->origins + old, 0, (recording->origin_count - old) * sizeof origin);
    }
    recording->origins[page] = origin;
}

struct origin recording_origin(const struct recording *recording, uint32_t page)
{
    return page < recording->origin_count ? recording->origins[page] : (struct origin){0};
}

static uint32_t index_of_space(struct recording *recording, uint32_t space)
{
    uint32_t count = recording->spaces.count;
    char id[16];

    snprintf(id, sizeof id, "%u", space);

    uint32_t index = names_add(&recording->spaces, text_of(id));
    if (index == count) {
        recording->space_references =
            reallocate(recording->space_references, recording->spaces.slot_count, sizeof(uint64_t));
        recording->space_references[index] = 0;
    }
    return index;
}

bool recording_add_references(struct recording *recording, uint32_t space, uint64_t count)
{
    uint32_t index = index_of_space(recording, space);

    recording->space_references[index] += count;
    return !__builtin_add_overflow(recording->references, count, &recording->references);
}

bool recording_starts_with(const struct trace *trace, uint64_t page)
{
    uint64_t size = trace->page_size ? trace->page_size : RECORDING_PAGE_SIZE;

    return trace->base == 16 && !trace->labels.count && page <= (FIRST_STACK_TOP - 1) / size &&
           page >= (FIRST_STACK_TOP - ARGUMENTS_SIZE) / size;
}

/* As in the kernel, a page that spaces share is charged to the one that brought it in. */
static uint32_t space_of(const struct builder *builder, uint32_t page)
{
    const struct trace *trace = builder->trace;
    uint32_t told = recording_origin(&trace->recording, page).space;
    uint64_t in_name = builder->pages[page].number * trace->page_size >> SPACE_SHIFT;

    return told ? told : in_name < FIRST_SHARED_ID ? in_name : 1;
}

const char *recording_make_processes(struct builder *builder)
{
    struct trace *trace = builder->trace;
    struct recording *recording = &trace->recording;
    bool has_several = false;

    if (recording->version < 2 || trace->labels.count)
        return NULL;
    for (uint32_t page = 1; page < trace->pages && !has_several; page++)
        has_several = space_of(builder, page) != space_of(builder, 0);
    if (!has_several)
        return NULL;

    recording->process_references = allocate(TRACE_MAX_PROCESSES, sizeof(uint64_t));
    for (uint32_t page = 0; page < trace->pages; page++) {
        uint32_t index = index_of_space(recording, space_of(builder, page));
        const char *limit = builder_set_process(builder, text_of(recording->spaces.list[index]));

        if (limit)
            return limit;
        builder->pages[page].process = builder->process;
        recording->process_references[builder->process] = recording->space_references[index];
    }
    /* A space that ran only in pages that it shared, as between fork and exec, is no process. */
    recording->process_references[0] = recording->references;
    for (uint32_t i = 1; i < trace->labels.count; i++)
        recording->process_references[0] -= recording->process_references[i];
    builder_rehash(builder);
    return NULL;
}
