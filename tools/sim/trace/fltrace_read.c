/* Reads a binary trace of either version. The second only adds kinds of block. */
#include "tools/sim/trace/fltrace.h"
#include "tools/sim/trace/fltrace_blocks.h"
#include "tools/sim/trace/recording.h"

struct file {
    struct builder *builder;
    struct failure *failure;
    uint32_t version;
    uint32_t listed, used; /* of its pages */
    uint32_t last_listed;  /* how many the last block of pages had */

    /* If several of the file's pages make one of the trace's. */
    uint64_t wanted_size, joined;
    struct part {
        uint32_t page; /* the trace's, in order of arrival */
        bool is_first; /* of that page's parts */
    } * parts;
};

static struct part part_of(const struct file *file, uint32_t index)
{
    return file->parts ? file->parts[index] : (struct part){index, true};
}

/* Each of these reads the words of a block. It returns NULL, or what is wrong. */

static const char damaged[] = "the binary trace is damaged";

static const char *read_name(struct builder *builder, bool is_label, const char *words,
                             size_t count)
{
    struct trace *trace = builder->trace;
    struct names *names = is_label ? &trace->labels : &trace->page_names;
    struct text name = {words, words + strnlen(words, count * WORD)};
    uint32_t next = names->count;

    /* Either all pages have a name, or a process, or none has. */
    if (count != NAME_WORDS || !name_is_valid(name) || (!next && trace->pages) ||
        next == (is_label ? TRACE_MAX_PROCESSES : TRACE_MAX_PAGES))
        return damaged;
    return names_add(names, name) == next ? NULL : damaged;
}

static const char *set_page_size(struct file *file, uint32_t size)
{
    if (!size || file->listed || file->builder->trace->page_names.count)
        return damaged;
    file->joined = trace_pages_to_join(size, file->wanted_size, file->failure);
    file->builder->trace->page_size = size * file->joined;
    return file->joined ? NULL : damaged;
}

static const char *read_page(struct file *file, uint64_t number, uint32_t process)
{
    struct trace *trace = file->builder->trace;
    uint32_t next = trace->pages + 1, arrival;

    if ((process && process >= trace->labels.count) || file->listed == TRACE_MAX_PAGES ||
        (trace->page_names.count && (number >= trace->page_names.count || trace->page_size)))
        return damaged;
    file->builder->process = process;

    const char *limit = builder_add_page(file->builder, number / file->joined, &arrival);
    if (limit)
        return limit;
    if (file->parts)
        file->parts[file->listed] = (struct part){arrival - 1, arrival == next};
    file->listed++;
    return file->parts || arrival == next ? NULL : damaged;
}

static const char *read_pages(struct file *file, const char *words, size_t count)
{
    struct trace *trace = file->builder->trace;
    const char *problem = count % PAGE_WORDS || !count ? damaged : NULL;

    if (!problem && file->version == 1 && !file->listed &&
        recording_starts_with(trace, two_words_at(words, 0))) {
        trace->recording.version = 1;
        problem = set_page_size(file, RECORDING_PAGE_SIZE);
    }
    file->last_listed = count / PAGE_WORDS;
    if (file->joined > 1)
        file->parts = reallocate(file->parts, file->listed + count, sizeof *file->parts);
    for (size_t i = 0; i < count && !problem; i += PAGE_WORDS)
        problem = read_page(file, two_words_at(words, i), word_at(words, i + 2));
    return problem;
}

static const char *read_origins(struct file *file, const char *words, size_t count)
{
    if (count != (size_t)file->last_listed * ORIGIN_WORDS)
        return damaged;
    for (size_t i = 0; i < count; i += ORIGIN_WORDS) {
        struct part part = part_of(file, file->listed - (count - i) / ORIGIN_WORDS);

        if (word_at(words, i) >= SOURCE_SWAP)
            return damaged;
        if (part.is_first)
            recording_set_origin(&file->builder->trace->recording, part.page,
                                 (struct origin){word_at(words, i), word_at(words, i + 1)});
    }
    return NULL;
}

/* The quick way, up to the next tick or new page. Returns how many it took. */
static size_t copy_references(struct file *file, const char *words, size_t count)
{
    struct trace *trace = file->builder->trace;
    uint32_t *copies = trace->references + trace->length, bound = file->used << 1, word;
    size_t most = MIN(count, (size_t)(file->builder->room - trace->length)), taken = 0;

    for (; taken < most && (word = word_at(words, taken)) < bound; taken++)
        copies[taken] = word;
    for (size_t i = 0; file->parts && i < taken; i++)
        copies[i] =
            file->parts[reference_page(copies[i])].page << 1 | reference_is_write(copies[i]);
    trace->length += taken;
    return taken;
}

/* Pages are first used in their order. */
static const char *read_references(struct file *file, const char *words, size_t count)
{
    struct builder *builder = file->builder;
    const char *limit = NULL;

    for (size_t i = 0; i < count && !limit;) {
        uint32_t page = reference_page(word_at(words, i));

        if (word_at(words, i) == TICK) {
            limit = builder_add_tick(builder);
            i++;
            continue;
        }
        if (builder->trace->length == builder->room && (limit = builder_make_room(builder)))
            break;
        if (page >= file->used && (page != file->used || ++file->used > file->listed))
            return damaged;
        i += copy_references(file, words + i * WORD, count - i);
    }
    return limit;
}

static const char *read_recording(struct recording *recording, uint32_t version)
{
    recording->version = version;
    return version >= 1 && version <= RECORDING_VERSION ? NULL : damaged;
}

static const char *read_space(struct recording *recording, const char *words)
{
    return recording->version &&
                   recording_add_references(recording, word_at(words, 2), two_words_at(words, 0))
               ? NULL
               : damaged;
}

static const char *read_end(const struct file *file, uint32_t length)
{
    const struct builder *builder = file->builder;
    const struct trace *trace = builder->trace;
    uint32_t processes = 0; /* they too are first used in their order */

    for (uint32_t i = 0; i < trace->pages; i++) {
        if (builder->pages[i].process > processes)
            return damaged;
        processes += builder->pages[i].process == processes;
    }
    return length == builder_length(builder) && file->used == file->listed &&
                   processes >= trace->labels.count &&
                   (!trace->recording.references || trace->recording.references >= length)
               ? NULL
               : damaged;
}

static const char *read_block(struct file *file, uint32_t tag, const char *words, size_t count)
{
    struct recording *recording = &file->builder->trace->recording;

    switch (tag) {
    case TAG_PROCESS:
    case TAG_NAME:
        return read_name(file->builder, tag == TAG_PROCESS, words, count);
    case TAG_PAGE_SIZE:
        return count == 1 ? set_page_size(file, word_at(words, 0)) : damaged;
    case TAG_PAGES:
        return read_pages(file, words, count);
    case TAG_ORIGINS:
        return read_origins(file, words, count);
    case TAG_REFERENCES:
        return read_references(file, words, count);
    case TAG_RECORDING:
        return count == 1 ? read_recording(recording, word_at(words, 0)) : damaged;
    case TAG_SPACE:
        return count == 3 ? read_space(recording, words) : damaged;
    case TAG_END:
        return count == 1 ? read_end(file, word_at(words, 0)) : damaged;
    default:
        return damaged;
    }
}

/* Leaves the block's bytes in place until the stream is next used. */
static const char *take_block(struct stream *stream)
{
    if (!stream_require(stream, 2 * WORD, "binary"))
        return NULL;

    size_t count = word_at(stream_bytes(stream), 1), size = (count + 4) * WORD;
    if (count <= MAX_WORDS && !stream_require(stream, size, "binary"))
        return NULL;

    const char *block = stream_bytes(stream);
    if (count > MAX_WORDS || checksum(block, count + 2) != two_words_at(block, count + 2)) {
        failure_record(stream->failure, damaged);
        return NULL;
    }
    stream_skip(stream, size);
    return block;
}

static bool read_header(struct file *file, struct stream *stream)
{
    struct trace *trace = file->builder->trace;

    stream_skip(stream, strlen(FLTRACE_MAGIC));
    if (!stream_require(stream, 2 * WORD, "binary"))
        return false;
    file->version = word_at(stream_bytes(stream), 0);
    trace->base = word_at(stream_bytes(stream), 1);
    stream_skip(stream, 2 * WORD);
    if (file->version < 1 || file->version > FLTRACE_VERSION)
        return fail(stream->failure,
                    "a binary trace of version %u, but this Faultline reads up to version %d",
                    file->version, FLTRACE_VERSION);
    return trace->base == 10 || trace->base == 16 || fail(stream->failure, damaged);
}

static bool read_blocks(struct file *file, struct stream *stream)
{
    for (uint32_t tag = 0; tag != TAG_END;) {
        const char *block = take_block(stream);

        if (!block)
            return false;
        tag = word_at(block, 0);

        const char *problem = read_block(file, tag, block + 2 * WORD, word_at(block, 1));
        if (problem)
            return fail(stream->failure, "%s", problem);
    }
    if (stream_peek(stream, 1))
        return fail(stream->failure, "the binary trace goes on after its end");
    return !failed(stream->failure);
}

bool fltrace_read(struct builder *builder, struct stream *stream, uint64_t page_size)
{
    struct file file = {builder, stream->failure, .wanted_size = page_size, .joined = 1};
    bool is_read = read_header(&file, stream) && read_blocks(&file, stream);

    free(file.parts);
    return is_read;
}
