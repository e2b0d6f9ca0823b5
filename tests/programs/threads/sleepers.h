/* Things for a thread to do that never end by themselves. */
#pragma once

#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/file.h>

#include "tests/programs/handlers.h"
#include "tests/programs/threads/threads.h"

static int empty[2], full[2], locked[2];
static atomic_int word;
static volatile bool has_run;

static inline void in_nanosleep(void)
{
    sleep(1000);
}

static inline void in_futex(void)
{
    await(1);
}

static inline void in_a_pi_lock(void)
{
    word = getpid();
    futex(&word, FUTEX_LOCK_PI_PRIVATE, 0, NULL, NULL, 0);
    sleep_for_ever(); /* the owner may be the first to end */
}

static inline void in_read(void)
{
    receive_byte(empty[0]);
}

static inline void in_write(void)
{
    send_byte(full[1]);
}

static inline void in_poll(void)
{
    poll(&(struct pollfd){empty[0], POLLIN, 0}, 1, -1);
}

static inline void in_epoll(void)
{
    epoll_wait(epoll_create1(0), &(struct epoll_event){0}, 1, -1);
}

static inline void in_eventfd(void)
{
    eventfd_read(eventfd(0, 0), &(eventfd_t){0});
}

static inline void in_flock(void)
{
    CHECK(flock(locked[0], LOCK_EX) == 0);
    flock(locked[1], LOCK_EX);
}

/* The child lives until its parent has ended or run another program. */
static inline void in_wait(void)
{
    int ends[2];

    CHECK(pipe2(ends, O_CLOEXEC) == 0);
    if (must_fork() == 0)
        _exit(close(ends[1]) || read(ends[0], ends, 1));
    wait(NULL);
}

static inline void in_sigwait(void)
{
    sigset_t set = set_of(SIGUSR2);

    sigwaitinfo(&set, NULL);
}

static inline void with_every_signal_blocked(void)
{
    uint64_t all = -1;

    syscall(SYS_rt_sigprocmask, SIG_BLOCK, &all, NULL, sizeof(all));
    sleep_for_ever();
}

static inline void spin(void)
{
    for (;;)
        has_run = true;
}

static inline void open_what_they_wait_for(void)
{
    CHECK(pipe(empty) == 0 && pipe(full) == 0);
    fill_pipe(full[1]);
    open_twice(locked);
}
