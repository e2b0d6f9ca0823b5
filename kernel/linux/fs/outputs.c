/*
 * The list holds paths, each ended by a zero. For each, the host gets a packet FOUND and then
 * packets of DATA, or else one NOT_FOUND. tools/driver/guest/copy_out.py is the other side.
 */
#include "kernel/linux/fs/outputs.h"

#include "base/string.h"
#include "kernel/linux/fs/path.h"
#include "kernel/linux/fs/setup.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/options.h"
#include "kernel/start/refusal.h"
#include "kernel/study/host.h"

enum {
    FOUND = 'F',
    NOT_FOUND = 'N',
    DATA = 'D',
};

static const char *list;
static uint32_t list_size;
static uint8_t packet[1 + PAGE_SIZE];

void outputs_init(void)
{
    if (!linux_settings->outputs_file[0])
        return;
    if (!host_is_connected())
        refuse_to_boot("the option outputs needs the option host");
    list = files_strings_for("outputs", linux_settings->outputs_file, &list_size);
}

/* The flush keeps it apart from the next. */
static void send_packet(uint8_t kind, uint32_t size)
{
    packet[0] = kind;
    host_write(CHANNEL_FILES, packet, 1 + size);
    host_flush();
}

static void send_file(const char *path)
{
    struct node *node;
    bool is_found = path_find(tree_root(), path, &node) == 0 && node_is_file(node);

    send_packet(is_found ? FOUND : NOT_FOUND, 0);
    for (uint32_t offset = 0; is_found && offset < node_size(node); offset += PAGE_SIZE) {
        file_pages_peek(node->object, offset / PAGE_SIZE, packet + 1);
        send_packet(DATA, MIN(PAGE_SIZE, node_size(node) - offset));
    }
}

void outputs_send(void)
{
    for (uint32_t at = 0; at < list_size; at += strlen(list + at) + 1)
        send_file(list + at);
}
