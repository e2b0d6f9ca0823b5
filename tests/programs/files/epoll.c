/* eventfd and epoll. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>

#include "tests/programs/handlers.h"

#define PATIENCE 20000 /* milliseconds, for what should come at once */

static int new_epoll(void)
{
    int epoll = epoll_create1(0);

    CHECK(epoll >= 0);
    return epoll;
}

/* The entry's data is its descriptor. */
static int control(int epoll, int operation, int file, uint32_t events)
{
    return epoll_ctl(epoll, operation, file, &(struct epoll_event){events, {.fd = file}});
}

static int watching(int file, uint32_t events)
{
    int epoll = new_epoll();

    CHECK(control(epoll, EPOLL_CTL_ADD, file, events) == 0);
    return epoll;
}

/* The events of the only entry that is ready, or 0. */
static uint32_t events_within(int epoll, int milliseconds)
{
    struct epoll_event found[2];
    int count = epoll_wait(epoll, found, 2, milliseconds);

    CHECK(count == 0 || count == 1);
    return count ? found->events : 0;
}

static uint32_t events_of(int epoll)
{
    return events_within(epoll, 0);
}

static int polled(int file)
{
    struct pollfd request = {file, POLLIN | POLLOUT, 0};

    CHECK(poll(&request, 1, 0) >= 0);
    return request.revents;
}

static eventfd_t take(int counter)
{
    eventfd_t value;

    CHECK(eventfd_read(counter, &value) == 0);
    return value;
}

static void give(int counter, eventfd_t value)
{
    CHECK(eventfd_write(counter, value) == 0);
}

/* Runs a statement in a child, once the parent has had time to fall asleep. */
#define SOON(statement)                                                                            \
    do {                                                                                           \
        if (must_fork() == 0) {                                                                    \
            usleep(20000);                                                                         \
            statement;                                                                             \
            _exit(0);                                                                              \
        }                                                                                          \
    } while (0)

CASE(an_eventfd_adds_up_what_is_written)
{
    int counter = eventfd(3, EFD_NONBLOCK | EFD_CLOEXEC);
    eventfd_t values[2];

    CHECK(fcntl(counter, F_GETFD) == FD_CLOEXEC &&
          fcntl(counter, F_GETFL) == (O_RDWR | O_NONBLOCK));
    give(counter, 1ull << 40);
    CHECK(polled(counter) == (POLLIN | POLLOUT));
    FAILS(read(counter, values, 7), EINVAL);
    FAILS(write(counter, "1234567", 7), EINVAL);
    CHECK(read(counter, values, sizeof(values)) == 8 && *values == (1ull << 40) + 3);
    FAILS(eventfd_read(counter, values), EAGAIN);
    CHECK(polled(counter) == POLLOUT);
    FAILS(eventfd_write(counter, UINT64_MAX), EINVAL);
    give(counter, UINT64_MAX - 1);
    CHECK(polled(counter) == POLLIN);
    FAILS(eventfd_write(counter, 1), EAGAIN);
    FAILS(syscall(SYS_write, counter, NULL, 8), EFAULT);
    FAILS(eventfd(0, 2), EINVAL);
    CHECK(take(syscall(SYS_eventfd, 5)) == 5);
}

CASE(a_semaphore_gives_one_at_a_time)
{
    int counter = eventfd(2, EFD_SEMAPHORE);

    CHECK(take(counter) == 1 && take(counter) == 1 && polled(counter) == POLLOUT);
}

CASE(an_eventfd_makes_readers_and_writers_wait)
{
    int counter = eventfd(0, 0);

    SOON(give(counter, 7));
    CHECK(take(counter) == 7);
    give(counter, UINT64_MAX - 1);
    SOON(take(counter));
    give(counter, 2);
    CHECK(take(counter) == 2);
}

CASE(bad_requests_are_refused)
{
    int epoll = epoll_create(1), counter = eventfd(0, 0);
    struct epoll_event event;

    FAILS(syscall(SYS_epoll_create, 0), EINVAL);
    FAILS(epoll_create1(1), EINVAL);
    CHECK(fcntl(epoll, F_GETFD) == 0 && fcntl(epoll_create1(EPOLL_CLOEXEC), F_GETFD) == FD_CLOEXEC);
    FAILS(control(epoll, EPOLL_CTL_ADD, 99, EPOLLIN), EBADF);
    FAILS(control(99, EPOLL_CTL_ADD, counter, EPOLLIN), EBADF);
    FAILS(control(counter, EPOLL_CTL_ADD, epoll, EPOLLIN), EINVAL);
    FAILS(control(epoll, EPOLL_CTL_ADD, dup(epoll), EPOLLIN), EINVAL);
    FAILS(control(epoll, 4, counter, EPOLLIN), EINVAL);
    FAILS(control(epoll, EPOLL_CTL_MOD, counter, EPOLLIN), ENOENT);
    FAILS(control(epoll, EPOLL_CTL_DEL, counter, 0), ENOENT);
    FAILS(epoll_ctl(epoll, EPOLL_CTL_ADD, counter, NULL), EFAULT);
    FAILS(control(epoll, EPOLL_CTL_ADD, counter, EPOLLEXCLUSIVE | EPOLLONESHOT), EINVAL);
    CHECK(control(epoll, EPOLL_CTL_ADD, counter, EPOLLIN | EPOLLEXCLUSIVE) == 0);
    FAILS(control(epoll, EPOLL_CTL_ADD, counter, EPOLLIN), EEXIST);
    FAILS(control(epoll, EPOLL_CTL_MOD, counter, EPOLLIN), EINVAL);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_DEL, counter, NULL) == 0);
    FAILS(syscall(SYS_epoll_wait, epoll, &event, 0, 0), EINVAL);
    FAILS(epoll_wait(counter, &event, 1, 0), EINVAL);
    FAILS(epoll_wait(99, &event, 1, 0), EBADF);
    FAILS(read(epoll, &event, sizeof(event)), EINVAL);
}

CASE(a_file_that_never_blocks_cannot_be_watched)
{
    FAILS(control(new_epoll(), EPOLL_CTL_ADD, open(OWN_PROGRAM, O_RDONLY), EPOLLIN), EPERM);
    FAILS(control(new_epoll(), EPOLL_CTL_ADD, open("/", O_RDONLY), EPOLLIN), EPERM);
    FAILS(control(new_epoll(), EPOLL_CTL_ADD, open("/dev/null", O_RDONLY), EPOLLIN), EPERM);
}

CASE(a_level_is_reported_while_it_lasts)
{
    int counter = eventfd(0, 0), epoll = new_epoll();
    struct epoll_event event = {EPOLLIN, {.u64 = 0x123456789abcdef}}, found;

    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, counter, &event) == 0 && events_of(epoll) == 0);
    give(counter, 1);
    CHECK(epoll_wait(epoll, &found, 1, 0) == 1 && found.data.u64 == event.data.u64);
    CHECK(events_of(epoll) == EPOLLIN && take(counter) && events_of(epoll) == 0);
    CHECK(control(epoll, EPOLL_CTL_MOD, counter, EPOLLOUT) == 0 && events_of(epoll) == EPOLLOUT);
    CHECK(control(epoll, EPOLL_CTL_DEL, counter, 0) == 0);
    CHECK(events_of(epoll) == 0);
}

CASE(each_write_is_an_edge)
{
    int ends[2];
    char bytes[3];

    CHECK(pipe(ends) == 0 && write(ends[1], "a", 1) == 1);

    int epoll = watching(ends[0], EPOLLIN | EPOLLET),
        other = watching(ends[0], EPOLLRDNORM | EPOLLET);
    CHECK(events_of(epoll) == EPOLLIN);
    CHECK(events_of(epoll) == 0);
    CHECK(events_of(other) == EPOLLRDNORM);
    CHECK(write(ends[1], "b", 1) == 1 && events_of(epoll) == EPOLLIN);
    CHECK(events_of(other) == EPOLLRDNORM);
    CHECK(read(ends[0], bytes, 1) == 1);
    CHECK(events_of(epoll) == 0);
    CHECK(write(ends[1], "c", 1) == 1 && read(ends[0], bytes, 3) == 2 && events_of(epoll) == 0);
    CHECK(close(ends[1]) == 0 && events_of(epoll) == EPOLLHUP && events_of(epoll) == 0);
}

/* mio wakes its thread in this way, and never reads the count. */
CASE(each_write_to_an_eventfd_is_an_edge)
{
    int counter = eventfd(0, 0), epoll = watching(counter, EPOLLIN | EPOLLET);

    for (unsigned i = 0; i < 3; i++) {
        give(counter, 1);
        CHECK(events_of(epoll) == EPOLLIN);
        CHECK(events_of(epoll) == 0);
    }
}

CASE(room_in_a_full_pipe_is_an_edge)
{
    static char bytes[PAGE];
    int ends[2];

    CHECK(pipe2(ends, O_NONBLOCK) == 0);

    int epoll = watching(ends[1], EPOLLIN | EPOLLOUT | EPOLLET);
    CHECK(events_of(epoll) == EPOLLOUT);
    while (write(ends[1], bytes, PAGE) > 0)
        CHECK(events_of(epoll) == 0);
    CHECK(read(ends[0], bytes, 1) == 1);
    CHECK(events_of(epoll) == 0);
    CHECK(read(ends[0], bytes, PAGE) == PAGE && events_of(epoll) == EPOLLOUT);
    CHECK(close(ends[0]) == 0 && events_of(epoll) == (EPOLLOUT | EPOLLERR));
}

CASE(a_bad_buffer_loses_no_edge)
{
    int epoll = watching(eventfd(1, 0), EPOLLIN | EPOLLET);

    FAILS(syscall(SYS_epoll_wait, epoll, PAGE, 1, 0), EFAULT);
    CHECK(events_of(epoll) == EPOLLIN);
}

CASE(one_shot_is_silent_until_it_is_changed)
{
    int ends[2];

    CHECK(pipe(ends) == 0 && write(ends[1], "a", 1) == 1);

    int epoll = watching(ends[0], EPOLLIN | EPOLLONESHOT);
    CHECK(events_of(epoll) == EPOLLIN);
    CHECK(write(ends[1], "b", 1) == 1 && close(ends[1]) == 0 && events_of(epoll) == 0);
    CHECK(control(epoll, EPOLL_CTL_MOD, ends[0], EPOLLIN | EPOLLONESHOT) == 0);
    CHECK(events_of(epoll) == (EPOLLIN | EPOLLHUP));
    CHECK(events_of(epoll) == 0);
}

CASE(an_entry_lasts_as_long_as_its_open_file)
{
    int counter = eventfd(1, 0), copy = dup(counter), epoll = watching(counter, EPOLLIN);
    struct epoll_event found[4];

    CHECK(control(epoll, EPOLL_CTL_ADD, copy, EPOLLIN) == 0 && close(counter) == 0);
    CHECK(epoll_wait(epoll, found, 4, 0) == 2);
    CHECK(eventfd(1, 0) == counter);
    FAILS(control(epoll, EPOLL_CTL_DEL, counter, 0), ENOENT);
    CHECK(control(epoll, EPOLL_CTL_ADD, counter, EPOLLIN) == 0);
    CHECK(epoll_wait(epoll, found, 4, 0) == 3);
    CHECK(close(copy) == 0 && epoll_wait(epoll, found, 4, 0) == 1 && found->data.fd == counter);
    CHECK(close(epoll) == 0);
    give(counter, 1);
}

CASE(ready_files_take_turns)
{
    int epoll = new_epoll(), counters[5];
    struct epoll_event found[2];

    for (unsigned i = 0; i < 5; i++)
        CHECK(control(epoll, EPOLL_CTL_ADD, counters[i] = eventfd(1, 0), EPOLLIN) == 0);
    for (unsigned i = 0; i < 20; i += 2) {
        CHECK(epoll_wait(epoll, found, 2, 0) == 2);
        CHECK(found[0].data.fd == counters[i % 5] && found[1].data.fd == counters[(i + 1) % 5]);
    }
}

CASE(an_epoll_can_be_polled_and_watched)
{
    int counter = eventfd(0, 0), inner = watching(counter, EPOLLIN);
    int level = watching(inner, EPOLLIN), edge = watching(inner, EPOLLIN | EPOLLET);

    CHECK(polled(inner) == 0 && events_of(level) == 0);
    SOON(give(counter, 1));
    CHECK(poll(&(struct pollfd){level, POLLIN, 0}, 1, PATIENCE) == 1 && wait(NULL) > 0);
    CHECK(polled(inner) == POLLIN && events_of(level) == EPOLLIN && events_of(level) == EPOLLIN);
    CHECK(events_of(edge) == EPOLLIN);
    CHECK(events_of(edge) == 0);
    give(counter, 1);
    CHECK(events_of(edge) == EPOLLIN);
    CHECK(take(counter) == 2 && polled(inner) == 0 && events_of(level) == 0);
    give(counter, 1);
    CHECK(close(inner) == 0);
    CHECK(events_of(level) == 0);
}

CASE(a_ring_or_a_long_chain_is_refused)
{
    int counter = eventfd(0, 0), first = watching(counter, EPOLLIN), last = first;

    for (unsigned i = 1; i < 5; i++) {
        last = watching(last, EPOLLIN);
        FAILS(control(first, EPOLL_CTL_ADD, last, EPOLLIN), ELOOP);
    }
    FAILS(control(new_epoll(), EPOLL_CTL_ADD, last, EPOLLIN), ELOOP);
    give(counter, 1);
    CHECK(events_of(last) == EPOLLIN);
}

CASE(a_wait_ends_at_its_time)
{
    struct timespec before, after;
    struct epoll_event found;
    int epoll = new_epoll();

    clock_gettime(CLOCK_MONOTONIC, &before);
    CHECK(events_within(epoll, 20) == 0);
    CHECK(syscall(SYS_epoll_pwait2, epoll, &found, 1, (int64_t[]){0, 10000000}, NULL, 0) == 0);
    clock_gettime(CLOCK_MONOTONIC, &after);
    CHECK((after.tv_sec - before.tv_sec) * 1000000000ll + after.tv_nsec - before.tv_nsec >=
          30000000);
    FAILS(syscall(SYS_epoll_pwait2, epoll, &found, 1, (int64_t[]){-1, 0}, NULL, 0), EINVAL);
}

CASE(a_signal_ends_a_wait_even_with_sa_restart)
{
    struct epoll_event found;
    sigset_t others = set_of(SIGUSR2);

    handle(SIGUSR1, count, SA_RESTART);
    mask(SIG_BLOCK, SIGUSR1);
    raise(SIGUSR1);
    FAILS(epoll_pwait(new_epoll(), &found, 1, -1, &others), EINTR);
    raise(SIGUSR1);
    CHECK(handled == 1);
    FAILS(syscall(SYS_epoll_pwait2, new_epoll(), &found, 1, NULL, &others, 8), EINTR);
    CHECK(handled == 2);
}

CASE(entries_can_change_during_a_wait)
{
    int idle = eventfd(0, 0), ready = eventfd(1, 0), epoll = watching(idle, EPOLLIN);

    SOON(CHECK(control(epoll, EPOLL_CTL_DEL, idle, 0) == 0 &&
               control(epoll, EPOLL_CTL_ADD, ready, EPOLLIN) == 0));
    CHECK(events_within(epoll, -1) == EPOLLIN);
}

/* Returns how many of three waiters hear of one write. */
static unsigned waiters_woken(uint32_t events)
{
    int counter = eventfd(0, 0), epoll = watching(counter, events);
    unsigned woken = 0;

    for (unsigned i = 0; i < 3; i++)
        if (must_fork() == 0)
            _exit(events_within(epoll, events & EPOLLET ? 500 : PATIENCE) != 0);
    usleep(20000);
    give(counter, 1);
    for (int status; wait(&status) > 0;)
        woken += WEXITSTATUS(status);
    return woken;
}

CASE(a_level_wakes_every_waiter_and_an_edge_one)
{
    CHECK(waiters_woken(EPOLLIN) == 3 && waiters_woken(EPOLLIN | EPOLLET) == 1);
}

/* Copies its input as an event loop does: one read for each edge. */
ON_REQUEST(copy_input)
{
    static char bytes[16 * PAGE];
    int epoll = watching(STDIN_FILENO, EPOLLIN | EPOLLET);
    ssize_t size;

    CHECK(events_of(watching(STDOUT_FILENO, EPOLLOUT)) == EPOLLOUT);
    do {
        CHECK(events_within(epoll, -1) & (EPOLLIN | EPOLLHUP));
        size = read(STDIN_FILENO, bytes, sizeof(bytes));
        CHECK(size >= 0 && write(STDOUT_FILENO, bytes, size) == size);
    } while (size);
}

/* The test types "ab", waits for the echo, and then presses Enter. */
ON_REQUEST(wait_for_a_line)
{
    int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK);
    int epoll = watching(terminal, EPOLLIN | EPOLLET);
    char line[8];

    FAILS(read(terminal, line, sizeof(line)), EAGAIN);
    dprintf(STDOUT_FILENO, "type\n");
    CHECK(events_within(epoll, -1) == EPOLLIN);
    CHECK(read(terminal, line, sizeof(line)) == 3 && memcmp(line, "ab\n", 3) == 0);
    dprintf(STDOUT_FILENO, "got it\n");
}

/* Linux has other limits. */
ON_REQUEST(nesting_is_bounded)
{
    int top = new_epoll(), bottom = top;
    unsigned added = 4;

    for (unsigned i = 0; i < added; i++) {
        int next = new_epoll();

        CHECK(control(bottom, EPOLL_CTL_ADD, next, EPOLLIN) == 0);
        bottom = next;
    }
    FAILS(control(bottom, EPOLL_CTL_ADD, new_epoll(), EPOLLIN), ELOOP);
    while (control(top, EPOLL_CTL_ADD, dup(bottom), EPOLLIN) == 0)
        added++;
    CHECK(errno == ENOSPC && added == 64 && close(top) == 0);
    watching(bottom, EPOLLIN);
}
