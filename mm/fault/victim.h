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

/* Load control may choose in the policy's place. It may pin `most` more pages while it does. */
typedef struct frame *victim_chooser(struct space *space, uint32_t most);
void victim_set_chooser(victim_chooser *chooser);
