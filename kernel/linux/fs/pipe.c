/* A pipe is a ring of bytes. A reader sleeps while it is empty, and a writer while it is full. */
#include "kernel/linux/fs/pipe.h"

#include "base/abi/signals.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/ring.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/proc/sleep.h"
#include "mm/physical/pool.h"

#define FIRST_SIZE    8192u
#define MAX_USER_SIZE MIB   /* only root can have more */
#define ATOMIC_SIZE   4096u /* a write up to this size is not mixed with another's */

struct pipe {
    struct ring ring;
    uint32_t readers, writers;
    uint32_t reader_opens, writer_opens; /* so far, so that a brief visit is noticed */
    struct link files;
};

/* Whether a write might have to wait before it could begin. */
static bool is_full(const struct pipe *pipe)
{
    return ring_room(&pipe->ring) < ATOMIC_SIZE;
}

/* Wakes all who sleep on the pipe, and tells those who watch it of `events`. */
static void announce(struct pipe *pipe, unsigned events)
{
    scheduler_announce(pipe);
    file_announce_to_all(&pipe->files, events);
}

static int read_pipe(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct pipe *pipe = file->node->pipe;

    while (size && !pipe->ring.filled && pipe->writers) {
        int error = file_wait(file, pipe);
        if (error)
            return error;
    }
    size = MIN(size, pipe->ring.filled);
    if (ring_peek(&pipe->ring, buffer, size) < 0)
        return -EFAULT;

    bool was_full = is_full(pipe);
    ring_drop(&pipe->ring, size);
    announce(pipe, was_full && !is_full(pipe) ? POLLOUT : 0);
    return size;
}

static int await_room(struct file *file, uint32_t size)
{
    const struct pipe *pipe = file->node->pipe;

    while (size <= ATOMIC_SIZE && pipe->readers && ring_room(&pipe->ring) < size) {
        int error = file_wait(file, pipe);
        if (error)
            return error;
    }
    return 0;
}

/* Writes all of at most ATOMIC_SIZE bytes, or none. Returns 0 or a negated errno. */
static int write_piece(struct file *file, vaddr_t buffer, uint32_t size)
{
    struct pipe *pipe = file->node->pipe;
    int error = await_room(file, size);

    if (error)
        return error;
    if (!pipe->readers) {
        signal_raise(SIGPIPE);
        return -EPIPE;
    }
    if (ring_put(&pipe->ring, buffer, size) < 0)
        return -EFAULT;
    announce(pipe, POLLIN);
    return 0;
}

static int write_pipe(struct file *file, vaddr_t buffer, uint32_t size)
{
    for (uint32_t done = 0; done < size; done += ATOMIC_SIZE) {
        int error = write_piece(file, buffer + done, MIN(size - done, ATOMIC_SIZE));
        if (error)
            return done ? (int)done : error;
    }
    return size;
}

static unsigned poll_pipe(const struct file *file)
{
    const struct pipe *pipe = file->node->pipe;
    unsigned state = 0;

    if (file_is_readable(file))
        state |=
            (pipe->ring.filled ? POLLIN : 0) | (pipe->writer_opens && !pipe->writers ? POLLHUP : 0);
    if (file_is_writable(file))
        state |= (is_full(pipe) ? 0 : POLLOUT) | (pipe->readers ? 0 : POLLERR);
    return state;
}

static int control_pipe(struct file *file, uint32_t request, vaddr_t argument)
{
    uint32_t count = file->node->pipe->ring.filled;

    return request == FIONREAD ? user_write(argument, &count, sizeof(count)) : -ENOTTY;
}

/* One end of a named pipe is not open until the other is. */
static int wait_for_other_end(const struct file *file)
{
    const struct pipe *pipe = file->node->pipe;
    const uint32_t *opens = file_is_readable(file) ? &pipe->writer_opens : &pipe->reader_opens;

    if (file->flags & O_NONBLOCK)
        return file_is_readable(file) ? 0 : -ENXIO;
    for (uint32_t before = *opens; *opens == before;)
        if (!sleep_until(pipe, 0))
            return -EINTR;
    return 0;
}

static struct pipe *new_pipe(void)
{
    struct pipe *pipe = pool_alloc(sizeof(*pipe));

    if (!pipe || ring_resize(&pipe->ring, FIRST_SIZE) < 0) {
        pool_free(pipe);
        return NULL;
    }
    pipe->files = EMPTY_LIST(pipe->files);
    return pipe;
}

static int open_pipe(struct file *file)
{
    struct node *node = file->node;

    if (!node->pipe && !(node->pipe = new_pipe()))
        return -ENOMEM;

    struct pipe *pipe = node->pipe;
    list_add_before(&pipe->files, &file->sibling);
    pipe->readers += file_is_readable(file);
    pipe->reader_opens += file_is_readable(file);
    pipe->writers += file_is_writable(file);
    pipe->writer_opens += file_is_writable(file);
    if (!node->links)
        return 0;
    scheduler_announce(pipe);
    return pipe->readers && pipe->writers ? 0 : wait_for_other_end(file);
}

static void close_pipe(struct file *file)
{
    struct pipe *pipe = file->node->pipe;

    if (!pipe)
        return;
    pipe->readers -= file_is_readable(file);
    pipe->writers -= file_is_writable(file);
    list_remove(&file->sibling);
    announce(pipe, (file_is_writable(file) && !pipe->writers ? POLLHUP : 0) |
                       (file_is_readable(file) && !pipe->readers ? POLLERR : 0));
    if (pipe->files.next == &pipe->files) {
        ring_free(&pipe->ring);
        pool_free(pipe);
        file->node->pipe = NULL;
    }
}

const struct file_type pipe_type = {
    .can_signal = true,
    .open = open_pipe,
    .read = read_pipe,
    .write = write_pipe,
    .await_room = await_room,
    .control = control_pipe,
    .poll = poll_pipe,
    .close = close_pipe,
};

int pipe_create(struct file *ends[2], uint32_t flags)
{
    struct node *node = access_claim(node_create(S_IFIFO | 0600));
    int error = node ? file_create(&pipe_type, node, flags | O_RDONLY, &ends[0]) : -ENOMEM;

    if (!error && (error = file_create(&pipe_type, node, flags | O_WRONLY, &ends[1])))
        file_release(ends[0]);
    node_release(node);
    return error;
}

int pipe_size(const struct file *file)
{
    return file->node->pipe->ring.size;
}

int pipe_resize(struct file *file, uint32_t wanted)
{
    struct pipe *pipe = file->node->pipe;
    uint32_t size = PAGE_SIZE;

    if (wanted > INT32_MAX)
        return -EINVAL;
    while (size < wanted)
        size *= 2;
    if (size > MAX(pipe->ring.size, MAX_USER_SIZE) && !process_is_root(current))
        return -EPERM;

    int error = ring_resize(&pipe->ring, size);
    if (error)
        return error;
    announce(pipe, is_full(pipe) ? 0 : POLLOUT);
    return size;
}
