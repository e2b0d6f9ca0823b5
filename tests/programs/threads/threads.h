/* Helpers that start threads, and put what they do in a known order. */
#pragma once

#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>

#include "tests/programs/check.h"

#define SMALL_STACK (16 * PAGE)
#define AS_THREAD   (CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD)

/* Waits for something that wakes nobody. It gives up only after far longer than that can take. */
#define UNTIL(condition)                                                                           \
    for (unsigned tries = 0; !(condition); tries++)                                                \
    CHECK(tries < 10000 && (usleep(5000) == 0 || errno == EINTR))

struct thread {
    pthread_t handle;
    void (*run)(void);
    atomic_int id;
};

static inline long futex(void *word, int operation, int value, const void *timeout, void *other,
                         int last)
{
    return syscall(SYS_futex, word, operation, value, timeout, other, last);
}

static inline void set_and_wake(atomic_int *word, int value)
{
    *word = value;
    CHECK(futex(word, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0) >= 0);
}

static inline void await_at_least(atomic_int *word, int value)
{
    for (int seen; (seen = *word) < value;)
        futex(word, FUTEX_WAIT_PRIVATE, seen, NULL, NULL, 0);
}

/* The threads of a case take its numbered steps in turn. */
static atomic_int last_step;

static inline void reach(int step)
{
    set_and_wake(&last_step, step);
}

static inline void await(int step)
{
    await_at_least(&last_step, step);
}

/* Returns what pthread_create does. */
static inline int try_to_start(pthread_t *handle, void *(*run)(void *), void *argument)
{
    pthread_attr_t small;

    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, SMALL_STACK) == 0);
    return pthread_create(handle, &small, run, argument);
}

static inline void *enter_thread(void *argument)
{
    struct thread *self = argument;

    set_and_wake(&self->id, gettid());
    self->run();
    return NULL;
}

/* Returns when the thread has begun to run. */
static inline struct thread *start(void (*run)(void))
{
    static struct thread threads[100];
    static atomic_uint used;
    struct thread *thread = &threads[used++];

    CHECK(thread < threads + ARRAY_LENGTH(threads));
    thread->run = run;
    CHECK(try_to_start(&thread->handle, enter_thread, thread) == 0);
    await_at_least(&thread->id, 1);
    return thread;
}

static inline void *join(struct thread *thread)
{
    void *result;

    CHECK(pthread_join(thread->handle, &result) == 0);
    return result;
}

static inline int64_t nanoseconds(clockid_t clock)
{
    struct timespec now;

    CHECK(clock_gettime(clock, &now) == 0);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static inline clockid_t clock_of(const struct thread *thread)
{
    clockid_t clock;

    CHECK(pthread_getcpuclockid(thread->handle, &clock) == 0);
    return clock;
}

/*
 * Linux tells a thread's state. In Faultline, a thread that uses no CPU time during a long nap of
 * ours is asleep, since no other program competes with it.
 */
static inline bool is_asleep(const struct thread *thread)
{
    char text[100] = "";

    snprintf(text, sizeof(text), "/proc/self/task/%d/stat", thread->id);

    int file = open(text, O_RDONLY);
    if (file >= 0) {
        CHECK(read(file, text, sizeof(text) - 1) > 0 && close(file) == 0);
        return strstr(text, ") S ");
    }

    int64_t used = nanoseconds(clock_of(thread));
    return usleep(30000) == 0 && nanoseconds(clock_of(thread)) == used;
}

/* Returns when the thread is asleep in the first call of `run` that waits. */
static inline struct thread *start_sleeper(void (*run)(void))
{
    struct thread *thread = start(run);

    UNTIL(is_asleep(thread));
    return thread;
}

static inline bool is_gone(pid_t id)
{
    return syscall(SYS_tkill, id, 0) < 0 && errno == ESRCH;
}

static inline void do_nothing(void)
{
}

static inline _Noreturn void sleep_for_ever(void)
{
    for (;;)
        pause();
}

/* The C library learns of the main thread's end as it does of any other's. */
static pthread_t main_thread;

static inline _Noreturn void leave_the_rest_to(void (*run)(void))
{
    main_thread = pthread_self();
    start(run);
    syscall(SYS_exit, 0);
    abort();
}

static inline void outlive_the_main_thread(void)
{
    CHECK(pthread_join(main_thread, NULL) == 0);
}

static inline void send_byte(int file)
{
    CHECK(write(file, "x", 1) == 1);
}

static inline void receive_byte(int file)
{
    char byte;

    CHECK(read(file, &byte, 1) == 1 && byte == 'x');
}

/* After this, a write to the pipe must wait. Returns how many bytes it holds. */
static inline size_t fill_pipe(int end)
{
    static const char zeros[PAGE];
    size_t size = 0;

    CHECK(fcntl(end, F_SETFL, O_NONBLOCK) == 0);
    while (write(end, zeros, PAGE) == PAGE)
        size += PAGE;
    CHECK(errno == EAGAIN && fcntl(end, F_SETFL, 0) == 0);
    return size;
}

/* Opens one new file twice, so that a lock through one descriptor keeps the other out. */
static inline void open_twice(int files[2])
{
    char name[] = "/tmp/threads-XXXXXX";

    CHECK((files[0] = mkstemp(name)) >= 0 && (files[1] = open(name, O_RDWR)) >= 0);
    CHECK(unlink(name) == 0);
}

/* As vfork, but the child has a stack of its own, so it may call functions. */
static inline pid_t lend_memory_to(int (*run)(void *))
{
    char *stack = map_pages(SMALL_STACK / PAGE);
    pid_t child = clone(run, stack + SMALL_STACK, CLONE_VM | CLONE_VFORK | SIGCHLD, NULL);

    CHECK(child > 0);
    return child;
}
