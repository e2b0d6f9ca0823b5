/* libCacheSim's binary traces, in its format oracleGeneral. */
#pragma once

#include "tools/sim/trace/builder.h"
#include "tools/sim/trace/stream.h"

/* The format has no magic number, so the file's name must show it. */
bool oracle_general_is_named(const char *path, struct stream *stream);

bool oracle_general_read(struct builder *builder, struct stream *stream);
