/* Exact LRU at many sizes in one pass over the trace, with every counter of a run at each size. */
#pragma once

#include "tools/sim/engine/result.h"

/* Whether this run's result is a point of the curve. */
bool lru_curve_covers(const struct run *run);

/*
 * The curve does not call mm/policy/lru.c, which students rewrite in a lab. This tries that file on
 * the start of the trace, so that a policy which is not LRU gets its own counts.
 */
bool lru_curve_is_faithful(const struct trace *trace, struct run run);

/* A result for each of the sizes, which may come in any order. The caller frees the array. */
struct result *lru_curve(const struct scenario *scenario, const uint32_t *sizes, size_t count);
