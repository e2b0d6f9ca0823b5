/* Packs streams into packets, and packets into a buffer. */
#include "kernel/study/host.h"

#include "base/log.h"
#include "base/string.h"
#include "kernel/study/virtio_port.h"

#define CHANNEL_SHIFT 24
#define LENGTH_MASK   ((1u << CHANNEL_SHIFT) - 1)

static bool is_connected;
static uint8_t buffer[2 * HOST_PACKET_SIZE];
static uint32_t buffered;
static uint32_t *open_header; /* of the last packet in the buffer, if it may still grow */

static void write_log(const char *characters, size_t length)
{
    host_write(CHANNEL_LOG, characters, length);
    host_flush();
}

bool host_connect(void)
{
    is_connected = virtio_port_open();
    if (is_connected)
        log_set_output(write_log);
    return is_connected;
}

bool host_is_connected(void)
{
    return is_connected;
}

void host_write(enum channel channel, const void *bytes, uint32_t size)
{
    ASSERT(is_connected && size <= HOST_PACKET_SIZE);
    if (buffered + sizeof(*open_header) + size > sizeof(buffer))
        host_flush();
    if (!open_header || *open_header >> CHANNEL_SHIFT != channel || size == 0) {
        open_header = (uint32_t *)(buffer + buffered);
        *open_header = channel << CHANNEL_SHIFT;
        buffered += sizeof(*open_header);
    }
    memcpy(buffer + buffered, bytes, size);
    buffered += size;
    *open_header += size;
    if (size == 0)
        open_header = NULL; /* an empty packet means something, so it must stay empty */
}

void host_flush(void)
{
    if (buffered)
        virtio_port_send(buffer, buffered);
    buffered = 0;
    open_header = NULL;
}

static void receive(void *bytes, uint32_t size)
{
    for (uint32_t done = 0; done < size;)
        done += virtio_port_receive((uint8_t *)bytes + done, size - done);
}

uint32_t host_read_input(uint8_t bytes[HOST_PACKET_SIZE])
{
    static uint32_t header;

    host_write(CHANNEL_INPUT, "", 0);
    host_flush();
    receive(&header, sizeof(header));

    uint32_t size = header & LENGTH_MASK;
    ASSERT(size <= HOST_PACKET_SIZE);
    receive(bytes, size);
    return size;
}
