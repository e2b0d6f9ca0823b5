/* Reads a trace of any kind: text or binary, compressed or not. */
#pragma once

#include "tools/sim/text/syntax/format.h"
#include "tools/sim/trace/builder.h"

/* Leaves the builder unfinished. The file's `name` can show its format, and may be empty. */
bool load_file(struct builder *builder, FILE *file, const char *name,
               const struct trace_options *options, struct failure *failure);

/* The same for a path, or "-" for standard input. A failure names the file. */
bool load_path(struct builder *builder, const char *path, const struct trace_options *options,
               struct failure *failure);

/* The same for references that the user typed, such as "1 2 3w 1". */
bool load_typed(struct builder *builder, const char *text, const struct trace_options *options,
                struct failure *failure);
