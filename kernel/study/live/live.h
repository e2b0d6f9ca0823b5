/*
 * The live view: the frames drawn on the screen, with faults slowed to a pace that can be followed.
 */
#pragma once

#include "base/types.h"

/* In faults a second; 0 turns the view off. */
void live_set_rate(uint32_t rate);
bool live_is_on(void);

/* Redraws if anything has changed, and pauses if there has been a fault. */
void live_update(void);
