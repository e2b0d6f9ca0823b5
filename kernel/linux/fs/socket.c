/* Each socket reads from its own ring, and writes to that of its peer. */
#include "kernel/linux/fs/socket.h"

#include "kernel/linux/fs/ring.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/proc/scheduler.h"
#include "mm/physical/pool.h"

#define RING_SIZE  65536u
#define PIECE_SIZE 4096u /* a write waits for this much room, or for enough to finish */

struct socket {
    struct file *file;
    struct socket *peer; /* NULL once that is closed */
    struct ring input;
    bool is_input_shut;
    bool is_reset; /* the peer was closed with bytes unread, which the next read will tell */
};

static bool can_send(const struct socket *socket)
{
    return socket->peer && !socket->peer->is_input_shut;
}

static bool is_full(const struct socket *socket)
{
    return ring_room(&socket->input) < PIECE_SIZE;
}

/* NULL is allowed. */
static void announce(struct socket *socket, unsigned events)
{
    if (socket)
        scheduler_announce(socket);
    if (socket && events)
        file_announce(socket->file, events);
}

static int wait_for_change(const struct socket *socket, uint32_t flags)
{
    return flags & MSG_DONTWAIT ? -EAGAIN : file_wait(socket->file, socket);
}

static int receive_piece(struct socket *socket, vaddr_t buffer, uint32_t size, uint32_t flags)
{
    while (!socket->input.filled && !socket->is_input_shut) {
        int error = wait_for_change(socket, flags);
        if (error)
            return error;
    }
    size = MIN(size, socket->input.filled);
    if (ring_peek(&socket->input, buffer, size) < 0)
        return -EFAULT;
    if (!(flags & MSG_PEEK)) {
        bool was_full = is_full(socket);

        ring_drop(&socket->input, size);
        announce(socket->peer, was_full && !is_full(socket) ? POLLOUT : 0);
    }
    return size;
}

int socket_receive(struct file *file, vaddr_t buffer, uint32_t size, uint32_t flags)
{
    struct socket *socket = file->state;
    bool wants_all = (flags & MSG_WAITALL) && !(flags & MSG_PEEK);
    uint32_t done = 0;
    int step;

    if (!size)
        return 0;
    while ((step = receive_piece(socket, buffer + done, size - done, flags)) > 0)
        if ((done += step) == size || !wants_all)
            break;
    if (!done && socket->is_reset && !socket->input.filled) {
        socket->is_reset = false;
        return -ECONNRESET;
    }
    return done ? (int)done : step;
}

static int send_piece(struct socket *socket, vaddr_t buffer, uint32_t size, uint32_t flags)
{
    while (can_send(socket) && ring_room(&socket->peer->input) < size) {
        int error = wait_for_change(socket, flags);
        if (error)
            return error;
    }
    if (!can_send(socket))
        return -EPIPE;
    if (ring_put(&socket->peer->input, buffer, size) < 0)
        return -EFAULT;
    announce(socket->peer, size ? POLLIN : 0);
    return 0;
}

int socket_send(struct file *file, vaddr_t buffer, uint32_t size, uint32_t flags)
{
    uint32_t done = 0;
    int error;

    while (!(error = send_piece(file->state, buffer + done, MIN(size - done, PIECE_SIZE), flags)))
        if ((done += PIECE_SIZE) >= size)
            return size;
    if (!done && error == -EPIPE && !(flags & MSG_NOSIGNAL))
        signal_raise(SIGPIPE);
    return done ? (int)done : error;
}

static int read_socket(struct file *file, vaddr_t buffer, uint32_t size)
{
    return socket_receive(file, buffer, size, 0);
}

static int write_socket(struct file *file, vaddr_t buffer, uint32_t size)
{
    return socket_send(file, buffer, size, 0);
}

static int control_socket(struct file *file, uint32_t request, vaddr_t argument)
{
    const struct socket *socket = file->state;

    return request == FIONREAD ? user_write(argument, &socket->input.filled, sizeof(uint32_t))
                               : -ENOTTY;
}

static unsigned poll_socket(const struct file *file)
{
    const struct socket *socket = file->state;
    unsigned state = (socket->input.filled ? POLLIN : 0) | (socket->is_reset ? POLLERR : 0);

    if (socket->is_input_shut)
        state |= POLLIN | POLLRDHUP | (can_send(socket) ? 0 : POLLHUP);
    return state | (can_send(socket) && is_full(socket->peer) ? 0 : POLLOUT);
}

static void announce_state(struct socket *socket)
{
    if (socket)
        announce(socket, poll_socket(socket->file));
}

void socket_shut(struct file *file, bool shuts_input, bool shuts_output)
{
    struct socket *socket = file->state;

    socket->is_input_shut |= shuts_input;
    if (socket->peer)
        socket->peer->is_input_shut |= shuts_output;
    announce_state(socket);
    announce_state(socket->peer);
}

static int open_socket(struct file *file)
{
    struct socket *socket = file->state = pool_alloc(sizeof(*socket));

    if (!socket)
        return -ENOMEM;
    socket->file = file;
    return ring_resize(&socket->input, RING_SIZE);
}

static void close_socket(struct file *file)
{
    struct socket *socket = file->state;

    if (!socket)
        return;
    if (socket->peer) {
        socket->peer->peer = NULL;
        socket->peer->is_input_shut = true;
        socket->peer->is_reset = socket->input.filled > 0;
        announce_state(socket->peer);
    }
    ring_free(&socket->input);
    pool_free(socket);
}

const struct file_type socket_type = {
    .can_signal = true,
    .open = open_socket,
    .read = read_socket,
    .write = write_socket,
    .control = control_socket,
    .poll = poll_socket,
    .close = close_socket,
};

int socket_create_pair(struct file *ends[2], uint32_t flags)
{
    int error = file_create_unnamed(&socket_type, S_IFSOCK | 0777, flags | O_RDWR, &ends[0]);

    if (error)
        return error;
    if ((error = file_create_unnamed(&socket_type, S_IFSOCK | 0777, flags | O_RDWR, &ends[1]))) {
        file_release(ends[0]);
        return error;
    }

    struct socket *first = ends[0]->state, *second = ends[1]->state;
    first->peer = second;
    second->peer = first;
    return 0;
}
