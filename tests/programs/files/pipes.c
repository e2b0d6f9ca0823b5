/* Pipes: writes that stay whole, their size, and SIGIO. */
#include <pthread.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/uio.h>

#include "tests/programs/handlers.h"
#include "tests/programs/scratch.h"

static int ends[2];
static char bytes[16 * PAGE];

static void make_pipe(int flags, int size)
{
    CHECK(pipe2(ends, flags) == 0 && fcntl(ends[1], F_SETPIPE_SZ, size) == size);
}

static int waiting_in(int file)
{
    int size;

    CHECK(ioctl(file, FIONREAD, &size) == 0);
    return size;
}

CASE(a_small_writev_is_all_or_nothing)
{
    make_pipe(O_NONBLOCK, PAGE);
    CHECK(write(ends[1], bytes, PAGE - 100) == PAGE - 100);
    FAILS(writev(ends[1], (struct iovec[]){{bytes, 60}, {bytes, 41}}, 2), EAGAIN);
    CHECK(waiting_in(ends[0]) == PAGE - 100);
    CHECK(writev(ends[1], (struct iovec[]){{bytes, 60}, {bytes, 40}}, 2) == 100);
}

CASE(a_large_writev_may_be_split)
{
    make_pipe(O_NONBLOCK, PAGE);
    CHECK(writev(ends[1], (struct iovec[]){{bytes, PAGE}, {bytes, 1}}, 2) == PAGE);
    FAILS(writev(ends[0], NULL, 0), EBADF);
}

CASE(small_writevs_are_not_mixed)
{
    const ssize_t part = 1000, record = 3 * part;
    unsigned records = 0;

    make_pipe(0, 2 * PAGE);
    for (int letter = 'a'; letter < 'e'; letter++) {
        if (must_fork())
            continue;
        memset(bytes, letter, part);
        for (unsigned i = 0; i < 20; i++)
            CHECK(writev(ends[1], (struct iovec[]){{bytes, part}, {bytes, part}, {bytes, part}},
                         3) == record);
        _exit(0);
    }
    close(ends[1]);
    for (ssize_t at = 0; read(ends[0], bytes + at, part) == part; sched_yield()) {
        at = (at + part) % record;
        CHECK(at || is_filled(bytes, record, *bytes));
        records += at == 0;
    }
    CHECK(records == 80);
}

CASE(a_pipe_holds_as_much_as_its_size)
{
    make_pipe(O_NONBLOCK, PAGE);
    CHECK(fcntl(ends[0], F_SETPIPE_SZ, 0) == PAGE);
    CHECK(fcntl(ends[0], F_SETPIPE_SZ, 5 * PAGE) == 8 * PAGE);
    CHECK(fcntl(ends[1], F_GETPIPE_SZ) == 8 * PAGE);
    CHECK(write(ends[1], bytes, sizeof(bytes)) == 8 * PAGE);
    FAILS(fcntl(ends[0], F_SETPIPE_SZ, 4 * PAGE), EBUSY);
    FAILS(fcntl(ends[0], F_SETPIPE_SZ, -1), EINVAL);
    FAILS(fcntl(open("/", O_RDONLY), F_GETPIPE_SZ), EBADF);
    give_up_root();
    FAILS(fcntl(ends[0], F_SETPIPE_SZ, 2 * MIB), EPERM);
}

CASE(resizing_keeps_the_bytes_in_order)
{
    static char got[2 * PAGE];

    for (unsigned i = 0; i < sizeof(bytes); i++)
        bytes[i] = roll();
    make_pipe(0, 2 * PAGE);
    CHECK(write(ends[1], bytes, 2 * PAGE) == 2 * PAGE && read(ends[0], got, PAGE + 9) == PAGE + 9);
    CHECK(write(ends[1], bytes + 2 * PAGE, 50) == 50);
    CHECK(fcntl(ends[0], F_SETPIPE_SZ, 4 * PAGE) > 0 && fcntl(ends[0], F_SETPIPE_SZ, 2 * PAGE) > 0);
    CHECK(read(ends[0], got, sizeof(got)) == PAGE + 41 &&
          !memcmp(got, bytes + PAGE + 9, PAGE + 41));
}

CASE(growing_wakes_a_writer)
{
    make_pipe(0, PAGE);

    pid_t writer = must_fork();
    if (writer == 0)
        _exit(write(ends[1], bytes, 3 * PAGE) != 3 * PAGE);
    while (waiting_in(ends[0]) == 0)
        usleep(1000);
    CHECK(fcntl(ends[0], F_SETPIPE_SZ, 4 * PAGE) > 0 && status_of(writer) == 0);
}

CASE(o_async_is_kept_by_a_file_that_can_signal)
{
    int regular = open(OWN_PROGRAM, O_RDONLY);

    make_pipe(0, PAGE);
    CHECK(fcntl(ends[0], F_SETFL, O_ASYNC) == 0 && fcntl(ends[0], F_GETFL) == O_ASYNC);
    CHECK(ioctl(ends[0], FIOASYNC, &(int){0}) == 0 && fcntl(ends[0], F_GETFL) == 0);
    CHECK(ioctl(ends[0], FIOASYNC, &(int){1}) == 0 && fcntl(ends[0], F_GETFL) == O_ASYNC);
    CHECK(fcntl(regular, F_SETFL, O_ASYNC) == 0 && !(fcntl(regular, F_GETFL) & O_ASYNC));
    FAILS(ioctl(regular, FIOASYNC, &(int){1}), ENOTTY);
    CHECK(fcntl(regular, F_GETLEASE) == F_UNLCK && fcntl(regular, F_GETSIG) == 0);
}

CASE(a_file_remembers_its_owner)
{
    struct f_owner_ex owner = {F_OWNER_TID, gettid()};

    make_pipe(0, PAGE);
    CHECK(setpgid(0, 0) == 0 && fcntl(ends[0], F_GETOWN) == 0);
    CHECK(fcntl(ends[0], F_SETOWN_EX, &owner) == 0 && fcntl(dup(ends[0]), F_GETOWN) == getpid());
    CHECK(fcntl(ends[0], F_SETOWN, -getpid()) == 0 && fcntl(ends[0], F_GETOWN_EX, &owner) == 0);
    CHECK(owner.type == F_OWNER_PGRP && owner.pid == getpid() && fcntl(ends[1], F_GETOWN) == 0);
    FAILS(fcntl(ends[0], F_SETOWN, INT32_MAX), ESRCH);
    FAILS(fcntl(ends[0], F_SETOWN, INT32_MIN), EINVAL);
    FAILS(fcntl(ends[0], F_SETOWN_EX, &(struct f_owner_ex){3, 0}), EINVAL);
    ENDS_WITH(0, CHECK(fcntl(ends[0], F_SETOWN, getpid()) == 0));
    CHECK(syscall(SYS_fcntl64, ends[0], F_GETOWN) == 0);
}

static void ask_for_sigio(int file, pid_t owner)
{
    CHECK(fcntl(file, F_SETOWN, owner) == 0 && fcntl(file, F_SETFL, O_ASYNC) == 0);
}

CASE(a_reader_gets_sigio_for_input_and_for_its_end)
{
    handle_with_details(SIGIO, note);
    make_pipe(0, PAGE);
    CHECK(fcntl(ends[0], F_SETOWN, getpid()) == 0 && write(ends[1], "a", 1) == 1 && handled == 0);
    ask_for_sigio(ends[0], getpid());
    CHECK(write(ends[1], "b", 1) == 1 && handled == 1 && noted.si_code == SI_KERNEL);
    CHECK(read(ends[0], bytes, 2) == 2 && handled == 1);
    CHECK(close(ends[1]) == 0 && handled == 2 && close(ends[0]) == 0 && handled == 2);
}

CASE(a_writer_gets_sigio_for_room)
{
    handle(SIGIO, count, 0);
    make_pipe(0, PAGE);
    CHECK(setpgid(0, 0) == 0);
    ask_for_sigio(ends[1], -getpid());
    CHECK(write(ends[1], bytes, PAGE) == PAGE && handled == 0);
    CHECK(read(ends[0], bytes, PAGE) == PAGE && handled == 1);
}

static void *write_a_byte(UNUSED void *nothing)
{
    CHECK(write(ends[1], "a", 1) == 1 && !is_pending(SIGIO));
    return NULL;
}

CASE(sigio_can_be_for_one_thread)
{
    pthread_t writer;

    mask(SIG_BLOCK, SIGIO);
    make_pipe(0, PAGE);
    ask_for_sigio(ends[0], 0);
    CHECK(fcntl(ends[0], F_SETOWN_EX, &(struct f_owner_ex){F_OWNER_TID, gettid()}) == 0);
    CHECK(pthread_create(&writer, NULL, write_a_byte, NULL) == 0);
    CHECK(pthread_join(writer, NULL) == 0 && is_pending(SIGIO));
}

CASE(sigio_kills_but_only_with_the_right_to)
{
    make_pipe(0, PAGE);
    ENDS_WITH(SIGIO, ask_for_sigio(ends[0], getpid()); CHECK(write(ends[1], "a", 1) == 1));
    if (geteuid() == 0)
        ENDS_WITH(0, give_up_root(); ask_for_sigio(ends[0], getppid());
                  CHECK(write(ends[1], "a", 1) == 1));
}

ON_REQUEST(missing_commands)
{
    FAILS(fcntl(STDIN_FILENO, F_SETSIG, SIGUSR1), EINVAL);
    FAILS(fcntl(STDIN_FILENO, F_SETLEASE, F_RDLCK), EINVAL);
    FAILS(fcntl(STDIN_FILENO, 999), EINVAL);
}

ON_REQUEST(the_hosts_streams_have_a_size)
{
    CHECK(fcntl(STDIN_FILENO, F_GETPIPE_SZ) == 4 * PAGE);
    CHECK(fcntl(STDOUT_FILENO, F_SETPIPE_SZ, PAGE) == 4 * PAGE);
    FAILS(fcntl(STDOUT_FILENO, F_SETPIPE_SZ, MIB), EPERM);
    CHECK(pipe(ends) == 0 && fcntl(ends[0], F_GETPIPE_SZ) == 2 * PAGE);
    FAILS(fcntl(ends[0], F_SETPIPE_SZ, INT32_MAX), ENOMEM);
    FAILS(fcntl(ends[0], F_SETPIPE_SZ, 1024 * MIB), ENOMEM);
}

static bool make_one_of_each(void)
{
    int epoll = epoll_create1(0);

    return epoll >= 0 && eventfd(0, 0) >= 0 && socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 &&
           pipe(ends) == 0 &&
           epoll_ctl(epoll, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){0}) == 0 &&
           fcntl(ends[0], F_SETOWN, getpid()) == 0 && fcntl(ends[0], F_SETPIPE_SZ, 4 * PAGE) > 0;
}

/* The kernel's audit finds any leak. */
ON_REQUEST(each_allocation_may_fail)
{
    char setting[40];

    CHECK(make_one_of_each()); /* so that no page fault takes the failure */
    for (unsigned which = 1;; which++) {
        closefrom(STDERR_FILENO + 1);
        snprintf(setting, sizeof(setting), "fail-alloc=%u", which);
        CHECK(syscall(SYS_configure, setting, NULL, 0) == 0);
        if (make_one_of_each()) {
            CHECK(syscall(SYS_configure, "fail-alloc=0", NULL, 0) == 0 && which > 10);
            return;
        }
        CHECK(errno == ENOMEM);
    }
}
