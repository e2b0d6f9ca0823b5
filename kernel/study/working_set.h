/*
 * Estimates each space's working set: the number of different pages that it has used lately. Time
 * is cut into windows, and load control says when one ends. A page counts once in a window, even
 * if it is evicted and comes back, or if several spaces share it.
 */
#pragma once

#include "kernel/study/state.h"

/* The space used a page that is resident: its accessed bit was found set. */
void working_set_use(struct space *space, struct frame *frame);

/* A fault has brought a page into this frame, for the frame's owner. */
void working_set_arrive(struct frame *frame, bool is_refault);

/* The frame's page is going: to swap if `is_evicted`, or else for good. */
void working_set_leave(struct frame *frame, bool is_evicted);

void working_set_end_window(struct space *space);

/* In pages. */
uint32_t working_set_size(const struct space *space);
