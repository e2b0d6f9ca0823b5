/* The C library's mutexes, conditions and barriers, and what becomes of a dead thread's locks. */
#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define THREADS 4
#define ROUNDS  25

static pthread_mutex_t mutex, second_mutex;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static volatile unsigned total;
static atomic_uint arrivals;

static void make_mutex(pthread_mutex_t *made, int robustness, int protocol)
{
    pthread_mutexattr_t kind;

    CHECK(pthread_mutexattr_init(&kind) == 0);
    CHECK(pthread_mutexattr_setrobust(&kind, robustness) == 0);
    CHECK(pthread_mutexattr_setprotocol(&kind, protocol) == 0);
    CHECK(pthread_mutex_init(made, &kind) == 0);
}

static void run_all(void (*run)(void))
{
    struct thread *threads[THREADS];

    for (unsigned i = 0; i < THREADS; i++)
        threads[i] = start(run);
    reach(1);
    for (unsigned i = 0; i < THREADS; i++)
        join(threads[i]);
}

static void add_slowly(void)
{
    await(1);
    for (unsigned i = 0; i < ROUNDS; i++) {
        CHECK(pthread_mutex_lock(&mutex) == 0);

        unsigned before = total;
        sched_yield();
        total = before + 1;
        CHECK(pthread_mutex_unlock(&mutex) == 0);
    }
}

CASE(a_mutex_keeps_the_others_out)
{
    make_mutex(&mutex, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_NONE);
    run_all(add_slowly);
    CHECK(total == THREADS * ROUNDS);
}

CASE(a_mutex_that_lends_priority_keeps_the_others_out)
{
    make_mutex(&mutex, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_INHERIT);
    run_all(add_slowly);
    CHECK(total == THREADS * ROUNDS);
}

static void add_in_turn(void)
{
    unsigned own = arrivals++;

    CHECK(pthread_mutex_lock(&mutex) == 0);
    for (unsigned i = 0; i < ROUNDS; i++) {
        while (total % THREADS != own)
            CHECK(pthread_cond_wait(&changed, &mutex) == 0);
        total++;
        CHECK(pthread_cond_broadcast(&changed) == 0);
    }
    CHECK(pthread_mutex_unlock(&mutex) == 0);
}

CASE(a_condition_loses_no_wake)
{
    make_mutex(&mutex, PTHREAD_MUTEX_STALLED, PTHREAD_PRIO_NONE);
    run_all(add_in_turn);
    CHECK(total == THREADS * ROUNDS);
}

static void keep_in_step(void)
{
    for (unsigned round = 1; round <= ROUNDS; round++) {
        arrivals++;
        pthread_barrier_wait(&barrier);
        CHECK(arrivals >= round * THREADS && arrivals < (round + 1) * THREADS);
    }
}

CASE(a_barrier_waits_for_all)
{
    CHECK(pthread_barrier_init(&barrier, NULL, THREADS) == 0);
    run_all(keep_in_step);
}

static void end_with_the_mutex(void)
{
    CHECK(pthread_mutex_lock(&mutex) == 0);
    await(1);
}

static void inherit_the_mutex(void)
{
    CHECK(pthread_mutex_lock(&mutex) == EOWNERDEAD && pthread_mutex_consistent(&mutex) == 0);
    CHECK(pthread_mutex_unlock(&mutex) == 0);
}

static void find_it_busy(void)
{
    CHECK(pthread_mutex_trylock(&second_mutex) == EBUSY);
}

CASE(a_private_robust_mutex_outlives_its_thread)
{
    make_mutex(&mutex, PTHREAD_MUTEX_ROBUST, PTHREAD_PRIO_NONE);
    make_mutex(&second_mutex, PTHREAD_MUTEX_ROBUST, PTHREAD_PRIO_NONE);
    CHECK(pthread_mutex_lock(&second_mutex) == 0);
    reach(1);
    join(start(end_with_the_mutex));
    CHECK(pthread_mutex_trylock(&mutex) == EOWNERDEAD);
    join(start(find_it_busy));
}

static void end_the_owner_before_a_waiter(int protocol)
{
    make_mutex(&mutex, PTHREAD_MUTEX_ROBUST, protocol);
    start_sleeper(end_with_the_mutex);

    struct thread *heir = start_sleeper(inherit_the_mutex);
    crowd_out();
    reach(1);
    join(heir);
    CHECK(pthread_mutex_trylock(&mutex) == 0);
}

CASE(the_end_of_an_owner_wakes_a_waiter)
{
    end_the_owner_before_a_waiter(PTHREAD_PRIO_NONE);
}

CASE(the_end_of_an_owner_hands_over_a_pi_lock)
{
    end_the_owner_before_a_waiter(PTHREAD_PRIO_INHERIT);
}

static pthread_mutex_t *shared;

static void hold_the_shared_mutex(void)
{
    CHECK(pthread_mutex_lock(shared) == 0);
    sleep_for_ever();
}

static void make_the_shared_mutex(void)
{
    pthread_mutexattr_t kind;

    shared = (void *)map(1, SHARED_ANONYMOUS, -1, 0);
    CHECK(pthread_mutexattr_init(&kind) == 0);
    CHECK(pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED) == 0);
    CHECK(pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST) == 0);
    CHECK(pthread_mutex_init(shared, &kind) == 0);
}

CASE(a_killed_process_frees_the_mutexes_of_every_thread)
{
    make_the_shared_mutex();
    ENDS_WITH(SIGKILL, (start_sleeper(hold_the_shared_mutex), raise(SIGKILL)));
    CHECK(pthread_mutex_trylock(shared) == EOWNERDEAD);
}

ON_REQUEST(nothing)
{
}

CASE(exec_frees_the_mutexes_of_every_thread)
{
    make_the_shared_mutex();
    ENDS_WITH(0, (start_sleeper(hold_the_shared_mutex),
                  _exit(execl(OWN_PROGRAM, "thread_locks", "nothing", NULL))));
    CHECK(pthread_mutex_trylock(shared) == EOWNERDEAD);
}

static struct robust_list_head own_list = {.list.next = &own_list.list};

static void *list_of(pid_t id)
{
    void *head;
    size_t size;

    CHECK(syscall(SYS_get_robust_list, id, &head, &size) == 0 && size == sizeof(own_list));
    return head;
}

static void set_own_list(void)
{
    CHECK(syscall(SYS_set_robust_list, &own_list, sizeof(own_list)) == 0);
    CHECK(list_of(0) == &own_list);
    sleep_for_ever();
}

CASE(each_thread_has_its_own_robust_list)
{
    void *before = list_of(0), *head;
    size_t size;

    CHECK(list_of(start_sleeper(set_own_list)->id) == &own_list && list_of(0) == before);
    FAILS(syscall(SYS_get_robust_list, INT_MAX, &head, &size), ESRCH);
    FAILS(syscall(SYS_get_robust_list, 0, NULL, &size), EFAULT);
}

static void end_with_a_ring(void)
{
    static struct robust_list ring = {&ring};

    own_list.list.next = &ring;
    CHECK(syscall(SYS_set_robust_list, &own_list, sizeof(own_list)) == 0);
}

CASE(a_robust_list_without_an_end_does_no_harm)
{
    join(start(end_with_a_ring));
}

static pthread_mutex_t polled = PTHREAD_MUTEX_INITIALIZER;
static bool is_answered;

static void answer(void)
{
    await(last_step + 1);
    CHECK(pthread_mutex_lock(&polled) == 0);
    is_answered = true;
    CHECK(pthread_mutex_unlock(&polled) == 0);
}

/* Loops of many lengths, so that some would keep in step with time slices that were all equal. */
CASE(a_thread_that_polls_under_a_mutex_lets_another_have_it)
{
    for (int length = 0; length < 12; length++) {
        struct thread *other = start_sleeper(answer);

        is_answered = false;
        reach(last_step + 1);
        for (bool is_done = false; !is_done;) {
            CHECK(pthread_mutex_lock(&polled) == 0);
            for (volatile int i = 0; i < length; i++)
                continue;
            is_done = is_answered;
            CHECK(pthread_mutex_unlock(&polled) == 0);
        }
        join(other);
    }
}
