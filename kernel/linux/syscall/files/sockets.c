/* socketpair, and the calls that use the pair. */
#include "kernel/linux/fs/socket.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"

#define AF_UNIX     1
#define SOCK_STREAM 1
#define MSG_MORE    0x8000 /* only a hint */
#define KNOWN_FLAGS (MSG_PEEK | MSG_DONTWAIT | MSG_WAITALL | MSG_NOSIGNAL | MSG_MORE)

enum {
    SHUT_RD,
    SHUT_WR,
    SHUT_RDWR,
};

/* What socketcall's first argument can ask for. */
enum {
    CALL_SOCKETPAIR = 8,
    CALL_SEND,
    CALL_RECV,
    CALL_SENDTO,
    CALL_RECVFROM,
    CALL_SHUTDOWN,
};

SYSCALL(SYS_SOCKETPAIR, sys_socketpair, uint32_t family, uint32_t type, uint32_t protocol,
        vaddr_t result)
{
    struct file *ends[2];

    if (family != AF_UNIX || (type & ~(O_NONBLOCK | O_CLOEXEC)) != SOCK_STREAM ||
        protocol > AF_UNIX) {
        missing_report("a pair of sockets that are not Unix streams");
        return -EOPNOTSUPP;
    }

    int error = socket_create_pair(ends, type & O_NONBLOCK);
    return error ? error : syscall_add_pair(ends, type & O_CLOEXEC, result);
}

static int check_socket(const struct file *file, uint32_t flags)
{
    if (!file || file->type != &socket_type)
        return file ? -ENOTSOCK : -EBADF;
    if (!(flags & ~KNOWN_FLAGS))
        return 0;
    missing_report("a flag of send or recv, such as MSG_OOB");
    return -EOPNOTSUPP;
}

SYSCALL(SYS_SENDTO, sys_sendto, uint32_t descriptor, vaddr_t buffer, uint32_t size, uint32_t flags,
        vaddr_t address, uint32_t address_size)
{
    struct file *file = syscall_file(descriptor);
    int error = check_socket(file, flags);

    if (!error && address && address_size)
        return -EISCONN;
    return error ? error : socket_send(file, buffer, MIN(size, MAX_TRANSFER), flags);
}

/* The sender has no address, so the size of that is 0. */
SYSCALL(SYS_RECVFROM, sys_recvfrom, uint32_t descriptor, vaddr_t buffer, uint32_t size,
        uint32_t flags, vaddr_t address, vaddr_t address_size)
{
    struct file *file = syscall_file(descriptor);
    int result = check_socket(file, flags);

    if (result == 0)
        result = socket_receive(file, buffer, MIN(size, MAX_TRANSFER), flags);
    if (result >= 0 && address && user_write(address_size, &(uint32_t){0}, sizeof(uint32_t)) < 0)
        return -EFAULT;
    return result;
}

SYSCALL(SYS_SHUTDOWN, sys_shutdown, uint32_t descriptor, uint32_t how)
{
    struct file *file = syscall_file(descriptor);
    int error = check_socket(file, 0);

    if (error || how > SHUT_RDWR)
        return error ? error : -EINVAL;
    socket_shut(file, how != SHUT_WR, how != SHUT_RD);
    return 0;
}

/* The older way to all of these, which the C library still takes. The arguments are in an array. */
SYSCALL(SYS_SOCKETCALL, sys_socketcall, uint32_t call, vaddr_t arguments)
{
    static const uint8_t counts[] = {
        [CALL_SOCKETPAIR] = 4, [CALL_SEND] = 4,     [CALL_RECV] = 4,
        [CALL_SENDTO] = 6,     [CALL_RECVFROM] = 6, [CALL_SHUTDOWN] = 2,
    };
    uint32_t in[6] = {0};

    if (call >= ARRAY_LENGTH(counts) || !counts[call])
        return missing_call(SYS_SOCKETCALL, call, arguments);
    if (user_read(in, arguments, counts[call] * sizeof(*in)) < 0)
        return -EFAULT;
    switch (call) {
    case CALL_SOCKETPAIR:
        return sys_socketpair(in[0], in[1], in[2], in[3]);
    case CALL_SEND:
    case CALL_SENDTO:
        return sys_sendto(in[0], in[1], in[2], in[3], in[4], in[5]);
    case CALL_RECV:
    case CALL_RECVFROM:
        return sys_recvfrom(in[0], in[1], in[2], in[3], in[4], in[5]);
    default:
        return sys_shutdown(in[0], in[1]);
    }
}
