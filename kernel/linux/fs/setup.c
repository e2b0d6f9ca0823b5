/* Adds the files that every Linux program expects, such as /tmp and /dev/null. */
#include "kernel/linux/fs/setup.h"

#include "base/log.h"
#include "base/string.h"
#include "kernel/linux/fs/devices.h"
#include "kernel/linux/fs/host_stream.h"
#include "kernel/linux/fs/initrd.h"
#include "kernel/linux/fs/path.h"
#include "kernel/linux/procfs/procfs.h"
#include "kernel/start/refusal.h"

#define OPEN_TO_ALL (S_IFDIR | S_ISVTX | 0777)

static const struct standard_name {
    const char *path;
    uint32_t mode, device;
    const char *target;
    const char *text;
} standard_names[] = {
    {"/tmp", .mode = OPEN_TO_ALL},
    {"/proc", .mode = S_IFDIR | 0555},
    {"/dev", .mode = S_IFDIR | 0755},
    {"/dev/shm", .mode = OPEN_TO_ALL},
    {"/dev/null", .device = DEVICE_NULL},
    {"/dev/zero", .device = DEVICE_ZERO},
    {"/dev/full", .device = DEVICE_FULL},
    {"/dev/random", .device = DEVICE_RANDOM},
    {"/dev/urandom", .device = DEVICE_URANDOM},
    {"/dev/tty", .device = DEVICE_TERMINAL},
    {"/dev/fd", .target = "/proc/self/fd"},
    {"/dev/stdin", .target = "fd/0"},
    {"/dev/stdout", .target = "fd/1"},
    {"/dev/stderr", .target = "fd/2"},
    /* Without /sys, the C library would count the CPUs in /proc/stat, which shows paging. */
    {"/sys", .mode = S_IFDIR | 0555},
    {"/sys/devices", .mode = S_IFDIR | 0555},
    {"/sys/devices/system", .mode = S_IFDIR | 0555},
    {"/sys/devices/system/cpu", .mode = S_IFDIR | 0555},
    {"/sys/devices/system/cpu/online", .text = "0\n"},
    {"/sys/devices/system/cpu/possible", .text = "0\n"},
    {"/etc", .mode = S_IFDIR | 0755},
    {"/etc/passwd", .text = "root:x:0:0:root:/root:/bin/sh\n"
                            "nobody:x:65534:65534:nobody:/nonexistent:/usr/sbin/nologin\n"},
    {"/etc/group", .text = "root:x:0:\nnogroup:x:65534:\n"},
};

static struct node *node_for(const struct standard_name *name)
{
    if (name->target)
        return node_create_link(name->target, strlen(name->target));
    if (name->device)
        return device_create(name->device, 0666);
    if (name->text)
        return node_create_file(0644, (const uint8_t *)name->text, strlen(name->text));
    return node_create(name->mode);
}

/* What the initrd has is kept. Returns false if memory runs out. */
static bool add_standard_name(const struct standard_name *name)
{
    struct place place;

    if (path_locate(tree_root(), name->path, NAME_ONLY, &place) < 0 || place.node)
        return true;

    struct node *node = node_for(name);
    bool is_added = node && tree_add(place.directory, place.name, node);
    node_release(node);
    return is_added;
}

static struct node *find_or_null(const char *path)
{
    struct node *node = NULL;

    path_find(tree_root(), path, &node);
    return node;
}

bool files_init(const struct boot_info *boot, struct text *error)
{
    bool has_memory = tree_init();

    if (has_memory && !initrd_unpack(boot->modules, boot->module_count, error))
        return false;
    for (unsigned i = 0; has_memory && i < ARRAY_LENGTH(standard_names); i++)
        has_memory = add_standard_name(&standard_names[i]);

    struct node *proc = has_memory ? tree_find(tree_root(), "proc") : NULL;
    if (proc && node_is_directory(proc))
        procfs_mount(proc);
    if (!has_memory)
        text_add(error, "the initrd holds more files than there is RAM to list");
    return has_memory;
}

const char *files_strings_for(const char *option, const char *path, uint32_t *size)
{
    const struct node *node = find_or_null(path);

    *size = node && node_is_file(node) ? node->object->base_size : 0;
    if (!*size || node->object->base[*size - 1] != '\0')
        refuse_to_boot("%s=%s is no file of zero-terminated strings", option, path);
    return (const char *)node->object->base;
}

void files_finish(void)
{
    host_stream_finish();
    tree_free();
    if (node_count())
        panic("leak: %u nodes", node_count());
}
