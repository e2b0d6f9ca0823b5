/* The buffering that all streams share, and the stream at the bottom: a file. */
#include "tools/sim/trace/stream.h"

#include <errno.h>
#include <string.h>

/* A producer is never offered less, so a whole character always fits. */
#define LEAST_ROOM ((size_t)64 * 1024)

struct stream *stream_on(struct stream *source, stream_producer *produce,
                         void (*release)(struct stream *stream), void *state)
{
    struct stream *stream = allocate(1, sizeof *stream);

    *stream = (struct stream){produce, release, state, source, .size = LEAST_ROOM};
    stream->failure = source ? source->failure : NULL;
    stream->buffer = allocate(stream->size, 1);
    return stream;
}

static size_t read_file(struct stream *stream, char *bytes, size_t room)
{
    size_t count = fread(bytes, 1, room, stream->state);

    if (ferror(stream->state))
        failure_record(stream->failure, "%s", strerror(errno));
    return count;
}

struct stream *stream_from_file(FILE *file, struct failure *failure)
{
    struct stream *stream = stream_on(NULL, read_file, NULL, file);

    stream->failure = failure;
    return stream;
}

void stream_close(struct stream *stream)
{
    while (stream) {
        struct stream *source = stream->source;

        if (stream->release)
            stream->release(stream);
        free(stream->buffer);
        free(stream);
        stream = source;
    }
}

size_t stream_peek(struct stream *stream, size_t wanted)
{
    size_t waiting = stream->end - stream->start;

    if (waiting >= wanted || stream->ended)
        return waiting;

    memmove(stream->buffer, stream_bytes(stream), waiting);
    stream->start = 0;
    stream->end = waiting;
    if (stream->size < wanted + LEAST_ROOM) {
        stream->size = wanted + LEAST_ROOM;
        stream->buffer = reallocate(stream->buffer, stream->size, 1);
    }
    while (stream->end < wanted && !stream->ended) {
        size_t count = stream->produce(stream, stream->buffer + stream->end, LEAST_ROOM);

        stream->end += count;
        stream->ended = count == 0 || failed(stream->failure);
    }
    return stream->end;
}

bool stream_starts_with(struct stream *stream, const char *bytes, size_t length)
{
    return stream_peek(stream, length) >= length && !memcmp(stream_bytes(stream), bytes, length);
}
