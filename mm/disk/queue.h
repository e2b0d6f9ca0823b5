/*
 * A disk's queue, for the kernel and the simulator. The disk serves one request after another. A
 * request of n pages takes a fixed time, and a further time for each page. Only time is kept here:
 * the owner of the frames moves the bytes itself, at once.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define DISK_REMEMBERED   256 /* requests whose sizes are kept; older ones count as one page */
#define DISK_MAX_DEFERRED 64

/*
 * A ticket names a request, and 0 names none. Of two tickets from disk_add(), the higher is served
 * later. Those from disk_defer() have this bit.
 */
#define DISK_DEFERRED 0x80000000u

struct deferred_request {
    uint32_t pages;
    uint32_t ticket;  /* once somebody has needed it, and it has joined the queue */
    uint64_t done_at; /* or once the disk has begun it while idle */
};

/* Set the first three fields, and leave the others as zeros. Times are in the owner's ticks. */
struct disk {
    uint32_t request_time, page_time; /* in microseconds */
    uint32_t ticks_per_second;
    uint64_t requests; /* a counter, which the owner may reset */

    uint32_t added, started, finished; /* tickets; those after `started` have no time yet */
    uint64_t work[DISK_REMEMBERED];    /* by ticket: the microseconds of all up to that one */
    uint64_t started_work;             /* the same for `started` */
    uint64_t now, empty_at,
        tick_millionths; /* the last is the part of a tick still to be charged */

    struct deferred_request deferred[DISK_MAX_DEFERRED];
    uint32_t first_deferred, deferred_end; /* those before the first have begun, or have tickets */
};

/* Adds a request at the end of the queue. It gets its time at the next disk_advance(). */
uint32_t disk_add(struct disk *disk, uint32_t pages);

/* Adds one that waits until the disk has nothing else to do. */
uint32_t disk_defer(struct disk *disk, uint32_t pages);

/* The tickets that those two will give next. */
static inline uint32_t disk_next(const struct disk *disk)
{
    return disk->added + 1;
}

static inline uint32_t disk_next_deferred(const struct disk *disk)
{
    return disk->deferred_end | DISK_DEFERRED;
}

/* Somebody needs a deferred request now. Returns the ticket to wait for, or 0 if it is done. */
uint32_t disk_hurry(struct disk *disk, uint32_t deferred_ticket);

/* The clock has reached `now`, and the requests that were added since the last call arrive. */
void disk_advance(struct disk *disk, uint64_t now);

/* When a request from disk_add() that has its time will end; or 0 if it has ended by `now`. */
uint64_t disk_done_at(const struct disk *disk, uint32_t ticket, uint64_t now);
