/* Making, removing and moving names. The rules are in kernel/linux/fs/names.c. */
#include "kernel/linux/fs/names.h"

#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/syscall/syscall.h"

static int create(int directory, vaddr_t path, struct node *node)
{
    struct place place;
    int error = syscall_locate(directory, path, NAME_ONLY, &place);

    if (!error)
        return names_create(&place, node);
    node_release(node);
    return error;
}

SYSCALL(SYS_MKDIRAT, sys_mkdirat, int directory, vaddr_t path, uint32_t mode)
{
    return create(
        directory, path,
        node_create(S_IFDIR | (mode & (S_ISVTX | 0777) & ~current->linux->creation_mask)));
}

SYSCALL(SYS_MKNODAT, sys_mknodat, int directory, vaddr_t path, uint32_t mode, uint32_t device)
{
    uint32_t kind = mode & S_IFMT,
             permissions = mode & PERMISSIONS & ~current->linux->creation_mask;

    if (kind == 0 || kind == S_IFREG)
        return create(directory, path, node_create_file(permissions, NULL, 0));
    if (kind == S_IFIFO || kind == S_IFSOCK)
        return create(directory, path, node_create(kind | permissions));
    if (kind == S_IFCHR && access_is_root())
        return create(directory, path, device_create(device, permissions));
    return kind == S_IFCHR || kind == S_IFBLK || kind == S_IFDIR ? -EPERM : -EINVAL;
}

SYSCALL(SYS_SYMLINKAT, sys_symlinkat, vaddr_t target, int directory, vaddr_t path)
{
    static char text[PATH_SIZE];
    int length = user_read_string(text, target, sizeof(text));

    if (length <= 0)
        return length ? length : -ENOENT;
    return create(directory, path, node_create_link(text, length));
}

SYSCALL(SYS_LINKAT, sys_linkat, int from_directory, vaddr_t from, int directory, vaddr_t path,
        uint32_t flags)
{
    uint32_t how = (flags & AT_EMPTY_PATH) | (flags & AT_SYMLINK_FOLLOW ? 0 : AT_SYMLINK_NOFOLLOW);
    struct place place;
    struct node *node;
    int error;

    if (flags & ~(AT_EMPTY_PATH | AT_SYMLINK_FOLLOW))
        return -EINVAL;
    if ((error = syscall_find(from_directory, from, how, &node)) ||
        (error = syscall_locate(directory, path, NAME_ONLY, &place)))
        return error;
    return names_link(&place, node);
}

SYSCALL(SYS_UNLINKAT, sys_unlinkat, int directory, vaddr_t path, uint32_t flags)
{
    struct place place;
    int error =
        flags & ~AT_REMOVEDIR ? -EINVAL : syscall_locate(directory, path, NAME_ONLY, &place);

    if (error)
        return error;
    return flags ? names_remove_directory(&place) : names_unlink(&place);
}

SYSCALL(SYS_RENAMEAT2, sys_renameat2, int from_directory, vaddr_t from_path, int to_directory,
        vaddr_t to_path, uint32_t flags)
{
    struct place from, to;
    int error;

    if (flags && flags != RENAME_NOREPLACE && flags != RENAME_EXCHANGE)
        return -EINVAL;
    if ((error = syscall_locate(from_directory, from_path, NAME_ONLY, &from)) ||
        (error = syscall_locate(to_directory, to_path, NAME_ONLY, &to)))
        return error;
    return names_rename(&from, &to, flags);
}

/* The older forms. */
SYSCALL(SYS_MKDIR, sys_mkdir, vaddr_t path, uint32_t mode)
{
    return sys_mkdirat(AT_FDCWD, path, mode);
}

SYSCALL(SYS_MKNOD, sys_mknod, vaddr_t path, uint32_t mode, uint32_t device)
{
    return sys_mknodat(AT_FDCWD, path, mode, device);
}

SYSCALL(SYS_SYMLINK, sys_symlink, vaddr_t target, vaddr_t path)
{
    return sys_symlinkat(target, AT_FDCWD, path);
}

SYSCALL(SYS_LINK, sys_link, vaddr_t from, vaddr_t to)
{
    return sys_linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

SYSCALL(SYS_UNLINK, sys_unlink, vaddr_t path)
{
    return sys_unlinkat(AT_FDCWD, path, 0);
}

SYSCALL(SYS_RMDIR, sys_rmdir, vaddr_t path)
{
    return sys_unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

SYSCALL(SYS_RENAMEAT, sys_renameat, int from_directory, vaddr_t from, int to_directory, vaddr_t to)
{
    return sys_renameat2(from_directory, from, to_directory, to, 0);
}

SYSCALL(SYS_RENAME, sys_rename, vaddr_t from, vaddr_t to)
{
    return sys_renameat(AT_FDCWD, from, AT_FDCWD, to);
}
