/* Takes its numbers from the counters, so the disk's time is for exactly the pages counted. */
#include "kernel/study/transfers.h"

#include "mm/counters.h"

static uint32_t carried_over;
static uint32_t claimed; /* those up to here have someone to wait for them */
static uint32_t awaited;

uint32_t transfers_made(void)
{
    const uint64_t *count = total_counters.of;

    return carried_over + count[COUNT_SWAP_INS] + count[COUNT_FILE_READS] + count[COUNT_WRITEBACKS];
}

void transfers_carry_over(void)
{
    carried_over = transfers_made();
}

/* Returns whether there were new transfers. */
static bool claim_new_transfers(void)
{
    if (claimed == transfers_made())
        return false;
    awaited = claimed = transfers_made();
    return true;
}

void transfers_use_frame(struct frame *frame)
{
    if (claim_new_transfers())
        frame->transfer = claimed;
    awaited = MAX(awaited, frame->transfer);
}

uint32_t transfers_take_awaited(void)
{
    claim_new_transfers();

    uint32_t number = awaited;
    awaited = 0;
    return number;
}
