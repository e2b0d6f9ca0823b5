/*
 * A ruler measures how deep a page lies in a policy's LRU queue, in O(log M) and with no walk.
 * LRU-WAR decides without knowing a great depth, so it reserves no memory for that. But a log shows
 * the depth, so whoever keeps one lends the policy a ruler.
 */
#pragma once

#include "mm/policy/policy.h"

/* The bytes that a ruler needs for a queue of up to `frames` pages. */
size_t ruler_size(uint32_t frames);

/*
 * Puts a ruler between a policy that `takes_ruler` and its observer, which still hears of every
 * event. `memory` is ruler_size() bytes, aligned to 8.
 */
void ruler_attach(struct policy *policy, void *memory, uint32_t frames);

/* Takes the ruler out again, and returns its memory; or NULL if the policy has none. */
void *ruler_detach(struct policy *policy);
