/*
 * A source of bytes that can be looked at before it is consumed. Streams stack: a file, then
 * perhaps a decompressor, then perhaps a decoder of UTF-16. None seeks, so pipes work too.
 */
#pragma once

#include "tools/sim/common/failure.h"

struct stream;

/* Produces up to `room` bytes and returns how many; 0 at the end, or on a failure. */
typedef size_t stream_producer(struct stream *stream, char *bytes, size_t room);

struct stream {
    stream_producer *produce;
    void (*release)(struct stream *stream); /* optional: frees what `state` points to */
    void *state;
    struct stream *source; /* the stream below, if any */
    struct failure *failure;

    char *buffer;
    size_t size, start, end; /* the bytes from `start` to `end` are waiting */
    bool ended;
};

struct stream *stream_from_file(FILE *file, struct failure *failure);

/* A stream with these operations on top of `source`, which it owns from now on. */
struct stream *stream_on(struct stream *source, stream_producer *produce,
                         void (*release)(struct stream *stream), void *state);

/* Frees the whole stack. The file stays open. */
void stream_close(struct stream *stream);

/* Makes `wanted` bytes wait, unless the stream ends first. Returns how many wait, maybe more. */
size_t stream_peek(struct stream *stream, size_t wanted);

bool stream_starts_with(struct stream *stream, const char *bytes, size_t length);

/* Makes `count` bytes wait, or fails and says that the trace, of this kind, is cut short. */
static inline bool stream_require(struct stream *stream, size_t count, const char *kind)
{
    return stream_peek(stream, count) >= count ||
           fail(stream->failure, "the %s trace ends early: the file is truncated", kind);
}

static inline char *stream_bytes(const struct stream *stream)
{
    return stream->buffer + stream->start;
}

static inline void stream_skip(struct stream *stream, size_t count)
{
    stream->start += count;
}
