/*
 * A record is 24 bytes, little-endian: a time (4), an object (8), its size (4), and the time of its
 * next use (8). Each object is one page. The last field is often wrong in a trace that was cut or
 * sampled, so opt works out the future for itself.
 */
#include "tools/sim/trace/oracle_general.h"

#define RECORD_SIZE   24
#define OBJECT_OFFSET 4

bool oracle_general_is_named(const char *path, struct stream *stream)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') : path;
    size_t waiting = stream_peek(stream, 100 * RECORD_SIZE);

    /* Text keeps such a name when it is printed from such a trace. */
    return strcasestr(name, "oracleGeneral") && memchr(stream_bytes(stream), '\0', waiting);
}

bool oracle_general_read(struct builder *builder, struct stream *stream)
{
    size_t waiting;

    while ((waiting = stream_peek(stream, RECORD_SIZE)) >= RECORD_SIZE) {
        size_t count = waiting / RECORD_SIZE;
        const char *limit =
            builder_add_reads(builder, stream_bytes(stream) + OBJECT_OFFSET, count, RECORD_SIZE);

        if (limit)
            return fail(stream->failure, "%s", limit);
        stream_skip(stream, count * RECORD_SIZE);
    }
    if (waiting)
        return fail(stream->failure,
                    "%zu bytes follow the last record of 24: the file is truncated, or is not in "
                    "the format oracleGeneral",
                    waiting);
    return !failed(stream->failure);
}
