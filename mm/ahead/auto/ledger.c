/* Prices are in percent of a fault's read, which is a request and a page. */
#include "mm/ahead/auto/ledger.h"

#define FIRST_CREDIT 100
#define ALLOWANCE    2
#define GOOD_GUESS   100
#define CROWDED_OUT  200 /* the page has to be read, and may have been written */
#define TAKEN_FRAME  25  /* one more page is evicted, and it may be dirty */

/* Old results must not outweigh new ones for long. */
#define MOST_SAVED  (256 * 100)
#define MOST_OWED   (64 * 100)
#define NEAR_MEMORY 64 /* events */

static int32_t price(const struct ahead *ahead, uint32_t percent)
{
    return (int32_t)(percent * (ahead->request_cost + 1));
}

/* A page that is missed within so many evictions would have stayed, in a few more frames. */
static uint32_t few_frames(const struct ahead *ahead)
{
    return ahead->frames / 16 + 1;
}

static int64_t losses(struct ledger *ledger, const struct ahead *ahead,
                      const struct ahead_event *event, uint32_t since)
{
    int64_t lost = 100 * (int64_t)(event->spent - ledger->spent);

    ledger->spent = event->spent;
    if (since < event->reserve)
        lost += price(ahead, CROWDED_OUT);
    if (!event->free_frames && event->reserve > ledger->largest_reserve) {
        lost += (int64_t)(event->reserve - ledger->largest_reserve) * price(ahead, TAKEN_FRAME);
        ledger->largest_reserve = event->reserve;
    }
    return lost;
}

void ledger_enter(struct ledger *ledger, const struct ahead *ahead, const struct ahead_event *event,
                  uint32_t since)
{
    int64_t balance = ledger->balance - losses(ledger, ahead, event, since);

    if (event->came_from != PAGE_NOWHERE)
        balance += price(ahead, event->came_from == PAGE_WAITING ? GOOD_GUESS : ALLOWANCE);
    if (balance > price(ahead, MOST_SAVED))
        balance = price(ahead, MOST_SAVED);
    ledger->balance =
        balance < -price(ahead, MOST_OWED) ? -price(ahead, MOST_OWED) : (int32_t)balance;

    ledger->near_misses -= ledger->near_misses / NEAR_MEMORY;
    if (since < few_frames(ahead))
        ledger->near_misses += LEDGER_WHOLE / NEAR_MEMORY;
}

uint32_t ledger_budget(const struct ledger *ledger, const struct ahead *ahead)
{
    int32_t credit = ledger->balance + price(ahead, FIRST_CREDIT);

    return credit > 0 ? credit / 100 : 0;
}

uint32_t ledger_frame_worth(const struct ledger *ledger, const struct ahead *ahead)
{
    return ledger->near_misses / few_frames(ahead);
}
