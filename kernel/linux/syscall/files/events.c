/* The calls of eventfd and epoll. */
#include "base/layout.h"
#include "kernel/linux/events/epoll.h"
#include "kernel/linux/events/eventfd.h"
#include "kernel/linux/proc/sleep.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

#define EFD_SEMAPHORE 1
#define MAX_EVENTS    (INT32_MAX / (int)sizeof(struct epoll_event))

enum {
    EPOLL_CTL_ADD = 1,
    EPOLL_CTL_DEL,
    EPOLL_CTL_MOD,
};

SYSCALL(SYS_EVENTFD2, sys_eventfd2, uint32_t count, uint32_t flags)
{
    struct file *file;

    if (flags & ~(EFD_SEMAPHORE | O_NONBLOCK | O_CLOEXEC))
        return -EINVAL;

    int error = eventfd_create(count, flags & EFD_SEMAPHORE, flags & O_NONBLOCK, &file);
    return error ? error : syscall_add_file(file, 0, flags & O_CLOEXEC);
}

SYSCALL(SYS_EVENTFD, sys_eventfd, uint32_t count)
{
    return sys_eventfd2(count, 0);
}

SYSCALL(SYS_EPOLL_CREATE1, sys_epoll_create1, uint32_t flags)
{
    struct file *file;
    int error = flags & ~O_CLOEXEC ? -EINVAL : epoll_create(&file);

    return error ? error : syscall_add_file(file, 0, flags & O_CLOEXEC);
}

SYSCALL(SYS_EPOLL_CREATE, sys_epoll_create, int expected_size)
{
    return expected_size > 0 ? sys_epoll_create1(0) : -EINVAL;
}

SYSCALL(SYS_EPOLL_CTL, sys_epoll_ctl, uint32_t epoll_descriptor, uint32_t operation, int descriptor,
        vaddr_t from)
{
    struct file *watcher = syscall_file(epoll_descriptor), *file = syscall_file(descriptor);
    struct epoll_event request = {0};

    if (operation != EPOLL_CTL_DEL && user_read(&request, from, sizeof(request)) < 0)
        return -EFAULT;
    if (!watcher || !file)
        return -EBADF;
    if (!file->type->poll)
        return -EPERM;
    if (!epoll_of(watcher) || watcher == file)
        return -EINVAL;
    switch (operation) {
    case EPOLL_CTL_ADD:
        return epoll_add(epoll_of(watcher), file, descriptor, request);
    case EPOLL_CTL_MOD:
        return epoll_change(epoll_of(watcher), file, descriptor, request);
    case EPOLL_CTL_DEL:
        return epoll_remove(epoll_of(watcher), file, descriptor);
    default:
        return -EINVAL;
    }
}

/* A deadline of 0 is none. */
static int wait_for_events(uint32_t descriptor, vaddr_t events, int room, uint64_t deadline)
{
    const struct file *file = syscall_file(descriptor);

    if (!file)
        return -EBADF;
    if (!epoll_of(file) || room <= 0 || room > MAX_EVENTS)
        return -EINVAL;
    if (events >= KERNEL_BASE)
        return -EFAULT;
    do {
        int count = epoll_collect(epoll_of(file), events, room);

        if (count || (deadline && time_now() >= deadline))
            return count;
    } while (sleep_until(epoll_of(file), deadline));
    return -EINTR;
}

SYSCALL(SYS_EPOLL_WAIT, sys_epoll_wait, uint32_t descriptor, vaddr_t events, int room,
        int milliseconds)
{
    uint64_t deadline =
        milliseconds < 0 ? 0 : time_read() + timer_ticks_from(milliseconds * 1000ull);

    return wait_for_events(descriptor, events, room, deadline);
}

SYSCALL(SYS_EPOLL_PWAIT, sys_epoll_pwait, uint32_t descriptor, vaddr_t events, int room,
        int milliseconds, vaddr_t mask, uint32_t size)
{
    int error = mask ? syscall_block_signals(mask, size) : 0;

    return error ? error : sys_epoll_wait(descriptor, events, room, milliseconds);
}

SYSCALL(SYS_EPOLL_PWAIT2, sys_epoll_pwait2, uint32_t descriptor, vaddr_t events, int room,
        vaddr_t timeout, vaddr_t mask, uint32_t size)
{
    uint64_t ticks = 0;
    int error = timeout ? user_time_read(&ticks, timeout, TIMESPEC64) : 0;

    if (error || (error = mask ? syscall_block_signals(mask, size) : 0))
        return error;
    return wait_for_events(descriptor, events, room, timeout ? time_read() + ticks : 0);
}
