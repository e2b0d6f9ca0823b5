/* fork, exec, wait, pipes and the scheduler. Every case holds on Linux too. */
#include <poll.h>
#include <sys/prctl.h>
#include <sys/uio.h>

#include "tests/programs/cases.h"

#define EXITED(code) ((code) << 8)

static pid_t start_spinner(void)
{
    pid_t child = must_fork();

    if (child)
        return child;
    for (;;)
        __asm__ volatile("");
}

CASE(wait_gives_linuxs_status)
{
    ENDS_WITH(EXITED(42), exit(42));
    ENDS_WITH(EXITED(1), _exit(257));
    ENDS_WITH(SIGABRT, abort());
    ENDS_WITH(SIGTERM, raise(SIGTERM));
    FAILS(wait(NULL), ECHILD);
}

CASE(a_spinning_child_is_preempted_and_can_be_killed)
{
    pid_t child = start_spinner();

    sched_yield();
    CHECK(waitpid(child, NULL, WNOHANG) == 0 && kill(child, 0) == 0);
    CHECK(kill(child, SIGKILL) == 0 && status_of(child) == SIGKILL);
    FAILS(kill(child, 0), ESRCH);
    FAILS(kill(getpid(), 65), EINVAL);
}

CASE(a_child_can_be_killed_in_any_wait)
{
    int ends[2];

    CHECK(pipe(ends) == 0);
    for (unsigned way = 0; way < 5; way++) {
        pid_t child = must_fork();

        if (child == 0)
            _exit(way == 0   ? read(ends[0], &way, 1)
                  : way == 1 ? poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, -1)
                  : way == 2 ? write(ends[1], map_pages(100), 100 * PAGE)
                  : way == 3 ? pause()
                             : (int)sleep(1000));
        usleep(20000);
        CHECK(kill(child, SIGTERM) == 0 && status_of(child) == SIGTERM);
    }
}

CASE(a_child_stops_and_continues)
{
    int status;
    pid_t child = start_spinner();

    CHECK(kill(child, SIGSTOP) == 0 && waitpid(child, &status, WUNTRACED) == child);
    CHECK(WIFSTOPPED(status) && WSTOPSIG(status) == SIGSTOP);
    CHECK(kill(child, SIGCONT) == 0 && waitpid(child, &status, WCONTINUED) == child);
    CHECK(WIFCONTINUED(status));
    CHECK(kill(child, SIGSTOP) == 0 && kill(child, SIGKILL) == 0 && status_of(child) == SIGKILL);
}

CASE(waitid_can_look_without_collecting)
{
    siginfo_t news;
    pid_t child = must_fork();

    if (child == 0)
        pause();
    CHECK(waitid(P_PID, child, &news, WEXITED | WNOHANG) == 0 && news.si_pid == 0);
    CHECK(kill(child, SIGTERM) == 0 && waitid(P_ALL, 0, &news, WEXITED | WNOWAIT) == 0);
    CHECK(news.si_pid == child && news.si_code == CLD_KILLED && news.si_status == SIGTERM);
    FAILS(waitid(P_ALL, 0, &news, 0), EINVAL);
    CHECK(status_of(child) == SIGTERM);
}

CASE(a_session_can_be_started_once)
{
    CHECK(getsid(0) != getpid() && setsid() == getpid());
    CHECK(getsid(0) == getpid() && getpgid(0) == getpid());
    FAILS(setsid(), EPERM);
}

CASE(a_child_can_ask_to_die_with_its_parent)
{
    int ready[2], alive[2];
    char byte;

    CHECK(pipe(ready) == 0 && pipe(alive) == 0);
    if (is_child_else_wait(0, __FILE__, __LINE__)) {
        if (must_fork())
            _exit(read(ready[0], &byte, 1) != 1);
        CHECK(prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && write(ready[1], "x", 1) == 1);
        pause();
    }
    CHECK(close(alive[1]) == 0 && read(alive[0], &byte, 1) == 0);
}

CASE(an_orphan_lives_on)
{
    int ends[2];
    char byte;
    pid_t parent;

    CHECK(pipe(ends) == 0);
    ENDS_WITH(0, parent = getpid(); if (must_fork()) _exit(0);
              while (getppid() == parent) sched_yield(); CHECK(write(ends[1], "x", 1) == 1));
    close(ends[1]);
    CHECK(read(ends[0], &byte, 1) == 1);
    CHECK(read(ends[0], &byte, 1) == 0);
}

CASE(a_group_is_killed_and_awaited_together)
{
    pid_t leader = 0;

    for (unsigned i = 0; i < 3; i++) {
        pid_t child = must_fork();

        if (child == 0)
            pause();
        leader = leader ? leader : child;
        CHECK(setpgid(child, leader) == 0);
    }
    CHECK(kill(-leader, SIGKILL) == 0);
    for (unsigned i = 0; i < 3; i++)
        CHECK(waitpid(-leader, NULL, 0) > 0);
    FAILS(waitpid(-leader, NULL, 0), ECHILD);
}

CASE(a_pipe_holds_4_kib_and_then_ends)
{
    static char bytes[2 * PAGE];
    int ends[2];

    CHECK(pipe(ends) == 0 && write(ends[1], bytes, PAGE) == PAGE && close(ends[1]) == 0);
    CHECK(read(ends[0], bytes, sizeof(bytes)) == PAGE && read(ends[0], bytes, 1) == 0);
    FAILS(lseek(ends[0], 0, SEEK_SET), ESPIPE);
    FAILS(write(ends[0], bytes, 1), EBADF);
}

CASE(a_pipe_with_no_reader_signals_its_writer)
{
    int ends[2];

    CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
    ENDS_WITH(SIGPIPE, signal(SIGPIPE, SIG_DFL); CHECK(write(ends[1], "x", 1) < 0));
    signal(SIGPIPE, SIG_IGN);
    FAILS(write(ends[1], "x", 1), EPIPE);
}

CASE(a_pipe_that_must_not_block_does_not)
{
    int ends[2];
    char byte;

    CHECK(pipe2(ends, O_NONBLOCK) == 0);
    FAILS(read(ends[0], &byte, 1), EAGAIN);
    CHECK(poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 5) == 0);
    CHECK(write(ends[1], map_pages(100), 100 * PAGE) >= (int)PAGE);
    FAILS(write(ends[1], map_pages(1), PAGE), EAGAIN);
}

CASE(each_pipe_is_a_file_of_its_own_and_polls_as_on_linux)
{
    int first[2], second[2];
    struct stat reader, writer, other;

    CHECK(pipe(first) == 0 && pipe(second) == 0 && write(first[1], "x", 1) == 1);
    CHECK(fstat(first[0], &reader) == 0 && fstat(first[1], &writer) == 0);
    CHECK(fstat(second[0], &other) == 0);
    CHECK(reader.st_ino == writer.st_ino && reader.st_ino != other.st_ino);

    struct pollfd asked[] = {{first[0], POLLIN | POLLRDNORM, 0}, {first[1], POLLWRNORM, 0}};
    CHECK(poll(asked, 2, 0) == 2 && asked[0].revents == (POLLIN | POLLRDNORM));
}

CASE(readv_returns_what_a_pipe_has)
{
    int ends[2];
    char first[2], second[2];

    CHECK(pipe(ends) == 0 && write(ends[1], "ab", 2) == 2);
    CHECK(readv(ends[0], (struct iovec[]){{first, 2}, {second, 2}}, 2) == 2);
}

CASE(small_writes_to_a_pipe_are_not_mixed)
{
    char record[3000];
    int ends[2];

    CHECK(pipe(ends) == 0);
    for (int letter = 'a'; letter < 'e'; letter++) {
        if (must_fork() == 0) {
            memset(record, letter, sizeof(record));
            for (unsigned i = 0; i < 10; i++)
                CHECK(write(ends[1], record, sizeof(record)) == sizeof(record));
            _exit(0);
        }
    }

    FILE *stream = fdopen(ends[0], "r");
    for (unsigned i = 0; i < 40; i++)
        CHECK(fread(record, sizeof(record), 1, stream) &&
              is_filled(record, sizeof(record), *record));
}

CASE(a_sleep_lasts_while_others_run)
{
    struct timespec before, after;
    pid_t child = start_spinner();

    CHECK(clock_gettime(CLOCK_MONOTONIC, &before) == 0 && usleep(3000) == 0);
    CHECK(clock_gettime(CLOCK_MONOTONIC, &after) == 0);
    CHECK((after.tv_sec - before.tv_sec) * 1e9 + after.tv_nsec - before.tv_nsec >= 3e6);
    CHECK(kill(child, SIGKILL) == 0);
}

ON_REQUEST(deadlock)
{
    pause();
}
