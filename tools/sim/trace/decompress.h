/* A stream that unpacks the one below it. */
#pragma once

#include "tools/sim/trace/stream.h"

/* Returns `source` itself unless its first bytes are those of gzip, bzip2, xz or zstd. */
struct stream *stream_decompress(struct stream *source);
