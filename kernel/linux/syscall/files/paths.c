/* Following a program's paths, and the calls that give a path back. */
#include "base/string.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/procfs/procfs.h"
#include "kernel/linux/syscall/syscall.h"

#define PATH_FLAGS (AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)

/* Too large for a kernel stack. Nothing sleeps while it is in use. */
static char text[PATH_SIZE];

static struct node *node_of(int descriptor)
{
    const struct file *file = syscall_any_file(descriptor);

    return descriptor == AT_FDCWD ? current->linux->directory : file ? file->node : NULL;
}

static int locate_text(int directory, enum last_link last, struct place *place)
{
    if (text[0] && text[0] != '/' && !node_of(directory))
        return -EBADF;
    return path_locate(node_of(directory), text, last, place);
}

int syscall_locate(int directory, vaddr_t path, enum last_link last, struct place *place)
{
    int length = user_read_string(text, path, sizeof(text));

    return length < 0 ? length : locate_text(directory, last, place);
}

static int find_place(int directory, vaddr_t path, uint32_t flags, struct place *place)
{
    int length = user_read_string(text, path, sizeof(text));

    if (length < 0)
        return length;
    if (length == 0 && (flags & AT_EMPTY_PATH)) {
        *place = (struct place){.node = node_of(directory)};
        return place->node ? 0 : -EBADF;
    }

    int error =
        locate_text(directory, flags & AT_SYMLINK_NOFOLLOW ? KEEP_LINK : FOLLOW_LINK, place);
    return error || place->node ? error : -ENOENT;
}

int syscall_find(int directory, vaddr_t path, uint32_t flags, struct node **found)
{
    struct place place;
    int error = flags & ~PATH_FLAGS ? -EINVAL : find_place(directory, path, flags, &place);

    if (!error)
        *found = place.node;
    return error;
}

static int enter(struct node *node)
{
    if (!node_is_directory(node))
        return -ENOTDIR;
    if (access_check(node, MAY_EXECUTE) < 0)
        return -EACCES;
    node_share(node);
    node_release(current->linux->directory);
    current->linux->directory = node;
    return 0;
}

SYSCALL(SYS_CHDIR, sys_chdir, vaddr_t path)
{
    struct node *node;
    int error = syscall_find(AT_FDCWD, path, 0, &node);

    return error ? error : enter(node);
}

SYSCALL(SYS_FCHDIR, sys_fchdir, int descriptor)
{
    return descriptor >= 0 && node_of(descriptor) ? enter(node_of(descriptor)) : -EBADF;
}

SYSCALL(SYS_GETCWD, sys_getcwd, vaddr_t buffer, uint32_t size)
{
    int length = tree_path_of(current->linux->directory, text);

    if (length < 0)
        return length;
    if ((uint32_t)length >= size)
        return -ERANGE;
    return user_write(buffer, text, length + 1) < 0 ? -EFAULT : length + 1;
}

/* What a link such as /proc/self/exe shows. */
static const char *describe(const struct node *node)
{
    if (tree_path_of(node, text) < 0) {
        struct text words = text_in(text, sizeof(text));

        text_add(&words, "%s:[%u]", (node->mode & S_IFMT) == S_IFIFO ? "pipe" : "unnamed",
                 node->number);
    }
    return text;
}

SYSCALL(SYS_READLINKAT, sys_readlinkat, int directory, vaddr_t path, vaddr_t buffer, int size)
{
    struct place place;
    int error = size > 0 ? find_place(directory, path, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH, &place)
                         : -EINVAL;

    if (error)
        return error;
    if (!node_is_link(place.node))
        return text[0] ? -EINVAL : -ENOENT;

    const struct node *behind = procfs_follow(place.node);
    const char *target = behind ? describe(behind) : place.node->target;
    if (!*target)
        return -ENOENT;
    size = strnlen(target, size);
    return user_write(buffer, target, size) < 0 ? -EFAULT : size;
}

SYSCALL(SYS_READLINK, sys_readlink, vaddr_t path, vaddr_t buffer, int size)
{
    return sys_readlinkat(AT_FDCWD, path, buffer, size);
}
