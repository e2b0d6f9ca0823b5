/* Chooses the page to evict for a fault. That is left to the policy, but for a few pinned pages. */
#pragma once

#include "mm/space/space.h"

/* Returns a frame that no policy holds any longer. */
struct frame *victim_choose(struct space *space, const struct fault *fault);

/*
 * Pins or unpins the first `most` of these pages, if resident. Returns how many of `most` remain.
 */
uint32_t victim_pin(struct space *space, const vaddr_t *pages, uint32_t count, bool pinned,
                    uint32_t most);
