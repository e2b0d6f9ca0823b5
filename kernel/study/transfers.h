/*
 * Numbers the pages that are read or written, in the order in which a disk would take them. The
 * bytes move at once. kernel/study/disk.c turns the numbers into times, and makes processes wait.
 */
#pragma once

#include "mm/physical/frame.h"

/* The number of the latest transfer; they count from 1. */
uint32_t transfers_made(void);

/* Call this before the counters are set to zero, so that the numbers go on rising. */
void transfers_carry_over(void);

/*
 * The running process is about to use a frame. If transfers were made since the last call, they
 * were made to fill this frame, and whoever uses it must wait for them.
 */
void transfers_use_frame(struct frame *frame);

/* The transfer that the running process must wait for, or 0. It is reported once. */
uint32_t transfers_take_awaited(void);
