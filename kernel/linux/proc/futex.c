/* Each waiting thread notes the word that it waits for, so no queue has to be allocated. */
#include "kernel/linux/proc/futex.h"

#include "base/abi/errno.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/proc/sleep.h"

/* The word of a robust mutex. */
#define FUTEX_WAITERS    0x80000000
#define FUTEX_OWNER_DIED 0x40000000
#define FUTEX_TID_MASK   0x3fffffff

#define ROBUST_LIST_LIMIT 2048 /* the list is the program's, and may be a ring */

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

int futex_sleep(struct futex_wait wait, uint64_t deadline)
{
    int error = 0;

    current_thread->linux->futex = wait;
    while (current_thread->linux->futex.bits && !error) {
        if (deadline && time_now() >= deadline)
            error = -ETIMEDOUT;
        else if (!sleep_until(&current_thread->linux->futex, deadline))
            error = -EINTR;
    }
    current_thread->linux->futex.bits = 0;
    return error;
}

static bool waits_on(const struct thread *thread, struct futex_key key, uint32_t bits)
{
    return (thread->linux->futex.bits & bits) && thread->linux->futex.key.owner == key.owner &&
           thread->linux->futex.key.offset == key.offset;
}

int futex_wake(struct futex_key key, uint32_t bits, int most)
{
    int count = 0;

    for (struct thread *it = NULL; count < most && (it = thread_next(it));) {
        if (waits_on(it, key, bits)) {
            it->linux->futex.bits = 0;
            scheduler_announce(&it->linux->futex);
            count++;
        }
    }
    return count;
}

int futex_move(struct futex_key from, struct futex_key to, int most)
{
    int count = 0;

    for (struct thread *it = NULL; count < most && (it = thread_next(it));) {
        if (waits_on(it, from, FUTEX_ANY_BITS)) {
            it->linux->futex.key = to;
            count++;
        }
    }
    return count;
}

static void release_mutex(vaddr_t address)
{
    struct futex_key key;
    uint32_t word;

    if (futex_key_of(address, false, &key) < 0 || user_read(&word, address, sizeof(word)) < 0)
        return;
    if ((word & FUTEX_TID_MASK) == (uint32_t)current->pid) {
        word = (word & FUTEX_WAITERS) | FUTEX_OWNER_DIED;
        user_write(address, &word, sizeof(word));
    }
    if (!(word & FUTEX_TID_MASK))
        futex_wake(key, FUTEX_ANY_BITS, 1);
}

static bool can_write_shared_memory(void)
{
    for_each_region(region, &current->space->regions, 0, KERNEL_BASE)
        if (region->is_shared && (region->protection & PROT_WRITE))
            return true;
    return false;
}

void futex_release_robust(void)
{
    vaddr_t list = current_thread->linux->robust_futexes;
    struct {
        vaddr_t first, offset; /* from a link to its mutex's word */
        vaddr_t changing;      /* a mutex that is just being locked or unlocked */
    } head;

    current_thread->linux->robust_futexes = 0;
    /* Every program has a list. Reading it may cost a fault, so it is read only if it matters. */
    if (!list || !can_write_shared_memory() || user_read(&head, list, sizeof(head)) < 0)
        return;

    vaddr_t link = head.first;
    for (unsigned i = 0; link != list && i < ROBUST_LIST_LIMIT; i++) {
        release_mutex(link + head.offset);
        if (user_read(&link, link, sizeof(link)) < 0)
            break;
    }
    if (head.changing)
        release_mutex(head.changing + head.offset);
}
