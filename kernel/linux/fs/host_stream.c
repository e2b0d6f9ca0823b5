/* Carries the three streams over the host's link, byte for byte. */
#include "kernel/linux/fs/host_stream.h"

#include "base/log.h"
#include "base/string.h"
#include "kernel/study/host.h"
#include "mm/physical/kmem.h"

/* The input that the kernel still has: the last packet, or all of it if it is to be kept. */
static uint8_t packet[HOST_PACKET_SIZE], *kept;
static uint32_t received, packet_size, kept_room;
static bool keeps_input;

void host_stream_keep_input(void)
{
    keeps_input = true;
}

void host_stream_finish(void)
{
    kmem_free(kept);
}

static bool make_room(void)
{
    if (received + HOST_PACKET_SIZE <= kept_room)
        return true;

    uint32_t room = received + received / 2 + HOST_PACKET_SIZE;
    uint8_t *larger = kmem_alloc(room);
    if (!larger) {
        log_printf("kernel: too little RAM is left to keep standard input for every copy\n");
        return false;
    }
    memcpy(larger, kept, received);
    kmem_free(kept);
    kept = larger;
    kept_room = room;
    return true;
}

static int read_input(struct file *file, vaddr_t buffer, uint32_t size)
{
    uint32_t *position = &file->node->input_read;

    if (size && *position == received) {
        if (keeps_input && !make_room())
            return -ENOMEM;
        packet_size = host_read_input(packet);
        if (keeps_input)
            memcpy(kept + received, packet, packet_size);
        received += packet_size;
    }

    /* Each copy gets its input in the same pieces as the first. */
    uint32_t unread = received - *position;
    size = MIN(size, MIN(unread, HOST_PACKET_SIZE - *position % HOST_PACKET_SIZE));
    if (user_write(buffer, keeps_input ? kept + *position : packet + packet_size - unread, size) <
        0)
        return -EFAULT;
    *position += size;
    /* The next piece, or the end, counts as having just arrived. */
    if (size)
        file_announce(file, POLLIN);
    return size;
}

static void send_output(const char *bytes, size_t size)
{
    host_write(CHANNEL_OUTPUT, bytes, size);
}

static void send_error(const char *bytes, size_t size)
{
    host_write(CHANNEL_ERROR, bytes, size);
}

static const struct file_type types[3];

/* Flushed at once, so that a run that times out has lost none of its output. */
static int write_stream(struct file *file, vaddr_t buffer, uint32_t size)
{
    int result = user_drain(buffer, size, file->type == &types[STDOUT] ? send_output : send_error);

    host_flush();
    return result;
}

/* Always ready, so that the speed of the host cannot change what a program does. */
static unsigned poll_stream(const struct file *file)
{
    return file->type == &types[STDIN] ? POLLIN : POLLOUT;
}

static const struct file_type types[3] = {
    [STDIN] = {.can_signal = true, .read = read_input, .poll = poll_stream},
    [STDOUT] = {.can_signal = true, .write = write_stream, .poll = poll_stream},
    [STDERR] = {.can_signal = true, .write = write_stream, .poll = poll_stream},
};

struct file *host_stream_open(int number)
{
    struct node *node = node_create(S_IFIFO | 0666);
    struct file *file = NULL;

    if (node) {
        node->driver = &types[number];
        file_create(node->driver, node, number == STDIN ? O_RDONLY : O_WRONLY, &file);
    }
    node_release(node);
    return file;
}
