/* Making, removing and moving names. The rules are in kernel/linux/fs/names.c. */
#include "kernel/linux/fs/names.h"

#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/fs/self.h"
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

static int sys_mkdirat(int directory, vaddr_t path, uint32_t mode)
{
    return create(
        directory, path,
        node_create(S_IFDIR | (mode & (S_ISVTX | 0777) & ~current->linux->creation_mask)));
}

static int sys_mknodat(int directory, vaddr_t path, uint32_t mode, uint32_t device)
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

static int sys_symlinkat(vaddr_t target, int directory, vaddr_t path)
{
    static char text[PATH_SIZE];
    int length = user_read_string(text, target, sizeof(text));

    if (length <= 0)
        return length ? length : -ENOENT;
    return create(directory, path, node_create_link(text, length));
}

static int sys_linkat(int from_directory, vaddr_t from, int directory, vaddr_t path, uint32_t flags)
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
    return node == self_link() ? -EXDEV : names_link(&place, node);
}

static int sys_unlinkat(int directory, vaddr_t path, uint32_t flags)
{
    struct place place;
    int error =
        flags & ~AT_REMOVEDIR ? -EINVAL : syscall_locate(directory, path, NAME_ONLY, &place);

    if (error)
        return error;
    return flags ? names_remove_directory(&place) : names_unlink(&place);
}

static int sys_renameat2(int from_directory, vaddr_t from_path, int to_directory, vaddr_t to_path,
                         uint32_t flags)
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
static int sys_mkdir(vaddr_t path, uint32_t mode)
{
    return sys_mkdirat(AT_FDCWD, path, mode);
}

static int sys_mknod(vaddr_t path, uint32_t mode, uint32_t device)
{
    return sys_mknodat(AT_FDCWD, path, mode, device);
}

static int sys_symlink(vaddr_t target, vaddr_t path)
{
    return sys_symlinkat(target, AT_FDCWD, path);
}

static int sys_link(vaddr_t from, vaddr_t to)
{
    return sys_linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

static int sys_unlink(vaddr_t path)
{
    return sys_unlinkat(AT_FDCWD, path, 0);
}

static int sys_rmdir(vaddr_t path)
{
    return sys_unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

static int sys_renameat(int from_directory, vaddr_t from, int to_directory, vaddr_t to)
{
    return sys_renameat2(from_directory, from, to_directory, to, 0);
}

static int sys_rename(vaddr_t from, vaddr_t to)
{
    return sys_renameat(AT_FDCWD, from, AT_FDCWD, to);
}

const struct call name_calls[] = {
    CALL(SYS_MKDIR, mkdir),       CALL(SYS_MKDIRAT, mkdirat),     CALL(SYS_MKNOD, mknod),
    CALL(SYS_MKNODAT, mknodat),   CALL(SYS_SYMLINK, symlink),     CALL(SYS_SYMLINKAT, symlinkat),
    CALL(SYS_LINK, link),         CALL(SYS_LINKAT, linkat),       CALL(SYS_UNLINK, unlink),
    CALL(SYS_UNLINKAT, unlinkat), CALL(SYS_RMDIR, rmdir),         CALL(SYS_RENAME, rename),
    CALL(SYS_RENAMEAT, renameat), CALL(SYS_RENAMEAT2, renameat2), {0},
};
