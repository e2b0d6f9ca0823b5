/* Opening a file, and making it if need be. */
#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/directory.h"
#include "kernel/linux/fs/names.h"
#include "kernel/linux/fs/pipe.h"
#include "kernel/linux/fs/regular.h"
#include "kernel/linux/syscall/syscall.h"

#define FLAGS_OF_THE_CALL (O_CREAT | O_EXCL | O_NOCTTY | O_TRUNC | O_CLOEXEC)
#define FLAGS_WITH_PATH   (O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)

#define MFD_CLOEXEC       1
#define MFD_ALLOW_SEALING 2
#define MFD_NAME_SIZE     250

/* NULL if the node cannot be opened. */
static const struct file_type *type_for(const struct node *node, uint32_t flags)
{
    static const struct file_type only_a_path;

    if (flags & O_PATH)
        return &only_a_path;
    if (node_is_file(node))
        return &regular_type;
    if (node_is_directory(node))
        return &directory_type;
    return (node->mode & S_IFMT) == S_IFIFO && !node->driver ? &pipe_type : node->driver;
}

static int open_node(struct node *node, uint32_t flags)
{
    const struct file_type *type = type_for(node, flags);
    struct file *file;
    int error = type ? file_create(type, node, flags & ~FLAGS_OF_THE_CALL, &file) : -ENXIO;

    return error ? error : syscall_add_file(file, 0, flags & O_CLOEXEC);
}

static int check_existing(const struct node *node, uint32_t flags)
{
    unsigned wanted = ((flags & O_ACCMODE) != O_WRONLY ? MAY_READ : 0) |
                      (flags & (O_ACCMODE | O_TRUNC) ? MAY_WRITE : 0);

    if ((flags & O_CREAT) && (flags & O_EXCL))
        return -EEXIST;
    if ((flags & O_DIRECTORY) && !node_is_directory(node))
        return -ENOTDIR;
    if (flags & O_PATH)
        return 0;
    if (node_is_link(node))
        return -ELOOP;
    if (node_is_directory(node) && ((wanted & MAY_WRITE) || (flags & O_CREAT)))
        return -EISDIR;
    if ((flags & O_NOATIME) && !access_is_owner(node))
        return -EPERM;
    return access_check_open(node, wanted);
}

static int open_existing(struct node *node, uint32_t flags)
{
    int error = check_existing(node, flags);

    if (!error && (flags & O_TRUNC) && node_is_file(node))
        error = regular_resize(node, 0);
    return error ? error : open_node(node, flags);
}

static int open_new(struct place *place, uint32_t flags, uint32_t permissions)
{
    int error =
        place->has_slash ? -EISDIR : names_create(place, node_create_file(permissions, NULL, 0));

    return error ? error : open_node(place->node, flags);
}

static int open_unnamed(uint32_t flags, uint32_t permissions, uint32_t seals, bool awaits_name)
{
    struct node *node = access_claim(node_create_file(permissions, NULL, 0));

    if (!node)
        return -ENOMEM;
    node->seals = seals;
    node->awaits_name = awaits_name;

    int result = open_node(node, flags);
    node_release(node);
    return result;
}

static int open_temporary(const struct node *directory, uint32_t flags, uint32_t permissions)
{
    if (!(flags & O_DIRECTORY) || (flags & O_ACCMODE) == O_RDONLY)
        return -EINVAL;
    if (!node_is_directory(directory))
        return -ENOTDIR;
    if (access_check(directory, MAY_WRITE | MAY_EXECUTE) < 0)
        return -EACCES;
    return open_unnamed(flags, permissions, F_SEAL_SEAL, !(flags & O_EXCL));
}

/* Asked first, so that a call that fails for lack of a descriptor makes or cuts no file. */
static bool has_free_descriptor(void)
{
    for (uint32_t number = 0; number < current->linux->limits[RLIMIT_NOFILE].soft; number++)
        if (!syscall_any_file(number))
            return true;
    return false;
}

SYSCALL(SYS_OPENAT, sys_openat, int directory, vaddr_t path, uint32_t flags, uint32_t mode)
{
    uint32_t permissions = mode & PERMISSIONS & ~current->linux->creation_mask;
    struct place place;

    if (flags & O_PATH)
        flags &= FLAGS_WITH_PATH;
    if ((flags & O_CREAT) && (flags & O_DIRECTORY))
        return -EINVAL;
    if (!has_free_descriptor())
        return -EMFILE;

    bool keeps_link = (flags & O_NOFOLLOW) || ((flags & O_CREAT) && (flags & O_EXCL));
    int error = syscall_locate(directory, path, keeps_link ? KEEP_LINK : FOLLOW_LINK, &place);
    if (error)
        return error;
    if (!place.node)
        return flags & O_CREAT ? open_new(&place, flags, permissions) : -ENOENT;
    return flags & O_TMPFILE ? open_temporary(place.node, flags, permissions)
                             : open_existing(place.node, flags);
}

SYSCALL(SYS_OPEN, sys_open, vaddr_t path, uint32_t flags, uint32_t mode)
{
    return sys_openat(AT_FDCWD, path, flags, mode);
}

SYSCALL(SYS_CREAT, sys_creat, vaddr_t path, uint32_t mode)
{
    return sys_open(path, O_CREAT | O_WRONLY | O_TRUNC, mode);
}

SYSCALL(SYS_MEMFD_CREATE, sys_memfd_create, vaddr_t name, uint32_t flags)
{
    char label[MFD_NAME_SIZE];
    int length = user_read_string(label, name, sizeof(label));

    if (length == -ENAMETOOLONG || (flags & ~(MFD_CLOEXEC | MFD_ALLOW_SEALING)))
        return -EINVAL;
    if (length < 0)
        return length;
    return open_unnamed(O_RDWR | O_LARGEFILE | (flags & MFD_CLOEXEC ? O_CLOEXEC : 0), 0777,
                        flags & MFD_ALLOW_SEALING ? 0 : F_SEAL_SEAL, false);
}

SYSCALL(SYS_UMASK, sys_umask, uint32_t mask)
{
    uint32_t before = current->linux->creation_mask;

    current->linux->creation_mask = mask & 0777;
    return before;
}
