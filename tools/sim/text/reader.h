/* Reads a trace that is text. */
#pragma once

#include "tools/sim/text/syntax/format.h"
#include "tools/sim/trace/builder.h"
#include "tools/sim/trace/stream.h"

/* Adds the stream's references to the builder, and leaves a summary in its trace. */
bool reader_read(struct builder *builder, struct stream *stream,
                 const struct trace_options *options);
