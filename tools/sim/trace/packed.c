/* Writes and reads packed traces. */
#include "tools/sim/trace/packed.h"

#include "tools/sim/trace/little_endian.h"

static void write_word(FILE *file, uint32_t word)
{
    word = htole32(word);
    fwrite_unlocked(&word, sizeof word, 1, file);
}

void packed_write(const struct trace *trace, const char *path)
{
    FILE *file = open_output(path);

    fputs(PACKED_MAGIC, file);
    write_word(file, trace->span);
    write_word(file, trace->length);
    for (uint32_t i = 0; i < trace->length; i++)
        write_word(file, trace->references[i]);
    close_output(file, path);
}

static bool read_word(struct stream *stream, uint32_t *word)
{
    if (!stream_require(stream, WORD, "packed"))
        return false;
    *word = word_at(stream_bytes(stream), 0);
    stream_skip(stream, WORD);
    return true;
}

bool packed_read(struct builder *builder, struct stream *stream)
{
    uint32_t span, length, reference;

    stream_skip(stream, strlen(PACKED_MAGIC));
    if (!read_word(stream, &span) || !read_word(stream, &length))
        return false;
    for (uint32_t i = 0; i < length; i++) {
        if (!read_word(stream, &reference))
            return false;
        if (reference_page(reference) >= span)
            return fail(stream->failure, "the packed trace is damaged at reference %u", i + 1);

        const char *limit =
            builder_add(builder, reference_page(reference), reference_is_write(reference));
        if (limit)
            return fail(stream->failure, "%s", limit);
    }
    if (stream_peek(stream, 1))
        return fail(stream->failure, "the packed trace goes on after its %u references", length);
    return !failed(stream->failure);
}
