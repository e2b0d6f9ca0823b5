/* One queue holds every waiter. Its entries lie on the waiters' stacks. */
#include "kernel/linux/proc/futex.h"

#include "base/abi/errno.h"
#include "kernel/linux/proc/sleep.h"

static struct link queue = {&queue, &queue};

int futex_key_of(vaddr_t address, bool is_private, struct futex_key *key)
{
    const struct region *region = region_find(&current->space->regions, address);

    if (address % sizeof(uint32_t))
        return -EINVAL;
    if (!is_private && !region)
        return -EFAULT;
    if (is_private || !region->is_shared)
        *key = (struct futex_key){current->space->id, address};
    else
        *key = (struct futex_key){region->object->id,
                                  (uint64_t)region_page(region, address) * PAGE_SIZE +
                                      page_offset(address)};
    return 0;
}

static uint8_t priority_at(const struct link *link)
{
    return ((const struct futex_wait *)link)->thread->study->priority;
}

/* At the end, but before the threads of a lower priority. */
static void enqueue(struct futex_wait *wait)
{
    struct link *place = &queue;

    while (place->previous != &queue && priority_at(place->previous) < priority_at(&wait->link))
        place = place->previous;
    list_add_before(place, &wait->link);
}

int futex_sleep(struct futex_wait wait, uint64_t deadline)
{
    int error = 0;

    wait.thread = current_thread;
    enqueue(&wait);
    while (!wait.is_woken && !error) {
        if (deadline && time_now() >= deadline)
            error = -ETIMEDOUT;
        else if (!sleep_until(&wait, deadline))
            error = -EINTR;
    }
    if (!wait.is_woken)
        list_remove(&wait.link);
    return wait.is_woken ? 0 : error;
}

struct futex_wait *futex_next(const struct futex_wait *wait, const struct futex_key *key)
{
    struct futex_wait *next =
        LIST_NEXT(&queue, wait ? &wait->link : &queue, struct futex_wait, link);

    while (next && key && (next->key.owner != key->owner || next->key.offset != key->offset))
        next = LIST_NEXT(&queue, &next->link, struct futex_wait, link);
    return next;
}

/* Its link still leads on, so a loop over the waiters can continue from it. */
void futex_wake_one(struct futex_wait *wait)
{
    list_remove(&wait->link);
    wait->is_woken = true;
    scheduler_announce(wait);
}

int futex_wake(struct futex_key key, uint32_t bits, int most)
{
    int count = 0;

    for (struct futex_wait *wait = NULL; count < most && (wait = futex_next(wait, &key));) {
        if (wait->bits & bits) {
            futex_wake_one(wait);
            count++;
        }
    }
    return count;
}

/* Those that move stand behind the ones that wait there already. */
int futex_move(struct futex_key from, struct futex_key to, int most)
{
    struct link moved = EMPTY_LIST(moved);
    int count = 0;

    for (struct futex_wait *wait = futex_next(NULL, &from), *next; wait && count < most;
         wait = next) {
        next = futex_next(wait, &from);
        if (!wait->holder) {
            wait->key = to;
            list_remove(&wait->link);
            list_add_before(&moved, &wait->link);
            count++;
        }
    }
    while (moved.next != &moved) {
        struct link *link = moved.next;

        list_remove(link);
        enqueue((struct futex_wait *)link);
    }
    return count;
}
