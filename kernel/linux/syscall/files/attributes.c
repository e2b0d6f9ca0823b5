/* Testing and changing a file's mode, owner and times. */
#include "kernel/linux/fs/access.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"

#define SAME_ID UINT32_MAX

/* In the place of the nanoseconds. */
#define UTIME_NOW  0x3fffffff
#define UTIME_OMIT 0x3ffffffe

/* Unless told otherwise, access asks what the real user may do. */
SYSCALL(SYS_FACCESSAT2, sys_faccessat2, int directory, vaddr_t path, uint32_t wanted,
        uint32_t flags)
{
    struct ids user = current->linux->user, group = current->linux->user_group;
    struct node *node;

    if (wanted & ~(MAY_READ | MAY_WRITE | MAY_EXECUTE))
        return -EINVAL;
    if (!(flags & AT_EACCESS)) {
        current->linux->user.effective = user.real;
        current->linux->user_group.effective = group.real;
    }

    int error = syscall_find(directory, path, flags & ~AT_EACCESS, &node);
    if (!error)
        error = access_check(node, wanted);
    current->linux->user = user;
    current->linux->user_group = group;
    return error;
}

SYSCALL(SYS_FACCESSAT, sys_faccessat, int directory, vaddr_t path, uint32_t wanted)
{
    return sys_faccessat2(directory, path, wanted, 0);
}

SYSCALL(SYS_ACCESS, sys_access, vaddr_t path, uint32_t wanted)
{
    return sys_faccessat(AT_FDCWD, path, wanted);
}

static int change_mode(struct node *node, uint32_t mode)
{
    if (!access_is_owner(node))
        return -EPERM;
    if (!access_is_root() && !process_is_in_user_group(current, node->group))
        mode &= ~S_ISGID;
    node->mode = (node->mode & S_IFMT) | (mode & PERMISSIONS);
    access_note_change(node);
    return 0;
}

SYSCALL(SYS_FCHMODAT2, sys_fchmodat2, int directory, vaddr_t path, uint32_t mode, uint32_t flags)
{
    struct node *node;
    int error = syscall_find(directory, path, flags, &node);

    if (error)
        return error;
    return node_is_link(node) ? -EOPNOTSUPP : change_mode(node, mode);
}

SYSCALL(SYS_FCHMODAT, sys_fchmodat, int directory, vaddr_t path, uint32_t mode)
{
    return sys_fchmodat2(directory, path, mode, 0);
}

SYSCALL(SYS_CHMOD, sys_chmod, vaddr_t path, uint32_t mode)
{
    return sys_fchmodat(AT_FDCWD, path, mode);
}

SYSCALL(SYS_FCHMOD, sys_fchmod, uint32_t descriptor, uint32_t mode)
{
    return syscall_file(descriptor) ? change_mode(syscall_file(descriptor)->node, mode) : -EBADF;
}

/* Only root gives a file away. Its owner may move it to another of the owner's groups. */
static int change_owner(struct node *node, uint32_t user, uint32_t group)
{
    if ((user != SAME_ID || group != SAME_ID) && !access_is_owner(node))
        return -EPERM;
    user = user == SAME_ID ? node->user : user;
    group = group == SAME_ID ? node->group : group;
    if (!access_is_root() &&
        (user != node->user || (group != node->group && !process_is_in_user_group(current, group))))
        return -EPERM;
    node->user = user;
    node->group = group;
    if (!node_is_directory(node))
        access_drop_set_ids(node);
    access_note_change(node);
    return 0;
}

SYSCALL(SYS_FCHOWNAT, sys_fchownat, int directory, vaddr_t path, uint32_t user, uint32_t group,
        uint32_t flags)
{
    struct node *node;
    int error = syscall_find(directory, path, flags, &node);

    return error ? error : change_owner(node, user, group);
}

SYSCALL(SYS_CHOWN32, sys_chown32, vaddr_t path, uint32_t user, uint32_t group)
{
    return sys_fchownat(AT_FDCWD, path, user, group, 0);
}

SYSCALL(SYS_LCHOWN32, sys_lchown32, vaddr_t path, uint32_t user, uint32_t group)
{
    return sys_fchownat(AT_FDCWD, path, user, group, AT_SYMLINK_NOFOLLOW);
}

SYSCALL(SYS_FCHOWN32, sys_fchown32, uint32_t descriptor, uint32_t user, uint32_t group)
{
    const struct file *file = syscall_file(descriptor);

    return file ? change_owner(file->node, user, group) : -EBADF;
}

static int read_moment(struct moment *moment, vaddr_t from, enum time_form form)
{
    int32_t words[4];

    if (user_read(words, from, user_time_size(form)) < 0)
        return -EFAULT;
    *moment = form == TIMESPEC64 ? (struct moment){syscall_join(words[0], words[1]), words[2]}
                                 : (struct moment){words[0], words[1]};
    if (form == TIMEVAL)
        moment->nanoseconds = MIN(moment->nanoseconds, MICROSECONDS_PER_SECOND) * 1000;
    return moment->nanoseconds < NANOSECONDS_PER_SECOND || moment->nanoseconds == UTIME_NOW ||
                   moment->nanoseconds == UTIME_OMIT
               ? 0
               : -EINVAL;
}

static void set_time(struct moment *time, struct moment wanted)
{
    if (wanted.nanoseconds != UTIME_OMIT)
        *time = wanted.nanoseconds == UTIME_NOW ? access_now() : wanted;
}

/* Whoever may write to a file may set both its times to now. Any other change is the owner's. */
static int change_times(struct node *node, struct moment accessed, struct moment modified)
{
    if (accessed.nanoseconds == UTIME_OMIT && modified.nanoseconds == UTIME_OMIT)
        return 0;
    if (!access_is_owner(node)) {
        if (accessed.nanoseconds != UTIME_NOW || modified.nanoseconds != UTIME_NOW)
            return -EPERM;
        if (access_check(node, MAY_WRITE) < 0)
            return -EACCES;
    }
    access_note_stores(node);
    access_note_change(node);
    set_time(&node->accessed, accessed);
    set_time(&node->modified, modified);
    return 0;
}

/* With no path, the descriptor is the file's own. With no times, both are now. */
static int set_times(enum time_form form, int directory, vaddr_t path, vaddr_t times,
                     uint32_t flags)
{
    struct moment accessed = {0, UTIME_NOW}, modified = accessed;
    struct node *node;
    int error;

    if (times && ((error = read_moment(&accessed, times, form)) ||
                  (error = read_moment(&modified, times + user_time_size(form), form))))
        return error;
    if (path || directory == AT_FDCWD)
        error = syscall_find(directory, path, flags, &node);
    else if (!(error = flags ? -EINVAL : syscall_file(directory) ? 0 : -EBADF))
        node = syscall_file(directory)->node;
    return error ? error : change_times(node, accessed, modified);
}

SYSCALL(SYS_UTIMENSAT, sys_utimensat, int directory, vaddr_t path, vaddr_t times, uint32_t flags)
{
    return set_times(user_timespec(), directory, path, times, flags);
}
SYSCALL_ALIAS(SYS_UTIMENSAT_TIME64, sys_utimensat);

SYSCALL(SYS_FUTIMESAT, sys_futimesat, int directory, vaddr_t path, vaddr_t times)
{
    return set_times(TIMEVAL, directory, path, times, 0);
}

SYSCALL(SYS_UTIMES, sys_utimes, vaddr_t path, vaddr_t times)
{
    return sys_futimesat(AT_FDCWD, path, times);
}

/* The oldest form has whole seconds. */
SYSCALL(SYS_UTIME, sys_utime, vaddr_t path, vaddr_t times)
{
    int32_t seconds[2];
    struct node *node;
    int error;

    if (!times)
        return sys_utimes(path, 0);
    if ((error = user_read(seconds, times, sizeof(seconds))) ||
        (error = syscall_find(AT_FDCWD, path, 0, &node)))
        return error;
    return change_times(node, (struct moment){seconds[0], 0}, (struct moment){seconds[1], 0});
}

/* As on any Linux file system without extended attributes. ls and cp ask, and go on. */
static int sys_xattr(void)
{
    return -EOPNOTSUPP;
}

SYSCALL_ALIAS(SYS_SETXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_LSETXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_FSETXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_GETXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_LGETXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_FGETXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_LISTXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_LLISTXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_FLISTXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_REMOVEXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_LREMOVEXATTR, sys_xattr);
SYSCALL_ALIAS(SYS_FREMOVEXATTR, sys_xattr);
