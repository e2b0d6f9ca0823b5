/* Chooses victims when faults can wait for the disk, or some pages must go before the policy's. */
#pragma once

#include "mm/space/space.h"

void victims_set_load_control(bool is_on);

/*
 * Pins or unpins the pages that instructions are waiting for: this fault's, and other threads'.
 * Returns the most that can be pinned. With no `space`, none is.
 */
uint32_t victims_pin(struct space *space, const struct fault *fault, bool pinned);

/* Returns a frame that no policy holds any longer. A spare one is for no fault. */
struct frame *victims_choose(struct space *space, bool is_spare);

/* Takes a frame from its policy, or from among those that wait, so that it can be evicted. */
struct frame *victims_take(struct frame *frame);
