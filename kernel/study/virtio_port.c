/* The legacy interface of the virtio specification, polled, with one buffer in flight. */
#include "kernel/study/virtio_port.h"

#include "base/layout.h"
#include "kernel/study/wide_ports.h"

enum {
    PCI_ADDRESS = 0xcf8,
    PCI_DATA = 0xcfc,
    PCI_SLOTS = 32,
    PCI_IDENTITY = 0x00,
    PCI_COMMAND = 0x04,
    PCI_FIRST_BAR = 0x10,
    PCI_PORTS_AND_DMA = 0x0405, /* and no interrupts */
    VIRTIO_CONSOLE = 0x10031af4,

    DRIVER_FEATURES = 4, /* the device's registers */
    QUEUE_PAGE = 8,
    QUEUE_SIZE = 12,
    QUEUE_SELECT = 14,
    QUEUE_NOTIFY = 16,
    DEVICE_STATUS = 18,

    FEATURE_MULTIPORT = 1 << 1,
    STATUS_DRIVER_FOUND = 0x3,
    STATUS_DRIVER_READY = 0x7,
    DEVICE_WRITES = 0x2,

    /* Port 0 is a console, whose output QEMU drops when the reader lags. Port 1 waits. */
    PORT = 1,
    DEVICE_READY = 0,
    PORT_READY = 3,
    PORT_OPEN = 6,
};

/* The device chooses the size: 32 or 128 in QEMU 7.2, and 1,024 in Debian 13's QEMU 10.0. */
#define MAX_QUEUE_SIZE 1024
#define QUEUE_PAGES    8 /* five for the descriptors and the available ring, three for the used */

struct descriptor {
    uint64_t address;
    uint32_t length;
    uint16_t flags, next;
};

/* The head of the available ring. Its entries all stay 0, the one descriptor in use. */
struct available_ring {
    uint16_t flags, count;
};

struct used_ring {
    uint16_t flags, count;
    struct {
        uint32_t descriptor, length;
    } entries[];
};

static struct queue {
    uint16_t number, size;
} control = {.number = 3}, input = {.number = 4}, output = {.number = 5};

static _Alignas(PAGE_SIZE) uint8_t queue_memory[3][QUEUE_PAGES * PAGE_SIZE];
static uint16_t registers;

static uint8_t *memory_of(const struct queue *queue)
{
    return queue_memory[queue->number - control.number];
}

/* It starts at the first page boundary after the available ring, which ends with a spare entry. */
static volatile struct used_ring *used_ring_of(const struct queue *queue)
{
    uint32_t before = queue->size * sizeof(struct descriptor) + sizeof(struct available_ring) +
                      (queue->size + 1) * sizeof(uint16_t);

    return (void *)(memory_of(queue) + page_round_up(before));
}

static void pci_select(unsigned slot, unsigned offset)
{
    port_write32(PCI_ADDRESS, 1u << 31 | slot << 11 | offset);
}

static bool find_device(void)
{
    for (unsigned slot = 0; slot < PCI_SLOTS; slot++) {
        pci_select(slot, PCI_IDENTITY);
        if (port_read32(PCI_DATA) == VIRTIO_CONSOLE) {
            pci_select(slot, PCI_COMMAND);
            port_write16(PCI_DATA, PCI_PORTS_AND_DMA);
            pci_select(slot, PCI_FIRST_BAR);
            registers = port_read32(PCI_DATA) & ~3u;
            return true;
        }
    }
    return false;
}

static bool set_up(struct queue *queue)
{
    port_write16(registers + QUEUE_SELECT, queue->number);
    queue->size = port_read16(registers + QUEUE_SIZE);
    port_write32(registers + QUEUE_PAGE, kernel_to_physical(memory_of(queue)) / PAGE_SIZE);
    return queue->size > 0 && queue->size <= MAX_QUEUE_SIZE;
}

/* Lends a buffer to the device until it is done. Returns how much the device wrote. */
static uint32_t transfer(const struct queue *queue, const void *bytes, uint32_t size,
                         uint16_t flags)
{
    volatile struct descriptor *descriptors = (void *)memory_of(queue);
    volatile struct available_ring *available = (volatile void *)(descriptors + queue->size);
    volatile struct used_ring *used = used_ring_of(queue);
    uint16_t turn = available->count;

    descriptors[0] = (struct descriptor){kernel_to_physical(bytes), size, flags, 0};
    available->count = turn + 1;
    port_write16(registers + QUEUE_NOTIFY, queue->number);
    while (used->count == turn)
        cpu_relax();
    return used->entries[turn % queue->size].length;
}

static void announce(uint16_t event)
{
    static struct {
        uint32_t port;
        uint16_t event, value;
    } message = {.port = PORT, .value = 1};

    message.event = event;
    transfer(&control, &message, sizeof(message), 0);
}

bool virtio_port_open(void)
{
    if (!find_device())
        return false;
    port_write8(registers + DEVICE_STATUS, 0);
    port_write8(registers + DEVICE_STATUS, STATUS_DRIVER_FOUND);
    port_write32(registers + DRIVER_FEATURES, FEATURE_MULTIPORT);
    if (!set_up(&control) || !set_up(&input) || !set_up(&output))
        return false;
    port_write8(registers + DEVICE_STATUS, STATUS_DRIVER_READY);
    announce(DEVICE_READY);
    announce(PORT_READY);
    announce(PORT_OPEN);
    return true;
}

void virtio_port_send(const void *bytes, uint32_t size)
{
    transfer(&output, bytes, size, 0);
}

uint32_t virtio_port_receive(void *bytes, uint32_t size)
{
    return transfer(&input, bytes, size, DEVICE_WRITES);
}
