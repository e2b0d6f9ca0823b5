/* The futex calls, on which a C library builds its mutexes and semaphores. */
#include "base/abi/threads.h"
#include "kernel/linux/proc/futex_owners.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

#define ROBUST_HEAD_SIZE 12

/* The call's arguments. Their meanings depend on the operation. */
struct request {
    vaddr_t address;
    uint32_t operation, value;
    union {
        vaddr_t timeout;
        int second_most;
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

static int read_time(const struct request *request, uint64_t *time)
{
    *time = 0;
    return request->timeout ? user_time_read(time, request->timeout, user_timespec()) : 0;
}

/* FUTEX_WAIT gives a length of time, and the others a time on a clock. A deadline of 0 is none. */
static uint64_t deadline_of(const struct request *request, uint64_t time)
{
    bool is_date =
        (request->operation & FUTEX_CLOCK_REALTIME) || command_of(request) == FUTEX_LOCK_PI;
    struct user_clock clock;

    if (!request->timeout)
        return 0;
    user_clock_find(is_date ? CLOCK_REALTIME : CLOCK_MONOTONIC, &clock);
    return command_of(request) == FUTEX_WAIT ? time_read() + time
                                             : user_clock_deadline(&clock, time);
}

static int wait(const struct request *request, struct futex_wait wait)
{
    uint64_t time;
    int error = read_time(request, &time);

    if (error || (error = check_word(request->address, request->value)))
        return error;
    return futex_sleep(wait, deadline_of(request, time));
}

static int lock(const struct request *request, struct futex_key key)
{
    uint64_t time;
    int error = read_time(request, &time);

    return error ? error : futex_lock(request->address, key, true, deadline_of(request, time));
}

/* FUTEX_WAKE_OP packs two operators and two signed numbers of 12 bits into its last argument. */
static int change_and_compare(vaddr_t address, uint32_t packed)
{
    uint32_t change = packed >> 28 & 7, comparison = packed >> 24 & 15;
    int32_t operand = (int32_t)(packed << 8) >> 20, limit = (int32_t)(packed << 20) >> 20, old;

    if (packed >> 31)
        operand = 1u << (operand & 31);
    if (user_read(&old, address, sizeof(old)) < 0)
        return -EFAULT;

    const uint32_t words[] = {operand, (uint32_t)old + operand, old | operand, old & ~operand,
                              old ^ operand};
    const bool answers[] = {old == limit, old != limit,  (old < limit),
                            old <= limit, (old > limit), old >= limit};
    if (change >= ARRAY_LENGTH(words))
        return -ENOSYS;
    if (user_write(address, &words[change], sizeof(*words)) < 0)
        return -EFAULT;
    return comparison < ARRAY_LENGTH(answers) ? answers[comparison] : -ENOSYS;
}

static int wake_two(const struct request *request, struct futex_key first)
{
    struct futex_key second;
    int result =
        futex_key_of(request->second_address, request->operation & FUTEX_PRIVATE_FLAG, &second);

    if (result < 0 ||
        (result = change_and_compare(request->second_address, request->last_value)) < 0)
        return result;

    int woken = futex_wake(first, FUTEX_ANY_BITS, MAX(1, (int)request->value));
    return woken + (result ? futex_wake(second, FUTEX_ANY_BITS, MAX(1, request->second_most)) : 0);
}

static int requeue(const struct request *request, struct futex_key from)
{
    struct futex_key to;
    int error = futex_key_of(request->second_address, request->operation & FUTEX_PRIVATE_FLAG, &to);

    if ((int)request->value < 0 || request->second_most < 0)
        return -EINVAL;
    if (!error && command_of(request) == FUTEX_CMP_REQUEUE)
        error = check_word(request->address, request->last_value);
    if (error)
        return error;

    int woken = futex_wake(from, FUTEX_ANY_BITS, request->value);
    return woken + futex_move(from, to, request->second_most);
}

/* On the i386, a structure of six words is passed just as six arguments are. */
SYSCALL(SYS_FUTEX, sys_futex, struct request request)
{
    uint32_t command = command_of(&request);
    bool has_bits = command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET;
    uint32_t bits = has_bits ? request.last_value : FUTEX_ANY_BITS;
    struct futex_key key;
    int error = futex_key_of(request.address, request.operation & FUTEX_PRIVATE_FLAG, &key);

    if ((request.operation & FUTEX_CLOCK_REALTIME) && command != FUTEX_WAIT_BITSET &&
        command != FUTEX_LOCK_PI2)
        return -ENOSYS;
    if (error || !bits)
        return error ? error : -EINVAL;
    switch (command) {
    case FUTEX_WAIT:
    case FUTEX_WAIT_BITSET:
        return wait(&request, (struct futex_wait){.key = key, .bits = bits});
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET:
        return futex_wake(key, bits, MAX(1, (int)request.value));
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
        return requeue(&request, key);
    case FUTEX_WAKE_OP:
        return wake_two(&request, key);
    case FUTEX_LOCK_PI:
    case FUTEX_LOCK_PI2:
        return lock(&request, key);
    case FUTEX_TRYLOCK_PI:
        return futex_lock(request.address, key, false, 0);
    case FUTEX_UNLOCK_PI:
        return futex_unlock(request.address, key);
    default:
        missing_report("a futex operation other than wait, wake, requeue and lock");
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

SYSCALL(SYS_GET_ROBUST_LIST, sys_get_robust_list, int id, vaddr_t head, vaddr_t size)
{
    const struct thread *thread = id ? thread_find(id) : current_thread;
    const uint32_t head_size = ROBUST_HEAD_SIZE;

    if (!thread)
        return -ESRCH;
    if (!process_is_root(current) && thread->process->linux->user.real != current->linux->user.real)
        return -EPERM;
    if (user_write(size, &head_size, sizeof(head_size)) < 0)
        return -EFAULT;
    return user_write(head, &thread->linux->robust_futexes, sizeof(vaddr_t));
}
