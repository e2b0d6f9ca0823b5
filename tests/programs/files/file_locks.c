/* The locks of fcntl and flock. Every case holds on Linux too. */
#include <sys/file.h>

#include "tests/programs/handlers.h"
#include "tests/programs/scratch.h"

static int lock(int file, int command, short type, off_t start, off_t length)
{
    return fcntl(file, command, &(struct flock){type, SEEK_SET, start, length, 0});
}

/* Whether this is the lock that stands in the way of writing a byte. */
static bool finds(int file, off_t byte, short type, off_t start, off_t length)
{
    struct flock found = {F_WRLCK, SEEK_SET, byte, 1, 0};

    CHECK(fcntl(file, F_GETLK, &found) == 0);
    return found.l_type == type &&
           (type == F_UNLCK ||
            (found.l_start == start && found.l_len == length && found.l_pid == getppid()));
}

FILE_CASE(readers_share_and_a_writer_does_not)
{
    int file = make_file("f", "");

    CHECK(lock(file, F_SETLK, F_RDLCK, 0, 10) == 0 && lock(file, F_SETLK, F_WRLCK, 20, 0) == 0);
    ENDS_WITH(0, {
        CHECK(lock(file, F_SETLK, F_RDLCK, 5, 15) == 0 && write(file, "advisory", 8) == 8);
        FAILS(lock(file, F_SETLK, F_WRLCK, 9, 1), EAGAIN);
        FAILS(lock(file, F_SETLK, F_RDLCK, 1000000, 1), EAGAIN);
        CHECK(finds(file, 30, F_WRLCK, 20, 0));
    });
    CHECK(lock(file, F_SETLK, F_WRLCK, 0, 0) == 0); /* the child's ended with it */
}

FILE_CASE(ranges_split_and_merge)
{
    int file = make_file("f", "");

    CHECK(lock(file, F_SETLK, F_WRLCK, 0, 30) == 0 && lock(file, F_SETLK, F_RDLCK, 20, -10) == 0);
    CHECK(lock(file, F_SETLK, F_UNLCK, 0, 2) == 0);
    ENDS_WITH(0, CHECK(finds(file, 1, F_UNLCK, 0, 0) && finds(file, 9, F_WRLCK, 2, 8) &&
                       finds(file, 10, F_RDLCK, 10, 10) && finds(file, 20, F_WRLCK, 20, 10)));
    CHECK(lock(file, F_SETLK, F_WRLCK, 10, 10) == 0);
    ENDS_WITH(0, CHECK(finds(file, 15, F_WRLCK, 2, 28)));
}

FILE_CASE(closing_any_descriptor_ends_a_process_lock)
{
    int file = make_file("f", "");

    CHECK(lock(file, F_SETLK, F_WRLCK, 0, 0) == 0 && close(open("f", O_RDONLY)) == 0);
    ENDS_WITH(0, CHECK(finds(file, 0, F_UNLCK, 0, 0)));
}

FILE_CASE(a_bad_request_gets_its_error)
{
    int file = make_file("f", "");

    FAILS(lock(file, F_SETLK, F_WRLCK, -1, 1), EINVAL);
    FAILS(lock(file, F_SETLK, F_WRLCK, 1, -2), EINVAL);
    FAILS(lock(file, F_SETLK, 9, 0, 1), EINVAL);
    FAILS(lock(open("f", O_RDONLY), F_SETLK, F_WRLCK, 0, 1), EBADF);
    FAILS(lock(open("f", O_WRONLY), F_SETLK, F_RDLCK, 0, 1), EBADF);
    FAILS(fcntl(file, F_SETLK64, &(struct flock64){F_WRLCK, SEEK_SET, INT64_MAX, 2, 0}), EOVERFLOW);
    FAILS(flock(file, LOCK_SH | LOCK_EX), EINVAL);
    FAILS(flock(99, LOCK_SH), EBADF);
}

/* Whichever comes second is refused, and then lets go. */
FILE_CASE(a_deadlock_is_refused)
{
    int ends[2], file = make_file("f", "");
    char byte;

    CHECK(pipe(ends) == 0 && lock(file, F_SETLK, F_WRLCK, 0, 1) == 0);

    pid_t child = must_fork();
    if (child == 0) {
        CHECK(lock(file, F_SETLK, F_WRLCK, 1, 1) == 0 && write(ends[1], "", 1) == 1);
        _exit(lock(file, F_SETLKW, F_WRLCK, 0, 1) < 0 ? errno : 0);
    }
    CHECK(read(ends[0], &byte, 1) == 1);

    int own = lock(file, F_SETLKW, F_WRLCK, 1, 1) < 0 ? errno : 0;
    CHECK(close(file) == 0 && own + WEXITSTATUS(status_of(child)) == EDEADLK);
}

FILE_CASE(flock_belongs_to_the_open_file)
{
    int file = make_file("f", ""), copy = dup(file), other = open("f", O_RDWR);

    CHECK(flock(file, LOCK_SH) == 0 && flock(other, LOCK_SH) == 0 && flock(other, LOCK_UN) == 0);
    CHECK(flock(copy, LOCK_EX) == 0 && close(file) == 0);
    FAILS(flock(other, LOCK_SH | LOCK_NB), EWOULDBLOCK);
    CHECK(lock(other, F_SETLK, F_WRLCK, 0, 0) == 0);
    if (must_fork() == 0)
        _exit(usleep(2000) || write(copy, "first", 5) != 5);
    CHECK(close(copy) == 0 && flock(other, LOCK_EX) == 0 && holds("f", "first"));
}

FILE_CASE(a_signal_ends_the_wait)
{
    CHECK(flock(make_file("f", ""), LOCK_EX) == 0);
    handle(SIGALRM, count, 0);
    ualarm(20000, 20000);
    FAILS(flock(open("f", O_RDONLY), LOCK_EX), EINTR);
}

FILE_CASE(a_lock_can_belong_to_the_open_file)
{
    int file = make_file("f", ""), other = open("f", O_RDWR);
    struct flock64 whole = {.l_type = F_WRLCK};

    CHECK(fcntl64(file, F_OFD_SETLK, &whole) == 0 && close(open("f", O_RDONLY)) == 0);
    FAILS(fcntl64(other, F_OFD_SETLK, &whole), EAGAIN);
    CHECK(fcntl64(other, F_OFD_GETLK, &whole) == 0 && whole.l_pid == -1);
    CHECK(close(file) == 0 && lock(other, F_SETLK, F_WRLCK, 0, 0) == 0);
}
