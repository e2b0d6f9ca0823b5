/* poll and select: waiting for the first of several files. */
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

#define SETS      3 /* select's: to read, to write, and urgent */
#define WORD_BITS 32

/* Looks once at what the program asked about. Returns how many are ready, or a negated errno. */
typedef int look_t(uint32_t count, const vaddr_t *requests, bool is_last);

static int look_for_poll(uint32_t count, const vaddr_t *requests, UNUSED bool is_last)
{
    struct {
        int32_t descriptor;
        uint16_t wanted, found;
    } request;
    int ready = 0;

    if (count > current->linux->limits[RLIMIT_NOFILE].soft)
        return -EINVAL;
    for (vaddr_t at = *requests; count--; at += sizeof(request)) {
        if (user_read(&request, at, sizeof(request)) < 0)
            return -EFAULT;

        const struct file *file = syscall_file(request.descriptor);
        request.found = request.descriptor < 0 ? 0 : POLLNVAL;
        if (file)
            request.found = file_poll(file) & (request.wanted | POLLERR | POLLHUP);
        if (user_write(at, &request, sizeof(request)) < 0)
            return -EFAULT;
        ready += request.found != 0;
    }
    return ready;
}

/* The answers replace the questions, so they are written only when the call is about to return. */
static int look_for_select(uint32_t count, const vaddr_t *sets, bool is_last)
{
    static const unsigned wanted[SETS] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};
    uint32_t asked[MAX_DESCRIPTORS / WORD_BITS], found[SETS][MAX_DESCRIPTORS / WORD_BITS] = {0};
    int ready = 0;

    if (count > INT32_MAX)
        return -EINVAL;
    count = MIN(count, MAX_DESCRIPTORS);

    uint32_t size = (count + WORD_BITS - 1) / WORD_BITS * sizeof(*asked);
    for (unsigned set = 0; set < SETS; set++) {
        if (sets[set] && user_read(asked, sets[set], size) < 0)
            return -EFAULT;
        for (uint32_t number = 0; sets[set] && number < count; number++) {
            uint32_t bit = asked[number / WORD_BITS] & 1u << number % WORD_BITS;

            if (bit && !syscall_file(number))
                return -EBADF;
            if (bit && (file_poll(syscall_file(number)) & wanted[set])) {
                found[set][number / WORD_BITS] |= bit;
                ready++;
            }
        }
    }
    for (unsigned set = 0; (ready || is_last) && set < SETS; set++)
        if (sets[set] && user_write(sets[set], found[set], size) < 0)
            return -EFAULT;
    return ready;
}

/* A deadline of 0 is none. */
static int wait_until(uint64_t deadline, look_t *look, uint32_t count, const vaddr_t *requests)
{
    do {
        bool is_last = deadline && time_now() >= deadline;
        int ready = look(count, requests, is_last);

        if (ready || is_last)
            return ready;
    } while (sleep_until(&any_event, deadline));
    return -EINTR;
}

/* The program's timeout, if it has one, is replaced by the time that is left. */
static int wait_for(vaddr_t timeout, enum time_form form, look_t *look, uint32_t count,
                    const vaddr_t *requests)
{
    uint64_t ticks;

    if (!timeout)
        return wait_until(0, look, count, requests);

    int result = user_time_read(&ticks, timeout, form);
    if (result)
        return result;

    uint64_t deadline = time_read() + ticks;
    result = wait_until(deadline, look, count, requests);
    if (ticks)
        user_time_write(timeout, deadline - MIN(deadline, time_now()), form);
    return result;
}

SYSCALL(SYS_POLL, sys_poll, vaddr_t requests, uint32_t count, int milliseconds)
{
    return wait_until(milliseconds < 0 ? 0 : time_read() + timer_ticks_from(milliseconds * 1000ull),
                      look_for_poll, count, &requests);
}

SYSCALL(SYS_PPOLL, sys_ppoll, vaddr_t requests, uint32_t count, vaddr_t timeout, vaddr_t mask,
        uint32_t size)
{
    int error = mask ? syscall_block_signals(mask, size) : 0;

    return error ? error : wait_for(timeout, user_timespec(), look_for_poll, count, &requests);
}
SYSCALL_ALIAS(SYS_PPOLL_TIME64, sys_ppoll);

/* Six registers are too few, so the mask's address and size come through a pointer. */
SYSCALL(SYS_PSELECT6, sys_pselect6, uint32_t count, vaddr_t in, vaddr_t out, vaddr_t urgent,
        vaddr_t timeout, vaddr_t signals)
{
    uint32_t mask[2] = {0};
    int error = signals ? user_read(mask, signals, sizeof(mask)) : 0;

    if (error || (error = mask[0] ? syscall_block_signals(mask[0], mask[1]) : 0))
        return error;
    return wait_for(timeout, user_timespec(), look_for_select, count, (vaddr_t[]){in, out, urgent});
}
SYSCALL_ALIAS(SYS_PSELECT6_TIME64, sys_pselect6);

SYSCALL(SYS_NEWSELECT, sys_newselect, uint32_t count, vaddr_t in, vaddr_t out, vaddr_t urgent,
        vaddr_t timeout)
{
    return wait_for(timeout, TIMEVAL, look_for_select, count, (vaddr_t[]){in, out, urgent});
}
