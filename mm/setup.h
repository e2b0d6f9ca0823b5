/* Starts, reconfigures and stops the memory manager as a whole. */
#pragma once

#include "base/text.h"
#include "mm/settings.h"

/*
 * Divides boot memory between the RAM disk and the frame allocator, leaving room for `frames`.
 * If that cannot be done, `error` says what would fit.
 */
bool paging_init(uint32_t frames, uint32_t swap_pages, struct text *error);

/*
 * Applies settings, evicting pages if the frames shrink. The policy starts again if `restart` is
 * set; it must be if anything but the number of frames has changed.
 */
bool paging_configure(const struct paging_settings *settings, bool restart, struct text *error);

/* The most frames that could be given to user pages now. */
uint32_t paging_max_frames(void);

/* Remembers what the kernel holds for good. Call just before the first paging_configure(). */
void paging_note_baseline(void);

/* When every space is gone: panics if a frame or a slot was not given back. */
void paging_audit(void);
