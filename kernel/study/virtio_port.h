/* A virtio serial port: a stream of bytes to and from the host, a whole buffer at a time. */
#pragma once

#include "base/types.h"

/* Opens port 1 of the first virtio console on PCI bus 0. Returns false if there is none. */
bool virtio_port_open(void);

/* Buffers are in the direct map. Both wait: for all to be sent, or for at least one byte. */
void virtio_port_send(const void *bytes, uint32_t size);
uint32_t virtio_port_receive(void *bytes, uint32_t size);
