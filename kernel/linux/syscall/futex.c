/* The futex calls, on which a C library builds its mutexes and semaphores. */
#include "kernel/linux/proc/futex.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

enum {
    FUTEX_WAIT = 0,
    FUTEX_WAKE = 1,
    FUTEX_REQUEUE = 3,
    FUTEX_CMP_REQUEUE = 4,
    FUTEX_WAIT_BITSET = 9,
    FUTEX_WAKE_BITSET = 10,

    FUTEX_PRIVATE_FLAG = 0x80,
    FUTEX_CLOCK_REALTIME = 0x100,
};

#define ROBUST_HEAD_SIZE 12

/* The call's arguments. Their meanings depend on the operation. */
struct request {
    vaddr_t address;
    uint32_t operation, value;
    union {
        vaddr_t timeout;
        int most_moved;
    };
    vaddr_t second_address;
    uint32_t last_value;
};

static uint32_t command_of(const struct request *request)
{
    return request->operation & ~(FUTEX_PRIVATE_FLAG | FUTEX_CLOCK_REALTIME);
}

static int check_word(vaddr_t address, uint32_t expected)
{
    uint32_t word;

    if (user_read(&word, address, sizeof(word)) < 0)
        return -EFAULT;
    return word == expected ? 0 : -EAGAIN;
}

static int wait(const struct request *request, struct futex_wait wait)
{
    uint64_t deadline = 0;
    int error = request->timeout ? user_time_read(&deadline, request->timeout, user_timespec()) : 0;
    struct user_clock clock;

    if (error || (error = check_word(request->address, request->value)))
        return error;
    user_clock_find(request->operation & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC,
                    &clock);
    if (request->timeout)
        deadline = command_of(request) == FUTEX_WAIT ? time_read() + deadline
                                                     : user_clock_deadline(&clock, deadline);
    return futex_sleep(wait, deadline);
}

static int requeue(const struct request *request, struct futex_key from)
{
    struct futex_key to;
    int error = futex_key_of(request->second_address, request->operation & FUTEX_PRIVATE_FLAG, &to);

    if ((int)request->value < 0 || request->most_moved < 0)
        return -EINVAL;
    if (!error && command_of(request) == FUTEX_CMP_REQUEUE)
        error = check_word(request->address, request->last_value);
    if (error)
        return error;

    int woken = futex_wake(from, FUTEX_ANY_BITS, request->value);
    return woken + futex_move(from, to, request->most_moved);
}

/* On the i386, a structure of six words is passed just as six arguments are. */
SYSCALL(SYS_FUTEX, sys_futex, struct request request)
{
    uint32_t command = command_of(&request);
    bool has_bits = command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET;
    uint32_t bits = has_bits ? request.last_value : FUTEX_ANY_BITS;
    struct futex_key key;
    int error = futex_key_of(request.address, request.operation & FUTEX_PRIVATE_FLAG, &key);

    if (error || !bits)
        return error ? error : -EINVAL;
    switch (command) {
    case FUTEX_WAIT:
    case FUTEX_WAIT_BITSET:
        return wait(&request, (struct futex_wait){key, bits});
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET:
        return futex_wake(key, bits, MAX(1, (int)request.value));
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
        return requeue(&request, key);
    default:
        missing_report("a futex operation other than wait, wake and requeue");
        return -ENOSYS;
    }
}
SYSCALL_ALIAS(SYS_FUTEX_TIME64, sys_futex);

SYSCALL(SYS_SET_ROBUST_LIST, sys_set_robust_list, vaddr_t head, uint32_t size)
{
    if (size != ROBUST_HEAD_SIZE)
        return -EINVAL;
    current_thread->linux->robust_futexes = head;
    return 0;
}
