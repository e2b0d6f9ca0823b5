/*
 * Faultline's binary traces, which docs/trace-files.md describes. A file is a header and then
 * blocks, so it can be written as the references come, with no seeking and in little memory.
 */
#pragma once

#include "tools/sim/trace/builder.h"
#include "tools/sim/trace/stream.h"

#define FLTRACE_MAGIC   "\211FLTRACE"
#define FLTRACE_VERSION 2

/* The stream starts with FLTRACE_MAGIC. Pages of a known size are joined to `page_size`, if given.
 */
bool fltrace_read(struct builder *builder, struct stream *stream, uint64_t page_size);

/* All zeros but for `write` is a writer that has written nothing. */
struct fltrace_writer {
    void (*write)(const void *bytes, size_t count);
    bool has_started;
    uint32_t labels, names, pages; /* how many of each it has written */
};

/* Writes what a builder is about to forget, with the pages and names that are new in it. */
void fltrace_write(struct fltrace_writer *writer, const struct builder *builder);

/* Ends the file, after the builder's last drain. */
void fltrace_write_end(struct fltrace_writer *writer, const struct builder *builder);
