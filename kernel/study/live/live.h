/*
 * The live view: the frames drawn on the screen, with faults slowed to a pace that can be followed.
 */
#pragma once

#include "base/types.h"
#include "mm/disk/owner.h"

/* In faults a second; 0 turns the view off. */
void live_set_rate(uint32_t rate);
bool live_is_on(void);

/* Pass on what the owner of the frames hears. */
void live_note_transfer(enum transfer_event event, const struct policy_page *page);

/* Redraws if anything has changed, and pauses if there has been a fault or a first use. */
void live_update(void);
