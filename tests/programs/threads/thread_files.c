/* Threads share their descriptors, so one can close a file that another is waiting on. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/file.h>

#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

static int ends[2], files[2], file;

static void change_what_is_shared(void)
{
    CHECK(pipe(ends) == 0 && chdir("/dev") == 0);
    umask(027);
}

CASE(threads_share_descriptors_and_the_working_directory)
{
    join(start(change_what_is_shared));
    send_byte(ends[1]);
    receive_byte(ends[0]);
    CHECK(access("null", R_OK) == 0 && umask(0) == 027);
}

/* New files take the number, and would take the kernel's entry too if that had been freed. */
static void close_and_reuse(int number)
{
    CHECK(close(number) == 0 && open("/dev/zero", O_RDWR) == number);
    for (unsigned i = 0; i < 8; i++)
        CHECK(open("/dev/zero", O_RDWR) >= 0);
}

static void read_the_pipe(void)
{
    receive_byte(ends[0]);
}

static void feed_the_last_reader(struct thread *reader)
{
    CHECK(signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    send_byte(ends[1]);
    join(reader);
    FAILS(write(ends[1], "x", 1), EPIPE);
}

CASE(a_read_keeps_a_file_that_is_closed_meanwhile)
{
    CHECK(pipe(ends) == 0);

    struct thread *reader = start_sleeper(read_the_pipe);
    close_and_reuse(ends[0]);
    feed_the_last_reader(reader);
}

CASE(a_read_keeps_a_file_that_dup2_replaces)
{
    CHECK(pipe(ends) == 0);

    struct thread *reader = start_sleeper(read_the_pipe);
    CHECK(dup2(open("/dev/zero", O_RDONLY), ends[0]) == ends[0]);
    feed_the_last_reader(reader);
}

static void write_the_pipe(void)
{
    send_byte(ends[1]);
}

CASE(a_write_keeps_a_file_that_is_closed_meanwhile)
{
    static char page[PAGE];

    CHECK(pipe(ends) == 0);

    size_t size = fill_pipe(ends[1]);
    struct thread *writer = start_sleeper(write_the_pipe);
    close_and_reuse(ends[1]);
    for (; size; size -= PAGE)
        CHECK(read(ends[0], page, PAGE) == PAGE);
    receive_byte(ends[0]);
    CHECK(read(ends[0], page, 1) == 0);
    join(writer);
}

static void lock_the_second(void)
{
    CHECK(flock(files[1], LOCK_EX) == 0);
}

/* The waiter gets the lock, and loses it as the call lets go of the file. */
CASE(flock_keeps_a_file_that_is_closed_meanwhile)
{
    open_twice(files);
    CHECK(flock(files[0], LOCK_EX) == 0);

    struct thread *waiter = start_sleeper(lock_the_second);
    close_and_reuse(files[1]);
    CHECK(flock(files[0], LOCK_UN) == 0);
    join(waiter);
    CHECK(flock(files[0], LOCK_EX | LOCK_NB) == 0);
}

static struct flock whole_file = {.l_type = F_WRLCK};

static void lock_a_record(void)
{
    FAILS(fcntl(files[1], F_SETLKW, &whole_file), EBADF);
}

/* No later close could free such a lock. */
CASE(no_record_lock_is_left_on_a_file_that_is_closed_meanwhile)
{
    int status;

    open_twice(files);

    pid_t holder = must_fork();
    if (holder == 0)
        _exit(fcntl(files[0], F_SETLK, &whole_file) || raise(SIGSTOP));
    CHECK(waitpid(holder, &status, WUNTRACED) == holder);

    struct thread *waiter = start_sleeper(lock_a_record);
    close_and_reuse(files[1]);
    CHECK(kill(holder, SIGCONT) == 0 && status_of(holder) == 0);
    join(waiter);
    ENDS_WITH(0, CHECK(fcntl(files[0], F_SETLK, &whole_file) == 0));
}

static void poll_both_pipes(void)
{
    struct pollfd both[] = {{files[0], POLLIN, 0}, {ends[0], POLLIN, 0}};

    CHECK(poll(both, 2, -1) > 0 && both[0].revents == POLLNVAL);
}

CASE(poll_notices_a_file_that_is_closed_meanwhile)
{
    CHECK(pipe(ends) == 0 && pipe(files) == 0);

    struct thread *poller = start_sleeper(poll_both_pipes);
    CHECK(close(files[0]) == 0);
    send_byte(ends[1]);
    join(poller);
}

static void wait_for_an_event(void)
{
    struct epoll_event event;

    CHECK(epoll_wait(file, &event, 1, -1) == 1 && event.data.u32 == 42);
}

static void watch_the_pipe(void)
{
    struct epoll_event event = {.events = EPOLLIN, .data.u32 = 42};

    CHECK(epoll_ctl(file, EPOLL_CTL_ADD, ends[0], &event) == 0);
}

CASE(epoll_wait_keeps_a_file_that_is_closed_meanwhile)
{
    CHECK(pipe(ends) == 0 && (file = epoll_create1(0)) >= 0);
    watch_the_pipe();

    struct thread *waiter = start_sleeper(wait_for_an_event);
    close_and_reuse(file);
    send_byte(ends[1]);
    join(waiter);
}

CASE(epoll_wait_sees_a_file_that_is_added_meanwhile)
{
    CHECK(pipe(ends) == 0 && (file = epoll_create1(0)) >= 0);
    send_byte(ends[1]);

    struct thread *waiter = start_sleeper(wait_for_an_event);
    watch_the_pipe();
    join(waiter);
}

static void read_the_count(void)
{
    eventfd_t value;

    CHECK(eventfd_read(file, &value) == 0 && value == 3);
}

CASE(a_read_keeps_an_eventfd_that_is_closed_meanwhile)
{
    file = eventfd(0, 0);

    int copy = dup(file);
    struct thread *reader = start_sleeper(read_the_count);
    close_and_reuse(file);
    CHECK(eventfd_write(copy, 3) == 0);
    close_and_reuse(copy);
    join(reader);
}

static char fifo[32];

static void open_the_fifo(void)
{
    CHECK((ends[0] = open(fifo, O_RDONLY)) >= 0);
}

CASE(an_open_that_waits_gets_a_number_of_its_own)
{
    snprintf(fifo, sizeof(fifo), "/tmp/threads-fifo-%d", getpid());
    CHECK(mkfifo(fifo, 0600) == 0);

    struct thread *opener = start_sleeper(open_the_fifo);
    CHECK((file = open("/dev/zero", O_RDONLY)) >= 0 && (ends[1] = open(fifo, O_WRONLY)) >= 0);
    join(opener);
    CHECK(unlink(fifo) == 0 && ends[0] != file && ends[0] != ends[1]);
    send_byte(ends[1]);
    receive_byte(ends[0]);
}

static char *buffer;

static void read_into_the_buffer(void)
{
    FAILS(read(ends[0], buffer, 1), EFAULT);
}

CASE(a_read_notices_a_buffer_that_is_unmapped_meanwhile)
{
    CHECK(pipe(ends) == 0);
    buffer = memset(map_pages(1), 1, PAGE);

    struct thread *reader = start_sleeper(read_into_the_buffer);
    CHECK(munmap(buffer, PAGE) == 0);
    send_byte(ends[1]);
    join(reader);
}

#define RECORDS 8
#define RECORD  (3 * PAGE)

static void write_records(void)
{
    char *record = memset(map_pages(RECORD / PAGE), 1 + gettid() % 100, RECORD);

    await(1);
    for (unsigned i = 0; i < RECORDS; i++)
        CHECK(write(files[0], record, RECORD) == RECORD);
}

/* A write can sleep for its buffer's pages. POSIX still wants it to be one step. */
CASE(writes_through_one_descriptor_do_not_overlap)
{
    open_twice(files);

    struct thread *first = start(write_records), *second = start(write_records);
    reach(1);
    join(first);
    join(second);
    CHECK(facts(files[0]).st_size == 2 * RECORDS * RECORD);
    for (buffer = map_pages(RECORD / PAGE); read(files[1], buffer, RECORD) == RECORD;)
        CHECK(is_filled(buffer, RECORD, buffer[0]));
}
