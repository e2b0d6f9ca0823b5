/* Pairs of stream sockets. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "tests/programs/handlers.h"

static int ends[2];
static char bytes[20 * PAGE];

static void make_pair(int flags)
{
    CHECK(socketpair(AF_UNIX, SOCK_STREAM | flags, 0, ends) == 0);
}

static int polled(int file)
{
    struct pollfd request = {file, POLLIN | POLLOUT | POLLRDHUP, 0};

    CHECK(poll(&request, 1, 0) >= 0);
    return request.revents;
}

CASE(bytes_go_both_ways)
{
    int waiting;

    make_pair(SOCK_CLOEXEC | SOCK_NONBLOCK);
    CHECK(S_ISSOCK(facts(ends[0]).st_mode) && fcntl(ends[1], F_GETFD) == FD_CLOEXEC);
    FAILS(read(ends[0], bytes, 1), EAGAIN);
    CHECK(write(ends[0], "ab", 2) == 2 && send(ends[0], "c", 1, 0) == 1);
    CHECK(polled(ends[0]) == POLLOUT && polled(ends[1]) == (POLLIN | POLLOUT));
    CHECK(send(ends[1], "d", 1, 0) == 1 && read(ends[0], bytes, 9) == 1 && *bytes == 'd');
    CHECK(recv(ends[1], bytes, 2, MSG_PEEK) == 2);
    CHECK(ioctl(ends[1], FIONREAD, &waiting) == 0 && waiting == 3);
    CHECK(recv(ends[1], bytes, 9, 0) == 3 && memcmp(bytes, "abc", 3) == 0);
}

CASE(the_calls_have_numbers_of_their_own_too)
{
    struct sockaddr address;
    socklen_t size = sizeof(address);

    CHECK(syscall(SYS_socketpair, AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    CHECK(syscall(SYS_sendto, ends[0], "a", 1, 0, NULL, 0) == 1);
    CHECK(syscall(SYS_recvfrom, ends[1], bytes, 9, 0, &address, &size) == 1 && size == 0);
    CHECK(syscall(SYS_shutdown, ends[0], SHUT_RDWR) == 0);
}

CASE(bad_requests_are_refused)
{
    make_pair(0);
    FAILS(recv(ends[0], bytes, 1, MSG_DONTWAIT), EAGAIN);
    FAILS(recv(open("/", O_RDONLY), bytes, 1, 0), ENOTSOCK);
    FAILS(send(99, bytes, 1, 0), EBADF);
    FAILS(send(ends[0], (void *)PAGE, 1, 0), EFAULT);
    FAILS(sendto(ends[0], bytes, 1, 0, &(struct sockaddr){.sa_family = AF_UNIX}, 2), EISCONN);
    FAILS(shutdown(ends[0], 3), EINVAL);
    FAILS(syscall(SYS_socketpair, AF_UNIX, SOCK_STREAM, 0, NULL), EFAULT);
}

CASE(more_than_fits_arrives_in_order)
{
    make_pair(0);
    if (must_fork() == 0) {
        for (char round = 0; round < 6; round++)
            CHECK(write(ends[0], memset(bytes, round, sizeof(bytes)), sizeof(bytes)) ==
                  sizeof(bytes));
        _exit(0);
    }
    close(ends[0]);
    for (char round = 0; round < 6; round++)
        CHECK(recv(ends[1], bytes, sizeof(bytes), MSG_WAITALL) == sizeof(bytes) &&
              is_filled(bytes, sizeof(bytes), round));
    CHECK(read(ends[1], bytes, 1) == 0);
}

CASE(shutdown_ends_one_direction)
{
    handle(SIGPIPE, count, 0);
    make_pair(0);
    CHECK(write(ends[0], "a", 1) == 1 && shutdown(ends[0], SHUT_WR) == 0);
    CHECK(polled(ends[0]) == POLLOUT && polled(ends[1]) == (POLLIN | POLLOUT | POLLRDHUP));
    CHECK(read(ends[1], bytes, 9) == 1 && read(ends[1], bytes, 1) == 0);
    FAILS(send(ends[0], "b", 1, MSG_NOSIGNAL), EPIPE);
    FAILS(write(ends[0], "b", 1), EPIPE);
    CHECK(handled == 1 && write(ends[1], "c", 1) == 1 && shutdown(ends[0], SHUT_RD) == 0);
    FAILS(write(ends[1], "d", 1), EPIPE);
    CHECK(read(ends[0], bytes, 9) == 1 && (polled(ends[0]) & polled(ends[1]) & POLLHUP));
}

CASE(closing_with_bytes_unread_resets_the_peer)
{
    make_pair(0);
    CHECK(write(ends[0], "a", 1) == 1 && write(ends[1], "b", 1) == 1 && close(ends[1]) == 0);
    CHECK(polled(ends[0]) == (POLLIN | POLLOUT | POLLRDHUP | POLLHUP | POLLERR));
    CHECK(read(ends[0], bytes, 1) == 1);
    FAILS(read(ends[0], bytes, 1), ECONNRESET);
    CHECK(read(ends[0], bytes, 1) == 0);
}

CASE(input_room_and_the_end_are_edges)
{
    struct epoll_event event = {.events = EPOLLIN | EPOLLOUT | EPOLLRDHUP | EPOLLET};
    int epoll = epoll_create1(0);

    make_pair(SOCK_NONBLOCK);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, ends[0], &event) == 0);
    while (write(ends[0], bytes, sizeof(bytes)) > 0) {
    }
    CHECK(epoll_wait(epoll, &event, 1, 0) == 0);
    while (read(ends[1], bytes, sizeof(bytes)) > 0) {
    }
    CHECK(epoll_wait(epoll, &event, 1, 0) == 1 && event.events == EPOLLOUT);
    CHECK(write(ends[1], "a", 1) == 1);
    CHECK(epoll_wait(epoll, &event, 1, 0) == 1 && event.events == (EPOLLIN | EPOLLOUT));
    CHECK(epoll_wait(epoll, &event, 1, 0) == 0 && close(ends[1]) == 0);
    CHECK(epoll_wait(epoll, &event, 1, 0) == 1 && (event.events & EPOLLRDHUP));
}

static void send_a_byte(UNUSED int signal)
{
    CHECK(send(ends[0], "a", 1, 0) == 1);
}

CASE(sa_restart_restarts_recv)
{
    make_pair(0);
    handle(SIGALRM, send_a_byte, SA_RESTART);
    ualarm(20000, 0);
    CHECK(recv(ends[1], bytes, 1, 0) == 1);
}
