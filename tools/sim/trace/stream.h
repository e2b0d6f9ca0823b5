/*
 * A source of bytes that can be looked at before it is consumed. Streams stack: a file, then
 * perhaps a decompressor, then perhaps a decoder of UTF-16. None seeks, so pipes work too.
 */
#pragma once

#include <stdio.h>

#include "tools/sim/common/failure.h"

struct stream {
    /* Produces up to `room` bytes and returns how many; 0 at the end, or on a failure. */
    size_t (*produce)(struct stream *stream, char *bytes, size_t room);
    void (*release)(struct stream *stream); /* optional: frees what `state` points to */
    void *state;
    struct stream *source; /* the stream below, if any */
    struct failure *failure;

    char *buffer;
    size_t size, start, end; /* the bytes from `start` to `end` are waiting */
    bool ended;
};

struct stream *stream_from_file(FILE *file, struct failure *failure);

/* A stream on top of `source`, which it owns from now on. The caller fills in its operations. */
struct stream *stream_on(struct stream *source);

/* Frees the whole stack. The file stays open. */
void stream_close(struct stream *stream);

/* Makes `wanted` bytes wait, unless the stream ends first. Returns how many wait, maybe more. */
size_t stream_peek(struct stream *stream, size_t wanted);

bool stream_starts_with(struct stream *stream, const char *bytes, size_t length);

static inline char *stream_bytes(const struct stream *stream)
{
    return stream->buffer + stream->start;
}

static inline void stream_skip(struct stream *stream, size_t count)
{
    stream->start += count;
}

/* Each of these returns `source` itself if its first bytes show that there is nothing to do. */
struct stream *stream_decompress(struct stream *source); /* gzip, bzip2, xz or zstd */
struct stream *stream_decode(struct stream *source);     /* UTF-16 or UTF-32, to UTF-8 */
