/* Each allocation fails in turn, in the operations on threads and in those done beside them. */
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "tests/programs/handlers.h"
#include "tests/programs/stress/fail_alloc.h"
#include "tests/programs/threads/threads.h"

#define THREADS 3

static atomic_int ids[THREADS + 1], answers;
static bool (*operation_in_thread)(void);
static bool has_succeeded;

/* The stack's addresses have a page table already, so a fault on it needs no allocation. */
static bool try_to_clone(int (*run)(void *), unsigned which)
{
    const int flags = AS_THREAD | CLONE_PARENT_SETTID | CLONE_CHILD_CLEARTID;
    char *stack = memory + TABLE_SPAN + 20 * PAGE + (which + 1) * 2 * PAGE;

    return is_success(clone(run, stack, flags, NULL, &ids[which], NULL, &ids[which]));
}

static void await_end_of(unsigned which)
{
    for (int id; (id = ids[which]);)
        futex(&ids[which], FUTEX_WAIT, id, NULL, NULL, 0);
}

static int answer_when_told(UNUSED void *nothing)
{
    await(1);
    answers++;
    return 0;
}

static int do_the_operation(UNUSED void *nothing)
{
    has_succeeded = operation_in_thread();
    return 0;
}

/* Whatever fails, each thread that was started must still be there afterwards. */
static bool try_among_threads(void)
{
    int started = 0;

    while (started < THREADS && try_to_clone(answer_when_told, started))
        started++;
    if (started == THREADS && try_to_clone(do_the_operation, THREADS))
        await_end_of(THREADS);
    reach(1);
    for (int i = 0; i < THREADS; i++)
        await_end_of(i);
    CHECK(answers == started);
    return has_succeeded;
}

static void fail_each_in_a_thread(bool (*operation)(void), enum victim victim)
{
    operation_in_thread = operation;
    fail_each_allocation(try_among_threads, victim);
}

static bool try_vfork(void)
{
    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */

    if (child == 0)
        _exit(0);
    return is_success(child) && status_of(child) == 0;
}

static bool try_a_fault(void)
{
    poke(memory + 3 * TABLE_SPAN, 1);
    return true;
}

static void *return_at_once(void *nothing)
{
    return nothing;
}

/* The C library maps a stack, protects a part of it, and calls clone3. */
static bool try_pthread_create(void)
{
    pthread_t thread;
    int error = try_to_start(&thread, return_at_once, NULL);

    CHECK(error == 0 || error == EAGAIN);
    return error == 0 && pthread_join(thread, NULL) == 0;
}

/* The thread ends with its signals still queued. */
static bool try_queueing_signals(void)
{
    siginfo_t details = {.si_code = SI_QUEUE};

    mask(SIG_BLOCK, SIGRTMIN);
    for (unsigned i = 0; i < 20; i++)
        if (!is_success(syscall(SYS_rt_tgsigqueueinfo, getpid(), gettid(), SIGRTMIN, &details)))
            return false;
    return true;
}

static bool try_events(void)
{
    struct epoll_event event = {.events = EPOLLIN};
    int poller = epoll_create1(0);

    for (unsigned i = 0; i < 100; i++) {
        int counter;

        if (!is_success(poller) || !is_success(counter = eventfd(1, 0)) ||
            !is_success(timerfd_create(CLOCK_MONOTONIC, 0)) ||
            !is_success(epoll_ctl(poller, EPOLL_CTL_ADD, counter, &event)))
            return false;
    }
    return epoll_wait(poller, &event, 1, -1) == 1;
}

CASE(in_pthread_create)
{
    fail_each_allocation(try_pthread_create, NOBODY);
}

CASE(in_a_threads_fork)
{
    fail_each_in_a_thread(try_fork, NOBODY);
}

CASE(in_a_threads_vfork)
{
    fail_each_in_a_thread(try_vfork, NOBODY);
}

CASE(in_a_threads_exec)
{
    fail_each_in_a_thread(try_exec, ANOTHER);
}

CASE(in_a_threads_fault)
{
    fail_each_in_a_thread(try_a_fault, ANOTHER);
}

CASE(in_queueing_signals)
{
    fail_each_in_a_thread(try_queueing_signals, NOBODY);
}

CASE(in_epoll_and_eventfd)
{
    fail_each_in_a_thread(try_events, NOBODY);
}
