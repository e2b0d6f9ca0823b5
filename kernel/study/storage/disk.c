/* The clock stands still in the kernel, so all the requests of one trap arrive together. */
#include "kernel/study/storage/disk.h"

#include "kernel/study/timekeeping.h"

struct disk machine_disk;
static uint32_t latency, awaited;

void disk_set_times(uint32_t request_time, uint32_t page_time)
{
    machine_disk.request_time = request_time;
    machine_disk.page_time = page_time;
    machine_disk.ticks_per_second = TICKS_PER_SECOND;
    latency = request_time + page_time;
}

uint32_t disk_latency(void)
{
    return latency;
}

void disk_catch_up(void)
{
    disk_advance(&machine_disk, time_of_machine());
}

/* A page that is being cleaned can be used meanwhile. */
static bool holds_up_its_page(uint32_t ticket)
{
    return latency && ticket && !(ticket & DISK_DEFERRED);
}

bool disk_is_at_work_on(uint32_t ticket)
{
    return holds_up_its_page(ticket) && (ticket > machine_disk.started ||
                                         disk_done_at(&machine_disk, ticket, time_of_machine()));
}

void disk_await(uint32_t ticket)
{
    if (holds_up_its_page(ticket))
        awaited = MAX(awaited, ticket);
}

uint64_t disk_take_wait(void)
{
    uint32_t ticket = awaited;

    if (!latency)
        return 0;
    awaited = 0;
    disk_catch_up();
    return disk_done_at(&machine_disk, ticket, time_of_machine());
}
