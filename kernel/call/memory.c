/* The calls on memory. They check the arguments; mm/operations does the work. */
#include "kernel/call/call.h"
#include "kernel/proc/process.h"
#include "mm/counters.h"
#include "mm/operations/ranges.h"

static int sys_brk(vaddr_t end)
{
    range_set_break(current->space, end);
    return current->space->heap_end;
}

/* Only for private memory with no file, at an address of the kernel's choice. */
static int sys_mmap2(vaddr_t hint, uint32_t size, uint32_t protection, uint32_t flags)
{
    if (size == 0 || flags != (MAP_PRIVATE | MAP_ANONYMOUS))
        return -EINVAL;
    if (size > KERNEL_BASE)
        return -ENOMEM;

    vaddr_t start =
        range_choose_address(current->space, page_round_down(hint), page_round_up(size));
    struct region region = {
        .start = start, .end = start + page_round_up(size), .protection = protection & PROT_ALL};
    return start && range_add(current->space, region) == 0 ? (int)start : -ENOMEM;
}

static int sys_munmap(vaddr_t start, uint32_t size)
{
    vaddr_t end;

    if (size == 0 || range_check(start, size, &end) < 0)
        return -EINVAL;
    return range_remove(current->space, start, end);
}

static int sys_mprotect(vaddr_t start, uint32_t size, uint32_t protection)
{
    vaddr_t end;
    int error = protection & ~PROT_ALL ? -EINVAL : range_check(start, size, &end);

    return error || size == 0 ? error : range_protect(current->space, start, end, protection);
}

/* Returns the size of the kernel's structure, which later releases may lengthen. */
static int sys_counters(int pid, vaddr_t result, uint32_t size)
{
    const struct process *process = process_find(pid);

    if (pid && !process)
        return -ESRCH;

    struct counters now = pid ? process->counters : total_counters; /* writing them may fault */
    return user_write(result, &now, MIN(size, sizeof(now))) < 0 ? -EFAULT : (int)sizeof(now);
}

const struct call core_memory_calls[] = {
    CALL(45, sys_brk),    CALL(91, sys_munmap),     CALL(125, sys_mprotect),
    CALL(192, sys_mmap2), CALL(1001, sys_counters), {0},
};
