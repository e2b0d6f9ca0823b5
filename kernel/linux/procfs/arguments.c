/* Linux would fault the pages in. Here they stay where they are, so looking disturbs no count. */
#include "kernel/linux/procfs/arguments.h"

#include "base/string.h"
#include "mm/store/swap.h"

/* Returns false if the program has thrown the page away. */
static bool peek(const struct space *space, vaddr_t address, void *copy)
{
    const pte_t *entry = page_table_find(&space->map, address);

    if (entry && pte_is_resident(*entry))
        memcpy(copy, frame_contents(pte_frame(*entry)), PAGE_SIZE);
    else if (entry && pte_kind(*entry) == PTE_SWAPPED)
        swap_read(pte_slot(*entry), copy);
    else
        return false;
    return true;
}

static int read_range(const struct space *space, uint64_t start, vaddr_t end, vaddr_t buffer,
                      uint32_t size)
{
    static uint8_t copy[PAGE_SIZE]; /* a fault on the buffer could evict the page itself */
    uint32_t done = 0;

    size = space && start < end ? MIN(size, end - start) : 0;
    while (done < size && peek(space, start + done, copy)) {
        uint32_t step = file_step(start + done, size - done);

        if (user_write(buffer + done, copy + page_offset(start + done), step) < 0)
            return done ? (int)done : -EFAULT;
        done += step;
    }
    return done;
}

int arguments_read(const struct subject *subject, uint64_t offset, vaddr_t buffer, uint32_t size)
{
    const struct first_stack *stack = &subject->process->linux->first_stack;

    return read_range(subject->space, stack->arguments + offset, stack->environment, buffer, size);
}

int arguments_read_environment(const struct subject *subject, uint64_t offset, vaddr_t buffer,
                               uint32_t size)
{
    const struct first_stack *stack = &subject->process->linux->first_stack;

    return read_range(subject->space, stack->environment + offset, stack->end, buffer, size);
}
