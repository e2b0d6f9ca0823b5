/* A pair of connected stream sockets, which is like a pipe in each direction. There is no network.
 */
#pragma once

#include "kernel/linux/fs/file.h"

#define MSG_PEEK     0x0002 /* leave the bytes to be read again */
#define MSG_DONTWAIT 0x0040
#define MSG_WAITALL  0x0100
#define MSG_NOSIGNAL 0x4000 /* no SIGPIPE */

extern const struct file_type socket_type;

/* Each returns a count or 0, or else a negated errno. */
int socket_create_pair(struct file *ends[2], uint32_t flags);
int socket_send(struct file *file, vaddr_t buffer, uint32_t size, uint32_t flags);
int socket_receive(struct file *file, vaddr_t buffer, uint32_t size, uint32_t flags);

/* What has been sent in a direction that is shut can still be read. */
void socket_shut(struct file *file, bool shuts_input, bool shuts_output);
