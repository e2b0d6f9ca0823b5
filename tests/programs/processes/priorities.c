/* Real-time scheduling, on one CPU. The cases need root. */
#include <sched.h>

#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

static char order[8];
static atomic_int order_length, gate;
static pthread_mutex_t lock;

static void note(char letter)
{
    order[order_length++] = letter;
}

static void set_priority(pid_t id, int policy, int priority)
{
    CHECK(sched_setscheduler(id, policy, &(struct sched_param){priority}) == 0);
}

static void lead(int policy)
{
    cpu_set_t one;

    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    CHECK(sched_setaffinity(0, sizeof(one), &one) == 0);
    set_priority(0, policy, 20);
}

/* The thread sleeps until the gate opens. */
static struct thread *start_at(int priority, void (*run)(void))
{
    struct thread *thread = start_sleeper(run);

    set_priority(thread->id, sched_getscheduler(0), priority);
    return thread;
}

static void note_priority(void)
{
    struct sched_param own;

    await_at_least(&gate, 1);
    CHECK(sched_getparam(0, &own) == 0);
    note('0' + own.sched_priority / 10);
}

/* For some time slices of Faultline's, with no call that could wait. */
static void compute(void)
{
    for (volatile int i = 0; i < 2000000; i++)
        continue;
}

CASE(a_higher_priority_runs_at_once_and_a_lower_one_last)
{
    lead(SCHED_FIFO);

    struct thread *low = start_at(10, note_priority), *high = start_at(30, note_priority);
    set_and_wake(&gate, 1);
    compute();
    note('m');
    join(low);
    join(high);
    CHECK(strcmp(order, "3m1") == 0);
}

CASE(fifo_makes_way_for_an_equal_only_by_yielding)
{
    lead(SCHED_FIFO);

    struct thread *equal = start_at(20, note_priority);
    set_and_wake(&gate, 1);
    compute();
    note('m');
    sched_yield();
    note('m');
    join(equal);
    CHECK(strcmp(order, "m2m") == 0);
}

CASE(round_robin_makes_way_for_an_equal)
{
    lead(SCHED_RR);

    struct thread *equal = start_at(20, note_priority);
    set_and_wake(&gate, 1);
    while (!order_length)
        continue;
    join(equal);
}

static void wait_with_own_priority(void)
{
    static atomic_int made;
    int priority = 10 * ++made;

    set_priority(0, SCHED_FIFO, priority);
    futex(&gate, FUTEX_WAIT_PRIVATE, 0, NULL, NULL, 0);
    note('0' + priority / 10);
}

CASE(a_futex_wakes_the_highest_priority_first)
{
    start_sleeper(wait_with_own_priority);

    struct thread *higher = start_sleeper(wait_with_own_priority);
    CHECK(futex(&gate, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0) == 1);
    UNTIL(order_length);
    CHECK(strcmp(order, "2") == 0);
    join(higher);
}

static void hold_the_lock(void)
{
    CHECK(pthread_mutex_lock(&lock) == 0);
    await_at_least(&gate, 1);
    note('h');
    CHECK(pthread_mutex_unlock(&lock) == 0);
}

CASE(the_holder_of_a_lock_borrows_a_waiters_priority)
{
    pthread_mutexattr_t lending;

    CHECK(pthread_mutexattr_init(&lending) == 0);
    CHECK(pthread_mutexattr_setprotocol(&lending, PTHREAD_PRIO_INHERIT) == 0);
    CHECK(pthread_mutex_init(&lock, &lending) == 0);
    lead(SCHED_FIFO);

    struct thread *holder = start_at(5, hold_the_lock), *middle = start_at(10, note_priority);
    set_and_wake(&gate, 1);
    CHECK(pthread_mutex_lock(&lock) == 0);
    note('m');
    join(holder);
    join(middle);
    CHECK(strcmp(order, "hm1") == 0);
}

CASE(a_child_inherits_the_policy_and_only_root_may_raise_it)
{
    struct sched_param own;

    set_priority(0, SCHED_RR, 20);
    ENDS_WITH(0, CHECK(sched_getscheduler(0) == SCHED_RR && sched_getparam(0, &own) == 0 &&
                       own.sched_priority == 20));
    CHECK(setuid(1000) == 0);
    FAILS(sched_setparam(0, &(struct sched_param){21}), EPERM);
    set_priority(0, SCHED_RR, 19);
}
