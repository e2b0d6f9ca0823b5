/*
 * A disk that takes time: mm/disk/queue.c, on the machine's clock. The bytes have moved already
 * when a fault ends; the thread then waits on its way out of the kernel.
 */
#pragma once

#include "base/types.h"
#include "mm/disk/queue.h"

extern struct disk machine_disk;

/* In microseconds. With both at 0, the default, nobody waits. */
void disk_set_times(uint32_t request_time, uint32_t page_time);

/* The time for a request of one page. */
uint32_t disk_latency(void);

/* Lets the disk use the time that has passed. */
void disk_catch_up(void);

/* Whether the read or write that fills a frame, by its ticket, has yet to end. */
bool disk_is_at_work_on(uint32_t ticket);

/* The running thread cannot go back to its program before such a request ends. */
void disk_await(uint32_t ticket);

/* When those that the running thread awaits will be done, by time_of_machine(); or 0 if they are.
 */
uint64_t disk_take_wait(void);
