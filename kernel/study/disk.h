/*
 * A disk that takes time. It serves one page after another, each in the same time. The bytes have
 * moved already when a fault ends; the process then waits on its way out of the kernel.
 */
#pragma once

#include "base/types.h"

/* 0, the default, is a disk for which nobody waits. */
void disk_set_latency(uint32_t microseconds);
uint32_t disk_latency(void);

/* Whether a transfer, by its number, has yet to end. */
bool disk_is_at_work_on(uint32_t transfer);

/*
 * Puts the latest transfers in the queue. Returns when those that the running thread needs will
 * be done, by time_of_machine(); or 0 if they are done.
 */
uint64_t disk_take_wait(void);
