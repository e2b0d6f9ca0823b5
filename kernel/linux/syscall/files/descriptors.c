/* Closing, duplicating and controlling descriptors, and making pipes. */
#include "kernel/linux/fs/pipe.h"
#include "kernel/linux/syscall/files/control.h"
#include "kernel/linux/syscall/syscall.h"

#define CLOSE_RANGE_UNSHARE 2 /* no table is ever shared */
#define CLOSE_RANGE_CLOEXEC 4

SYSCALL(SYS_CLOSE, sys_close, uint32_t descriptor)
{
    return descriptors_close(&current->linux->files, descriptor);
}

SYSCALL(SYS_CLOSE_RANGE, sys_close_range, uint32_t first, uint32_t last, uint32_t flags)
{
    if (first > last || (flags & ~(CLOSE_RANGE_UNSHARE | CLOSE_RANGE_CLOEXEC)))
        return -EINVAL;
    for (uint32_t number = first; number <= MIN(last, MAX_DESCRIPTORS - 1); number++) {
        if (flags & CLOSE_RANGE_CLOEXEC)
            current->linux->files.closes_on_exec[number] = true;
        else
            sys_close(number);
    }
    return 0;
}

static int duplicate(uint32_t descriptor, uint32_t lowest, bool closes_on_exec)
{
    struct file *file = syscall_any_file(descriptor);

    if (!file)
        return -EBADF;
    if (lowest >= current->linux->limits[RLIMIT_NOFILE].soft)
        return -EINVAL;
    return syscall_add_file(file_share(file), lowest, closes_on_exec);
}

SYSCALL(SYS_DUP, sys_dup, uint32_t descriptor)
{
    return syscall_any_file(descriptor)
               ? syscall_add_file(file_share(syscall_any_file(descriptor)), 0, false)
               : -EBADF;
}

SYSCALL(SYS_DUP3, sys_dup3, uint32_t from, uint32_t to, uint32_t flags)
{
    if (from == to || (flags & ~O_CLOEXEC))
        return -EINVAL;
    if (!syscall_any_file(from) || to >= current->linux->limits[RLIMIT_NOFILE].soft)
        return -EBADF;
    sys_close(to);
    return duplicate(from, to, flags);
}

SYSCALL(SYS_DUP2, sys_dup2, uint32_t from, uint32_t to)
{
    if (from == to)
        return syscall_any_file(from) ? (int)to : -EBADF;
    return sys_dup3(from, to, 0);
}

static int control(uint32_t descriptor, uint32_t command, uint32_t argument, bool allows_wide)
{
    struct file *file = syscall_any_file(descriptor);

    if (!file)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return duplicate(descriptor, argument, command == F_DUPFD_CLOEXEC);
    case F_GETFD:
        return current->linux->files.closes_on_exec[descriptor];
    case F_SETFD:
        current->linux->files.closes_on_exec[descriptor] = argument & 1;
        return 0;
    case F_GETFL:
        return file->flags;
    default:
        return file->flags & O_PATH ? -EBADF
                                    : control_by_fcntl(file, command, argument, allows_wide);
    }
}

SYSCALL(SYS_FCNTL, sys_fcntl, uint32_t descriptor, uint32_t command, uint32_t argument)
{
    return control(descriptor, command, argument, false);
}

SYSCALL(SYS_FCNTL64, sys_fcntl64, uint32_t descriptor, uint32_t command, uint32_t argument)
{
    return control(descriptor, command, argument, true);
}

SYSCALL(SYS_IOCTL, sys_ioctl, uint32_t descriptor, uint32_t request, vaddr_t argument)
{
    struct file *file = syscall_file(descriptor);

    if (!file)
        return -EBADF;
    if (request == FIOCLEX || request == FIONCLEX)
        return sys_fcntl(descriptor, F_SETFD, request == FIOCLEX);
    return control_by_ioctl(file, request, argument);
}

int syscall_add_pair(struct file *ends[2], bool closes_on_exec, vaddr_t result)
{
    int numbers[2];

    for (unsigned i = 0; i < 2; i++)
        numbers[i] = syscall_add_file(ends[i], 0, closes_on_exec);

    int error = numbers[1] < 0 ? numbers[1] : user_write(result, numbers, sizeof(numbers));
    for (unsigned i = 0; error && i < 2; i++)
        sys_close(numbers[i]);
    return error;
}

SYSCALL(SYS_PIPE2, sys_pipe2, vaddr_t result, uint32_t flags)
{
    struct file *ends[2];
    int error = flags & ~(O_CLOEXEC | O_NONBLOCK) ? -EINVAL : pipe_create(ends, flags & O_NONBLOCK);

    return error ? error : syscall_add_pair(ends, flags & O_CLOEXEC, result);
}

SYSCALL(SYS_PIPE, sys_pipe, vaddr_t result)
{
    return sys_pipe2(result, 0);
}
