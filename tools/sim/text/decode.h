/* A stream that turns the text below it into UTF-8. */
#pragma once

#include "tools/sim/trace/stream.h"

/* Returns `source` itself unless its first bytes are those of UTF-16 or UTF-32. */
struct stream *stream_decode(struct stream *source);
