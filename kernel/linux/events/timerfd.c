/* Only a timer's first ring needs the kernel's attention. The later ones are counted when it is
 * read. */
#include "kernel/linux/events/timerfd.h"

#include "kernel/proc/scheduler.h"
#include "kernel/study/timekeeping.h"
#include "mm/physical/pool.h"

struct link timerfds_waiting = {&timerfds_waiting, &timerfds_waiting};

static void stop_waiting(struct timerfd *timer)
{
    if (timer->is_waiting)
        list_remove(&timer->link);
    timer->is_waiting = false;
}

void timerfd_set(struct timerfd *timer, uint64_t deadline, uint64_t period)
{
    stop_waiting(timer);
    timer->deadline = deadline;
    timer->period = period;
    timer->is_waiting = deadline != 0;
    if (timer->is_waiting)
        list_add_before(&timerfds_waiting, &timer->link);
}

/* How often it has rung since it was set or read. */
static uint64_t rings_of(const struct timerfd *timer)
{
    if (!timer->deadline || time_now() < timer->deadline)
        return 0;
    return timer->period ? (time_now() - timer->deadline) / timer->period + 1 : 1;
}

static uint64_t next_ring(const struct timerfd *timer)
{
    uint64_t rings = rings_of(timer);

    return !timer->deadline || (rings && !timer->period) ? 0
                                                         : timer->deadline + rings * timer->period;
}

uint64_t timerfd_time_left(const struct timerfd *timer)
{
    return next_ring(timer) ? next_ring(timer) - time_now() : 0;
}

uint64_t timerfd_ring_due(void)
{
    uint64_t next = 0;

    for (struct link *link = timerfds_waiting.next; link != &timerfds_waiting; link = link->next) {
        struct timerfd *timer = (struct timerfd *)link;

        if (!rings_of(timer)) {
            next = time_earlier(next, timer->deadline);
            continue;
        }
        stop_waiting(timer); /* its link still leads on */
        scheduler_announce(timer);
        file_announce(timer->file, POLLIN);
    }
    return next;
}

static int read_timerfd(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct timerfd *timer = file->state;
    uint64_t rings;

    if (size < sizeof(rings))
        return -EINVAL;
    while (!(rings = rings_of(timer))) {
        int error = file_wait(file, timer);
        if (error)
            return error;
    }
    timerfd_set(timer, next_ring(timer), timer->period);
    return user_write(buffer, &rings, sizeof(rings)) < 0 ? -EFAULT : (int)sizeof(rings);
}

static unsigned poll_timerfd(const struct file *file)
{
    return rings_of(file->state) ? POLLIN : 0;
}

static int open_timerfd(struct file *file)
{
    file->state = pool_alloc(sizeof(struct timerfd));
    return file->state ? 0 : -ENOMEM;
}

static void close_timerfd(struct file *file)
{
    if (file->state)
        stop_waiting(file->state);
    pool_free(file->state);
}

static const struct file_type timerfd_type = {
    .open = open_timerfd,
    .read = read_timerfd,
    .write = file_refuse_transfer,
    .poll = poll_timerfd,
    .close = close_timerfd,
};

int timerfd_create(uint64_t clock_start, uint32_t flags, struct file **created)
{
    int error = file_create_unnamed(&timerfd_type, 0600, flags | O_RDWR, created);

    if (!error)
        *timerfd_of(*created) = (struct timerfd){.file = *created, .clock_start = clock_start};
    return error;
}

struct timerfd *timerfd_of(const struct file *file)
{
    return file->type == &timerfd_type ? file->state : NULL;
}
