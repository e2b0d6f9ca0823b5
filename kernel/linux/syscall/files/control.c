/* An open file's flags, owner and seals, and the size of a pipe. */
#include "kernel/linux/syscall/files/control.h"

#include "kernel/linux/events/sigio.h"
#include "kernel/linux/fs/pipe.h"
#include "kernel/linux/fs/regular.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/study/host.h"

#define CHANGEABLE_FLAGS (O_APPEND | O_NONBLOCK | O_NOATIME)
#define NO_LEASE         2 /* F_UNLCK */

static int set_flags(struct file *file, uint32_t flags)
{
    uint32_t changeable = CHANGEABLE_FLAGS | (file->type->can_signal ? O_ASYNC : 0);

    file->flags = (file->flags & ~changeable) | (flags & changeable);
    return 0;
}

/* The older commands give the owner as one number, which is negative for a group. */
static int control_owner(struct file *file, uint32_t command, uint32_t argument)
{
    struct file_owner owner = sigio_owner(file);

    switch (command) {
    case F_GETOWN:
        return owner.kind == OWNER_GROUP ? -owner.id : owner.id;
    case F_GETOWN_EX:
        return user_write(argument, &owner, sizeof(owner));
    case F_SETOWN:
        owner = (int)argument < 0 ? (struct file_owner){OWNER_GROUP, -argument}
                                  : (struct file_owner){OWNER_PROCESS, argument};
        return owner.id < 0 ? -EINVAL : sigio_set_owner(file, owner);
    default:
        return user_read(&owner, argument, sizeof(owner)) < 0 ? -EFAULT
                                                              : sigio_set_owner(file, owner);
    }
}

static int control_pipe_size(struct file *file, uint32_t command, uint32_t size)
{
    if (file->type == &pipe_type)
        return command == F_GETPIPE_SZ ? pipe_size(file) : pipe_resize(file, size);
    if ((file->node->mode & S_IFMT) != S_IFIFO)
        return -EBADF;
    /* The host's streams pass for pipes that cannot grow. */
    return command == F_GETPIPE_SZ || size <= HOST_PACKET_SIZE ? (int)HOST_PACKET_SIZE : -EPERM;
}

static int lack(const char *what)
{
    missing_report(what);
    return -EINVAL;
}

int control_by_fcntl(struct file *file, uint32_t command, uint32_t argument, bool allows_wide)
{
    switch (command) {
    case F_SETFL:
        return set_flags(file, argument);
    case F_GETOWN:
    case F_SETOWN:
    case F_GETOWN_EX:
    case F_SETOWN_EX:
        return control_owner(file, command, argument);
    case F_GETPIPE_SZ:
    case F_SETPIPE_SZ:
        return control_pipe_size(file, command, argument);
    case F_GET_SEALS:
        return node_is_file(file->node) ? (int)file->node->seals : -EINVAL;
    case F_ADD_SEALS:
        if (!file_is_writable(file))
            return -EPERM;
        return node_is_file(file->node) ? regular_add_seals(file->node, argument) : -EINVAL;
    case F_GETSIG:
        return 0; /* which means SIGIO */
    case F_SETSIG:
        return argument ? lack("fcntl's F_SETSIG") : 0;
    case F_GETLEASE:
        return NO_LEASE;
    case F_SETLEASE:
    case F_NOTIFY:
        return lack("fcntl's F_SETLEASE or F_NOTIFY");
    case F_GETOWNER_UIDS:
    case F_GET_RW_HINT:
    case F_SET_RW_HINT:
        return lack("fcntl's F_GETOWNER_UIDS or write hints");
    default:
        return syscall_lock(file, command, argument, allows_wide);
    }
}

static int switch_flag(struct file *file, uint32_t flag, vaddr_t argument)
{
    uint32_t is_on;

    if (user_read(&is_on, argument, sizeof(is_on)) < 0)
        return -EFAULT;

    uint32_t wanted = is_on ? file->flags | flag : file->flags & ~flag;
    set_flags(file, wanted);
    return file->flags == wanted ? 0 : -ENOTTY;
}

int control_by_ioctl(struct file *file, uint32_t request, vaddr_t argument)
{
    if (request == FIONBIO || request == FIOASYNC)
        return switch_flag(file, request == FIONBIO ? O_NONBLOCK : O_ASYNC, argument);
    return file->type->control ? file->type->control(file, request, argument) : -ENOTTY;
}
