/* With one queue and one cost, the time at which the queue is empty says when each page is done. */
#include "kernel/study/disk.h"

#include "kernel/dev/timer.h"
#include "kernel/study/timekeeping.h"
#include "kernel/study/transfers.h"

static uint32_t latency;
static uint32_t last_queued; /* the number of a transfer */
static uint64_t empty_at;

/* A latency is no whole number of ticks. What is left over, in millionths, is charged later. */
static uint64_t tick_millionths;

void disk_set_latency(uint32_t microseconds)
{
    if (microseconds == latency)
        return;
    latency = microseconds;
    last_queued = transfers_made();
}

uint32_t disk_latency(void)
{
    return latency;
}

static void queue_new_transfers(void)
{
    uint64_t microseconds = (uint64_t)(transfers_made() - last_queued) * latency;

    last_queued = transfers_made();
    tick_millionths += microseconds % MICROSECONDS_PER_SECOND * TICKS_PER_SECOND;
    empty_at = MAX(empty_at, time_of_machine()) + tick_millionths / MICROSECONDS_PER_SECOND +
               microseconds / MICROSECONDS_PER_SECOND * TICKS_PER_SECOND;
    tick_millionths %= MICROSECONDS_PER_SECOND;
}

/* For a transfer that is in the queue. Returns 0 if it is done. */
static uint64_t done_at(uint32_t transfer)
{
    uint64_t behind_it = timer_ticks_from((uint64_t)(last_queued - transfer) * latency);

    return empty_at > time_of_machine() + behind_it ? empty_at - behind_it : 0;
}

bool disk_is_at_work_on(uint32_t transfer)
{
    return latency && transfer && (transfer > last_queued || done_at(transfer));
}

uint64_t disk_take_wait(void)
{
    uint32_t awaited = latency ? transfers_take_awaited() : 0;

    if (!awaited)
        return 0;
    if (transfers_made() != last_queued)
        queue_new_transfers();
    return done_at(awaited);
}
