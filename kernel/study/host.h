/*
 * The link to tools/faultline, which carries several streams over one port. A packet is a
 * little-endian word, with the channel in its top byte and the length below, and then the bytes.
 */
#pragma once

#include "base/types.h"

/* tools/driver/guest/link.py has the same numbers. */
enum channel {
    CHANNEL_INPUT, /* an empty packet asks for input; the answer is a packet, empty at the end */
    CHANNEL_OUTPUT,
    CHANNEL_ERROR,
    CHANNEL_LOG,
    CHANNEL_RESULTS,
    CHANNEL_EVENTS, /* an empty packet discards what came before */
    CHANNEL_TRACE,
    CHANNEL_FILES, /* see kernel/linux/fs/outputs.c */
};

#define HOST_PACKET_SIZE 16384u

/* Opens the link and sends the kernel's messages to it. Returns false if there is no device. */
bool host_connect(void);
bool host_is_connected(void);

/* Adds to what the next flush sends. `size` is at most HOST_PACKET_SIZE. */
void host_write(enum channel channel, const void *bytes, uint32_t size);
void host_flush(void);

/*
 * Waits for the next piece of standard input, and returns its size: 0 at the end. Nothing runs
 * meanwhile, so how fast the input comes cannot change a count. `bytes` is in the direct map.
 */
uint32_t host_read_input(uint8_t bytes[HOST_PACKET_SIZE]);
