/*
 * The form in which the kernel's replay program reads a trace: little-endian 32-bit words.
 * They are the magic number, the span, the count of references, and the references of trace.h.
 */
#pragma once

#include "tools/sim/trace/builder.h"
#include "tools/sim/trace/stream.h"

#define PACKED_MAGIC "FLPK"

void packed_write(const struct trace *trace, const char *path);

/* The stream starts with PACKED_MAGIC. */
bool packed_read(struct builder *builder, struct stream *stream);
