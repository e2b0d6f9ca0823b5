/* A write adds to the count, and sleeps while the sum is too large. A read sleeps while it is 0. */
#include "kernel/linux/events/eventfd.h"

#include "kernel/proc/scheduler.h"
#include "mm/physical/pool.h"

#define MAX_COUNT (UINT64_MAX - 1)

struct eventfd {
    uint64_t count;
    bool is_semaphore;
};

static void set_count(struct file *file, uint64_t count, unsigned events)
{
    struct eventfd *eventfd = file->state;

    eventfd->count = count;
    scheduler_announce(eventfd);
    file_announce(file, events);
}

static int read_eventfd(struct file *file, vaddr_t buffer, uint32_t size)
{
    const struct eventfd *eventfd = file->state;

    if (size < sizeof(eventfd->count))
        return -EINVAL;
    while (!eventfd->count) {
        int error = file_wait(file, eventfd);
        if (error)
            return error;
    }

    uint64_t taken = eventfd->is_semaphore ? 1 : eventfd->count;
    set_count(file, eventfd->count - taken, POLLOUT);
    return user_write(buffer, &taken, sizeof(taken)) < 0 ? -EFAULT : (int)sizeof(taken);
}

static int write_eventfd(struct file *file, vaddr_t buffer, uint32_t size)
{
    const struct eventfd *eventfd = file->state;
    uint64_t added;

    if (size < sizeof(added))
        return -EINVAL;
    if (user_read(&added, buffer, sizeof(added)) < 0)
        return -EFAULT;
    if (added > MAX_COUNT)
        return -EINVAL;
    while (added > MAX_COUNT - eventfd->count) {
        int error = file_wait(file, eventfd);
        if (error)
            return error;
    }
    set_count(file, eventfd->count + added, POLLIN);
    return sizeof(added);
}

static unsigned poll_eventfd(const struct file *file)
{
    const struct eventfd *eventfd = file->state;

    return (eventfd->count ? POLLIN : 0) | (eventfd->count < MAX_COUNT ? POLLOUT : 0);
}

static int open_eventfd(struct file *file)
{
    file->state = pool_alloc(sizeof(struct eventfd));
    return file->state ? 0 : -ENOMEM;
}

static void close_eventfd(struct file *file)
{
    pool_free(file->state);
}

static const struct file_type eventfd_type = {
    .open = open_eventfd,
    .read = read_eventfd,
    .write = write_eventfd,
    .poll = poll_eventfd,
    .close = close_eventfd,
};

int eventfd_create(uint32_t count, bool is_semaphore, uint32_t flags, struct file **created)
{
    int error = file_create_unnamed(&eventfd_type, 0600, flags | O_RDWR, created);

    if (!error)
        *(struct eventfd *)(*created)->state = (struct eventfd){count, is_semaphore};
    return error;
}
