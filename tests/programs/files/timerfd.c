/* Timers that are files. Haskell's runtime cannot start without them. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>

#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define MILLISECOND 1000000

static int timer;
static atomic_bool has_rung;

static void set(int flags, long first, long period)
{
    CHECK(timerfd_settime(timer, flags, &(struct itimerspec){{0, period}, {0, first}}, NULL) == 0);
}

static void make(int flags)
{
    CHECK((timer = timerfd_create(CLOCK_MONOTONIC, flags)) >= 0);
}

static uint64_t rings(void)
{
    uint64_t count;

    CHECK(read(timer, &count, sizeof(count)) == sizeof(count));
    return count;
}

CASE(a_read_waits_for_the_ring)
{
    int64_t before = nanoseconds(CLOCK_MONOTONIC);
    struct itimerspec left;

    make(0);
    set(0, 5 * MILLISECOND, 0);
    CHECK(rings() == 1 && nanoseconds(CLOCK_MONOTONIC) - before >= 5 * MILLISECOND);
    CHECK(timerfd_gettime(timer, &left) == 0 && !left.it_value.tv_sec && !left.it_value.tv_nsec);
}

CASE(the_rings_of_a_period_add_up_until_it_is_set_again)
{
    struct itimerspec old;
    uint64_t count;

    make(TFD_NONBLOCK);
    set(0, MILLISECOND, MILLISECOND);
    CHECK(usleep(20000) == 0 && rings() >= 19 && usleep(5000) == 0);
    CHECK(timerfd_settime(timer, 0, &(struct itimerspec){0}, &old) == 0);
    CHECK(old.it_interval.tv_nsec / 1000 == MILLISECOND / 1000 && old.it_value.tv_sec == 0);
    FAILS(read(timer, &count, sizeof(count)), EAGAIN);
}

CASE(a_time_that_has_passed_rings_at_once)
{
    make(0);
    CHECK(usleep(1000) == 0);
    set(TFD_TIMER_ABSTIME, 1, 0);
    CHECK(rings() == 1);
}

CASE(poll_and_epoll_wake_for_it)
{
    struct epoll_event event = {.events = EPOLLIN | EPOLLET};
    int poller = epoll_create1(0);

    make(0);
    CHECK(epoll_ctl(poller, EPOLL_CTL_ADD, timer, &event) == 0);
    CHECK(epoll_wait(poller, &event, 1, 0) == 0);
    set(0, MILLISECOND, MILLISECOND);
    for (unsigned round = 0; round < 3; round++)
        CHECK(epoll_wait(poller, &event, 1, -1) == 1 && rings() >= 1);
    CHECK(poll(&(struct pollfd){timer, POLLIN, 0}, 1, -1) == 1);
}

static void await_the_ring(void)
{
    has_rung = rings();
}

CASE(it_wakes_a_thread_while_another_computes)
{
    make(0);

    struct thread *reader = start_sleeper(await_the_ring);
    set(0, 2 * MILLISECOND, 0);
    while (!has_rung)
        continue;
    join(reader);
}

CASE(it_outlives_the_process_that_set_it)
{
    make(0);
    ENDS_WITH(0, set(0, 20 * MILLISECOND, 0));
    CHECK(rings() == 1);
    set(0, MILLISECOND, 0);
    CHECK(close(timer) == 0 && usleep(5000) == 0);
}

CASE(it_checks_its_arguments)
{
    struct itimerspec none = {0};

    FAILS(timerfd_create(CLOCK_PROCESS_CPUTIME_ID, 0), EINVAL);
    FAILS(timerfd_create(CLOCK_REALTIME, 1), EINVAL);
    make(0);
    FAILS(timerfd_settime(timer, 4, &none, NULL), EINVAL);
    FAILS(timerfd_settime(timer, 0, &(struct itimerspec){.it_value.tv_sec = -1}, NULL), EINVAL);
    FAILS(timerfd_gettime(STDOUT_FILENO, &none), EINVAL);
    FAILS(timerfd_gettime(99, &none), EBADF);
    FAILS(read(timer, &none, 4), EINVAL);
    FAILS(write(timer, &none, 8), EINVAL);
}
