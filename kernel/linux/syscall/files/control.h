/* The requests of fcntl and ioctl that concern an open file, not its descriptor. */
#pragma once

#include "kernel/linux/fs/file.h"

/* fcntl's commands, but for those of locks. */
enum {
    F_DUPFD,
    F_GETFD,
    F_SETFD,
    F_GETFL,
    F_SETFL,
    F_SETOWN = 8,
    F_GETOWN,
    F_SETSIG,
    F_GETSIG,
    F_SETOWN_EX = 15,
    F_GETOWN_EX,
    F_GETOWNER_UIDS,
    F_SETLEASE = 1024,
    F_GETLEASE,
    F_NOTIFY,
    F_DUPFD_CLOEXEC = 1030,
    F_SETPIPE_SZ,
    F_GETPIPE_SZ,
    F_ADD_SEALS,
    F_GET_SEALS,
    F_GET_RW_HINT,
    F_SET_RW_HINT,
};

/* `allows_wide` is for fcntl64, which has the locks with 64-bit offsets. */
int control_by_fcntl(struct file *file, uint32_t command, uint32_t argument, bool allows_wide);
int control_by_ioctl(struct file *file, uint32_t request, vaddr_t argument);
