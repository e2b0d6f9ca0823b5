/* One list holds every lock, since there are few. An owner's locks on a file never overlap. */
#include "kernel/linux/fs/file_locks.h"

#include "base/abi/errno.h"
#include "kernel/linux/proc/sleep.h"
#include "mm/physical/pool.h"

static struct lock *held;
static struct lock *awaited; /* these lie on their waiters' stacks */

static bool overlap(const struct lock *a, const struct lock *b)
{
    return a->node == b->node && a->is_flock == b->is_flock && a->first <= b->last &&
           b->first <= a->last;
}

const struct lock *locks_find_conflict(const struct lock *wanted)
{
    for (const struct lock *lock = held; lock && wanted->kind != LOCK_NONE; lock = lock->next)
        if (lock->owner != wanted->owner && overlap(lock, wanted) &&
            (lock->kind == LOCK_EXCLUSIVE || wanted->kind == LOCK_EXCLUSIVE))
            return lock;
    return NULL;
}

/* Follows the chain of who waits for whom, to see if it comes back. */
static bool would_deadlock(const struct lock *wanted)
{
    const struct lock *blocker = locks_find_conflict(wanted);

    for (unsigned steps = 0; blocker && steps < MAX_PROCESSES; steps++) {
        const struct lock *wait = awaited;

        if (blocker->owner == wanted->owner)
            return true;
        while (wait && wait->owner != blocker->owner)
            wait = wait->next;
        blocker = wait ? locks_find_conflict(wait) : NULL;
    }
    return false;
}

static void remove_from(struct lock **list, const struct lock *lock)
{
    while (*list != lock)
        list = &(*list)->next;
    *list = lock->next;
}

static int wait_for_change(struct lock *wanted)
{
    if (wanted->pid > 0 && would_deadlock(wanted))
        return -EDEADLK;
    wanted->next = awaited;
    awaited = wanted;

    bool may_go_on = sleep_until(&held, 0);
    remove_from(&awaited, wanted);
    return may_go_on ? 0 : -EINTR;
}

/* Holds a copy of a lock, for a range of its own, in memory from pool_alloc(). */
static void hold(struct lock *memory, const struct lock *like, int64_t first, int64_t last)
{
    *memory = *like;
    memory->first = first;
    memory->last = last;
    memory->next = held;
    held = memory;
}

static void drop(struct lock *lock)
{
    remove_from(&held, lock);
    pool_free(lock);
    scheduler_announce(&held);
}

/* Widens a lock over its owner's others of the same kind that it touches, so that they merge. */
static void widen(struct lock *wanted)
{
    struct lock reach = *wanted;

    reach.first--;
    reach.last += reach.last < LOCK_TO_THE_END;
    for (const struct lock *lock = held; lock; lock = lock->next) {
        if (lock->owner == wanted->owner && lock->kind == wanted->kind && overlap(lock, &reach)) {
            wanted->first = MIN(wanted->first, lock->first);
            wanted->last = MAX(wanted->last, lock->last);
        }
    }
}

/* Returns false, with nothing changed, if there is no memory to split a lock in two. */
static bool clear_range(const struct lock *range)
{
    for (struct lock *lock = held, *next; lock; lock = next) {
        next = lock->next;
        if (lock->owner != range->owner || !overlap(lock, range))
            continue;
        if (lock->first < range->first && lock->last > range->last) {
            struct lock *rest = pool_alloc(sizeof(*rest));

            if (!rest)
                return false;
            hold(rest, lock, range->last + 1, lock->last);
        }
        if (lock->first < range->first)
            lock->last = range->first - 1;
        else if (lock->last > range->last)
            lock->first = range->last + 1;
        else
            drop(lock);
        scheduler_announce(&held);
    }
    return true;
}

int locks_set(struct lock wanted, bool waits)
{
    /* flock gives up the old lock first, so two holders that both want more cannot deadlock. */
    if (wanted.is_flock)
        clear_range(&wanted);
    while (locks_find_conflict(&wanted)) {
        int error = waits ? wait_for_change(&wanted) : -EAGAIN;
        if (error)
            return error;
    }
    if (wanted.kind == LOCK_NONE)
        return clear_range(&wanted) ? 0 : -ENOLCK;
    widen(&wanted);

    struct lock *lock = pool_alloc(sizeof(*lock));
    if (!lock || !clear_range(&wanted)) {
        pool_free(lock);
        return -ENOLCK;
    }
    hold(lock, &wanted, wanted.first, wanted.last);
    return 0;
}

void locks_release(const struct node *node, const void *owner)
{
    for (struct lock *lock = held, *next; lock; lock = next) {
        next = lock->next;
        if (lock->node == node && lock->owner == owner)
            drop(lock);
    }
}
