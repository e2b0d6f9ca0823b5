/* No other thread runs between reading a word and writing it, since the kernel is never preempted.
 */
#include "kernel/linux/proc/futex_owners.h"

#include "base/abi/errno.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/study/turns.h"

#define FUTEX_WAITERS    0x80000000
#define FUTEX_OWNER_DIED 0x40000000
#define FUTEX_TID_MASK   0x3fffffff

#define ROBUST_LIST_LIMIT 2048 /* the list is the program's, and may be a ring */
#define LINK_IS_TO_PI     1u   /* a flag in a link of that list */

static int set_word(vaddr_t address, uint32_t word)
{
    return user_write(address, &word, sizeof(word));
}

static struct futex_wait *first_locker(struct futex_key key)
{
    struct futex_wait *wait = futex_next(NULL, &key);

    while (wait && !wait->holder)
        wait = futex_next(wait, &key);
    return wait;
}

void futex_lend_priority(struct thread *holder)
{
    uint8_t priority = holder->linux->priority;

    for (struct futex_wait *wait = NULL; (wait = futex_next(wait, NULL));)
        if (wait->holder == holder->linux->id)
            priority = MAX(priority, wait->thread->study->priority);
    turns_set_priority(holder, priority);
}

/* The first waiter becomes the holder, and the others now wait for it. */
static void hand_over(struct futex_wait *first)
{
    for (struct futex_wait *wait = first; (wait = futex_next(wait, &first->key));)
        if (wait->holder)
            wait->holder = first->thread->linux->id;
    futex_wake_one(first);
    futex_lend_priority(current_thread);
}

static int wait_for(struct thread *holder, struct futex_key key, uint64_t deadline)
{
    int id = holder->linux->id;

    turns_set_priority(holder, MAX(holder->study->priority, current_thread->study->priority));

    int error = futex_sleep((struct futex_wait){.key = key, .holder = id}, deadline);
    if (error && thread_find(id))
        futex_lend_priority(thread_find(id));
    return error;
}

int futex_lock(vaddr_t address, struct futex_key key, bool may_wait, uint64_t deadline)
{
    uint32_t self = current_thread->linux->id, word;

    if (user_read(&word, address, sizeof(word)) < 0)
        return -EFAULT;

    /* If an owner has died, the word may not show yet to whom the lock was handed. */
    const struct futex_wait *first = first_locker(key);
    uint32_t holder = first ? (uint32_t)first->holder : word & FUTEX_TID_MASK;
    if (!holder)
        return set_word(address, self | (word & FUTEX_OWNER_DIED));
    if (holder == self)
        return -EDEADLK;
    if (!thread_find(holder))
        return -ESRCH;
    if (!may_wait)
        return -EAGAIN;

    int error = set_word(address, word | FUTEX_WAITERS);
    if (!error)
        error = wait_for(thread_find(holder), key, deadline);
    if (error || (error = user_read(&word, address, sizeof(word))))
        return error;
    return (word & FUTEX_TID_MASK) == self
               ? 0
               : set_word(address, self | FUTEX_WAITERS | FUTEX_OWNER_DIED);
}

int futex_unlock(vaddr_t address, struct futex_key key)
{
    struct futex_wait *first = first_locker(key);
    uint32_t word;

    if (user_read(&word, address, sizeof(word)) < 0)
        return -EFAULT;
    if ((word & FUTEX_TID_MASK) != (uint32_t)current_thread->linux->id)
        return -EPERM;
    if (set_word(address, first ? first->thread->linux->id | FUTEX_WAITERS : 0) < 0)
        return -EFAULT;
    if (first)
        hand_over(first);
    return 0;
}

static void release_mutex(vaddr_t address)
{
    struct futex_key key;
    uint32_t word;

    if (futex_key_of(address, false, &key) < 0 || user_read(&word, address, sizeof(word)) < 0)
        return;
    if ((word & FUTEX_TID_MASK) == (uint32_t)current_thread->linux->id) {
        const struct futex_wait *heir = first_locker(key);

        word = (word & FUTEX_WAITERS) | FUTEX_OWNER_DIED | (heir ? heir->thread->linux->id : 0);
        set_word(address, word);
    }
    if (!(word & FUTEX_TID_MASK))
        futex_wake(key, FUTEX_ANY_BITS, 1);
}

static void release_robust(vaddr_t list)
{
    struct {
        vaddr_t first, offset; /* from a link to its mutex's word */
        vaddr_t changing;      /* a mutex that is just being locked or unlocked */
    } head;

    if (user_read(&head, list, sizeof(head)) < 0)
        return;

    vaddr_t link = head.first & ~LINK_IS_TO_PI;
    for (unsigned i = 0; link != list && i < ROBUST_LIST_LIMIT; i++) {
        release_mutex(link + head.offset);
        if (user_read(&link, link, sizeof(link)) < 0)
            break;
        link &= ~LINK_IS_TO_PI;
    }
    if (head.changing)
        release_mutex((head.changing & ~LINK_IS_TO_PI) + head.offset);
}

static bool can_write_shared_memory(void)
{
    for_each_region(region, &current->space->regions, 0, KERNEL_BASE)
        if (region->is_shared && (region->protection & PROT_WRITE))
            return true;
    return false;
}

void futex_release_owned(bool is_memory_in_use)
{
    vaddr_t list = current_thread->linux->robust_futexes;

    /* Every thread has a list. Reading it may cost a fault, so it is read only if it matters. */
    current_thread->linux->robust_futexes = 0;
    if (list && (is_memory_in_use || can_write_shared_memory()))
        release_robust(list);
    for (struct futex_wait *wait = NULL; (wait = futex_next(wait, NULL));)
        if (wait->holder == current_thread->linux->id)
            hand_over(wait);
}
