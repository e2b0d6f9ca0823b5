/* Writes and reads binary traces. All that follows the magic number is little-endian words. */
#include "tools/sim/trace/fltrace.h"

#include "tools/sim/trace/little_endian.h"

#define TAG(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)

enum tag {
    TAG_PROCESS = TAG('P', 'R', 'O', 'C'),
    TAG_NAME = TAG('N', 'A', 'M', 'E'),
    TAG_PAGES = TAG('P', 'A', 'G', 'E'),
    TAG_REFERENCES = TAG('R', 'E', 'F', 'S'),
    TAG_END = TAG('D', 'O', 'N', 'E'),
};

#define MAX_WORDS  (1u << 20) /* in a block */
#define NAME_WORDS ((TRACE_MAX_NAME + 1) / WORD)
#define PAGE_WORDS 3 /* the halves of its number, and its process */
#define TICK       UINT32_MAX

/* Fletcher's: the sum of the running sums, so that the order of the words counts too. */
static uint64_t checksum(const char *bytes, size_t words)
{
    uint64_t sum = 0, sum_of_sums = 0;

    for (size_t i = 0; i < words; i++)
        sum_of_sums += sum += word_at(bytes, i);
    return sum_of_sums;
}

/* A block that is being written: its tag, its count of words, and then the words. */
struct block {
    uint32_t *words;
    size_t length;
};

static struct block start_block(enum tag tag, size_t count)
{
    struct block block = {allocate(count + 2, WORD), 2};

    block.words[0] = htole32(tag);
    block.words[1] = htole32(count);
    return block;
}

static void add_word(struct block *block, uint32_t word)
{
    block->words[block->length++] = htole32(word);
}

static void end_block(struct fltrace_writer *writer, struct block block)
{
    uint64_t sum = htole64(checksum((const char *)block.words, block.length));

    writer->write(block.words, block.length * WORD);
    writer->write(&sum, sizeof sum);
    free(block.words);
}

static void write_names(struct fltrace_writer *writer, enum tag tag, const struct names *names,
                        uint32_t *written)
{
    for (; *written < names->count; ++*written) {
        struct block block = start_block(tag, NAME_WORDS);

        memcpy(block.words + block.length, names->list[*written], strlen(names->list[*written]));
        block.length += NAME_WORDS;
        end_block(writer, block);
    }
}

static void write_pages(struct fltrace_writer *writer, const struct builder *builder)
{
    while (writer->pages < builder->trace->pages) {
        uint32_t left = builder->trace->pages - writer->pages;
        uint32_t count = left < BUILDER_BLOCK ? left : BUILDER_BLOCK;
        struct block block = start_block(TAG_PAGES, (size_t)count * PAGE_WORDS);

        while (count--) {
            const struct builder_page *page = &builder->pages[writer->pages++];

            add_word(&block, page->number);
            add_word(&block, page->number >> 32);
            add_word(&block, page->process);
        }
        end_block(writer, block);
    }
}

void fltrace_write(struct fltrace_writer *writer, const struct builder *builder)
{
    const struct trace *trace = builder->trace;

    if (!writer->has_started) {
        uint32_t header[] = {htole32(FLTRACE_VERSION), htole32(trace->base)};

        writer->write(FLTRACE_MAGIC, strlen(FLTRACE_MAGIC));
        writer->write(header, sizeof header);
        writer->has_started = true;
    }
    write_names(writer, TAG_PROCESS, &trace->labels, &writer->labels);
    write_names(writer, TAG_NAME, &trace->page_names, &writer->names);
    write_pages(writer, builder);

    struct block block = start_block(TAG_REFERENCES, trace->length + trace->tick_count);
    for (uint32_t i = 0, tick = 0; i <= trace->length; i++) {
        for (; tick < trace->tick_count && trace->ticks[tick] == i; tick++)
            add_word(&block, TICK);
        if (i < trace->length)
            add_word(&block, trace->references[i]);
    }
    end_block(writer, block);
}

void fltrace_write_end(struct fltrace_writer *writer, const struct builder *builder)
{
    struct block block = start_block(TAG_END, 1);

    add_word(&block, builder->drained);
    end_block(writer, block);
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

static const char *read_pages(struct builder *builder, const char *words, size_t count)
{
    struct trace *trace = builder->trace;

    if (count % PAGE_WORDS)
        return damaged;
    for (size_t i = 0; i < count; i += PAGE_WORDS) {
        uint64_t number = two_words_at(words, i);
        uint32_t next = trace->pages + 1, arrival;

        builder->process = word_at(words, i + 2);
        if ((builder->process && builder->process >= trace->labels.count) ||
            (trace->page_names.count && number >= trace->page_names.count))
            return damaged;

        const char *limit = builder_add_page(builder, number, &arrival);
        if (limit || arrival != next)
            return limit ? limit : damaged;
    }
    return NULL;
}

/* Pages are first used in their order. `used` counts those that have been. */
static const char *read_references(struct builder *builder, const char *words, size_t count,
                                   uint32_t *used)
{
    struct trace *trace = builder->trace;
    const char *limit = NULL;

    for (size_t i = 0; i < count && !limit;) {
        if (word_at(words, i) == TICK) {
            limit = builder_add_tick(builder);
            i++;
            continue;
        }
        if (trace->length == builder->room && (limit = builder_make_room(builder)))
            break;
        if (reference_page(word_at(words, i)) >= *used &&
            (reference_page(word_at(words, i)) != *used || ++*used > trace->pages))
            return damaged;

        /* The quick way, up to the next tick or new page. */
        uint32_t *next = trace->references + trace->length, bound = *used << 1, word;
        size_t room = builder->room - trace->length, end = count - i < room ? count : i + room;
        for (; i < end && (word = word_at(words, i)) < bound; i++)
            *next++ = word;
        trace->length = next - trace->references;
    }
    return limit;
}

static const char *read_end(const struct builder *builder, const char *words, size_t count,
                            uint32_t used)
{
    const struct trace *trace = builder->trace;
    uint32_t processes = 0; /* they too are first used in their order */

    for (uint32_t i = 0; i < trace->pages; i++) {
        if (builder->pages[i].process > processes)
            return damaged;
        processes += builder->pages[i].process == processes;
    }
    return count == 1 && word_at(words, 0) == builder->drained + trace->length &&
                   used == trace->pages && processes >= trace->labels.count
               ? NULL
               : damaged;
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

static bool read_header(struct builder *builder, struct stream *stream)
{
    stream_skip(stream, strlen(FLTRACE_MAGIC));
    if (!stream_require(stream, 2 * WORD, "binary"))
        return false;

    uint32_t version = word_at(stream_bytes(stream), 0);
    builder->trace->base = word_at(stream_bytes(stream), 1);
    stream_skip(stream, 2 * WORD);
    if (version != FLTRACE_VERSION)
        return fail(stream->failure,
                    "a binary trace of version %u, but this Faultline reads version %d only",
                    version, FLTRACE_VERSION);
    return builder->trace->base == 10 || builder->trace->base == 16 ||
           fail(stream->failure, damaged);
}

bool fltrace_read(struct builder *builder, struct stream *stream)
{
    uint32_t tag = 0, used = 0;

    if (!read_header(builder, stream))
        return false;
    while (tag != TAG_END) {
        const char *block = take_block(stream), *problem = damaged;

        if (!block)
            return false;
        tag = word_at(block, 0);

        const char *words = block + 2 * WORD;
        size_t count = word_at(block, 1);
        if (tag == TAG_PROCESS || tag == TAG_NAME)
            problem = read_name(builder, tag == TAG_PROCESS, words, count);
        else if (tag == TAG_PAGES)
            problem = read_pages(builder, words, count);
        else if (tag == TAG_REFERENCES)
            problem = read_references(builder, words, count, &used);
        else if (tag == TAG_END)
            problem = read_end(builder, words, count, used);
        if (problem)
            return fail(stream->failure, "%s", problem);
    }
    if (stream_peek(stream, 1))
        return fail(stream->failure, "the binary trace goes on after its end");
    return !failed(stream->failure);
}
