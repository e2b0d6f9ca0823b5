/*
 * The queue is served in order, so a request ends when the queue is empty, less the work that is
 * behind it. Idle time is given to the deferred requests afterwards, when the clock is next read.
 */
#include "mm/disk/queue.h"

#define MILLION 1000000u

static uint64_t cost_of(const struct disk *disk, uint32_t pages)
{
    return disk->request_time + (uint64_t)pages * disk->page_time;
}

static uint64_t work_up_to(const struct disk *disk, uint32_t ticket)
{
    uint32_t age = disk->added - ticket;

    if (age < DISK_REMEMBERED)
        return disk->work[ticket % DISK_REMEMBERED];
    return disk->work[(disk->added + 1) % DISK_REMEMBERED] -
           (age - DISK_REMEMBERED + 1) * cost_of(disk, 1);
}

static uint32_t append(struct disk *disk, uint64_t microseconds)
{
    uint64_t work = work_up_to(disk, disk->added) + microseconds;

    disk->work[++disk->added % DISK_REMEMBERED] = work;
    return disk->added;
}

uint32_t disk_add(struct disk *disk, uint32_t pages)
{
    disk->requests++;
    return append(disk, cost_of(disk, pages));
}

static struct deferred_request *deferred_at(struct disk *disk, uint32_t number)
{
    return &disk->deferred[number % DISK_MAX_DEFERRED];
}

uint32_t disk_hurry(struct disk *disk, uint32_t deferred_ticket)
{
    uint32_t number = deferred_ticket & ~DISK_DEFERRED;
    struct deferred_request *request = deferred_at(disk, number);

    if (((disk->deferred_end - number) & ~DISK_DEFERRED) > DISK_MAX_DEFERRED)
        return 0;
    if (request->done_at) /* a request of no work ends as soon as the one in progress does */
        return request->done_at > disk->now ? append(disk, 0) : 0;
    if (!request->ticket)
        request->ticket = append(disk, cost_of(disk, request->pages));
    return request->ticket;
}

/* If the disk is never idle, the oldest joins the queue to make room. */
uint32_t disk_defer(struct disk *disk, uint32_t pages)
{
    if (disk->deferred_end - disk->first_deferred == DISK_MAX_DEFERRED)
        disk_hurry(disk, disk->first_deferred++ | DISK_DEFERRED);
    disk->requests++;
    *deferred_at(disk, disk->deferred_end) = (struct deferred_request){.pages = pages};
    return disk->deferred_end++ | DISK_DEFERRED;
}

/* A request is no whole number of ticks. What is left over is charged to the next. */
static void keep_busy(struct disk *disk, uint64_t from, uint64_t microseconds)
{
    if (disk->empty_at <= from) {
        disk->empty_at = from;
        disk->finished = disk->started;
    }
    disk->tick_millionths += microseconds % MILLION * disk->ticks_per_second;
    disk->empty_at +=
        disk->tick_millionths / MILLION + microseconds / MILLION * disk->ticks_per_second;
    disk->tick_millionths %= MILLION;
}

/* A request that has begun is finished, even if a more urgent one arrives meanwhile. */
static void use_idle_time(struct disk *disk, uint64_t until)
{
    while (disk->first_deferred != disk->deferred_end && disk->empty_at < until &&
           disk->now < until) {
        struct deferred_request *request = deferred_at(disk, disk->first_deferred++);

        if (request->ticket)
            continue;
        keep_busy(disk, disk->now, cost_of(disk, request->pages));
        disk->finished = disk->started;
        request->done_at = disk->empty_at + !disk->empty_at;
    }
}

void disk_advance(struct disk *disk, uint64_t now)
{
    uint64_t work = work_up_to(disk, disk->added);

    use_idle_time(disk, now);
    disk->now = now;
    if (disk->started == disk->added)
        return;
    keep_busy(disk, now, work - disk->started_work);
    disk->started = disk->added;
    disk->started_work = work;
}

static uint64_t ticks_rounded_up(const struct disk *disk, uint64_t microseconds)
{
    return microseconds / MILLION * disk->ticks_per_second +
           (microseconds % MILLION * disk->ticks_per_second + MILLION - 1) / MILLION;
}

uint64_t disk_done_at(const struct disk *disk, uint32_t ticket, uint64_t now)
{
    if (ticket <= disk->finished)
        return 0;

    uint64_t behind_it = ticks_rounded_up(disk, disk->started_work - work_up_to(disk, ticket));
    return disk->empty_at > now + behind_it ? disk->empty_at - behind_it : 0;
}
