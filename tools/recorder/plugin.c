/*
 * A plugin for QEMU that watches a program's references:
 *
 *     -plugin recorder.so,ram=DESCRIPTOR,trace=DESCRIPTOR
 *     -plugin recorder.so,ram=DESCRIPTOR,feed=DESCRIPTOR
 *
 * QEMU calls it for each block of instructions and each access to memory. It either writes a
 * trace (recording.c), or feeds the one-pass engine (feed.c).
 */
#include <stdlib.h>
#include <string.h>

#include "tools/recorder/feed.h"
#include "tools/recorder/guest.h"
#include "tools/recorder/recording.h"
#include "tools/recorder/trace.h"

#define KERNEL_CODE 0xc0100000 /* its first mebibyte; see linker.ld */

static int ram = -1, trace = -1, feed = -1;

static void on_translation(struct qemu_plugin_tb *block)
{
    uint32_t start = qemu_plugin_tb_vaddr(block);

    /* The firmware and the loader run first, and are not watched. */
    if (!guest.view && (start >> 20 != KERNEL_CODE >> 20 || !guest_attach(ram)))
        return;
    if (trace >= 0)
        recording_watch(block, start);
    else
        feed_watch(block, start);
}

static void on_power_off(void)
{
    if (trace >= 0)
        trace_finish();
}

static bool read_descriptor(const char *argument, const char *prefix, int *descriptor)
{
    if (strncmp(argument, prefix, strlen(prefix)) != 0)
        return false;
    *descriptor = (int)strtol(argument + strlen(prefix), NULL, 10);
    return true;
}

int qemu_plugin_install(uint64_t id, UNUSED const void *info, int argc, char **argv)
{
    for (int i = 0; i < argc; i++)
        if (!read_descriptor(argv[i], "ram=", &ram) &&
            !read_descriptor(argv[i], "trace=", &trace) &&
            !read_descriptor(argv[i], "feed=", &feed))
            return -1;
    if (ram < 0 || (trace < 0) == (feed < 0))
        return -1;
    trace_start(trace);
    feed_start(feed);
    qemu_watch(id, on_translation, on_power_off);
    return 0;
}
