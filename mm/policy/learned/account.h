/*
 * Says when `learned` must stay close to LRU. A *gain* is a hit that LRU would have missed, and a
 * *loss* is a fault that LRU would have avoided.
 *
 * Losses show only long after the evictions that caused them, so counting them is not enough. Each
 * page that we hold and LRU would not is a bet, which can cost one fault. There may be only as many
 * open bets as the balance could pay for, and one more for each time that LRU was seen to fail.
 */
#pragma once

#include "mm/policy/learned/records.h"
#include "mm/policy/lib/values.h"

/* The balance is in 64ths of a fault. The allowances pay off any debt in the end. */
#define FAULT             64
#define NEW_ALLOWANCE     1 /* for a fault on a page that has no record */
#define REFAULT_ALLOWANCE 4 /* for one on a page that LRU would have evicted too */

#define FILE_BONUS   1800 /* points, by default: enough to outweigh age in a new model */
#define BONUS_A_LOSS 5

struct account {
    int64_t balance;
    uint32_t lru_failures; /* faults on pages that LRU would have evicted too, less the losses */
    uint64_t gains, losses;
    uint32_t first_bonus;
};

/* Neither a surplus nor a debt outlasts one fault for each frame. */
static inline void account_add(struct account *account, uint32_t frames, int32_t amount)
{
    int64_t bound = (int64_t)frames * FAULT;

    account->balance += amount;
    if (account->balance > bound)
        account->balance = bound;
    else if (account->balance < -bound)
        account->balance = -bound;
}

/* These two come before the records hear of the event. */
static inline void account_hit(struct account *account, const struct records *records,
                               const struct record *record)
{
    if (record->standing == RESCUED) {
        account->gains++;
        account_add(account, records->frames, FAULT);
    }
}

static inline void account_fault(struct account *account, const struct records *records,
                                 const struct record *record)
{
    if (!record) {
        account_add(account, records->frames, NEW_ALLOWANCE);
    } else if (record->standing == LRU_HOLDS) {
        account->losses++;
        account->lru_failures -= account->lru_failures > 0;
        account_add(account, records->frames, -FAULT);
    } else {
        /* The pages that left with an awaited one have lost their records, and will seem new. */
        uint32_t pages = 1 + (record->standing == AWAITED ? records_scarcity(records) : 0);

        account->lru_failures = min_u32(account->lru_failures + pages, records->frames);
        account_add(account, records->frames, (int32_t)pages * REFAULT_ALLOWANCE);
    }
}

static inline bool account_allows_bet(const struct account *account, const struct records *records)
{
    int64_t unpaid_bets = (int64_t)records->queues[RESCUED].length - account->lru_failures;

    return account->balance >= 0 && account->balance >= unpaid_bets * FAULT;
}

/*
 * A clean page of a file can go without a write to swap, and most of a library is used only while
 * it is being loaded. So such pages go first, until the losses show that they are needed.
 */
static inline int32_t account_file_bonus(const struct account *account)
{
    if (account->losses >= account->first_bonus / BONUS_A_LOSS)
        return 0;
    return (int32_t)account->first_bonus - (int32_t)account->losses * BONUS_A_LOSS;
}
