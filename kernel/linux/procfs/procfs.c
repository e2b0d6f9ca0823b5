/*
 * The names in /proc are ordinary names in the tree. Nothing tells this file of a fork or an exit:
 * it brings a directory up to date when a program looks into it.
 */
#include "kernel/linux/procfs/procfs.h"

#include "kernel/linux/fs/access.h"
#include "kernel/linux/fs/tree.h"
#include "kernel/linux/procfs/contents.h"
#include "kernel/linux/procfs/text_file.h"

#define NUMBER_SIZE 12

/* Room for the longest target of a link. */
static const char no_target[2 * NUMBER_SIZE + sizeof("/task/")];

void procfs_mount(struct node *directory)
{
    directory->proc.entry = &proc_root;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void remove_stale_names(struct node *directory)
{
    struct subject subject;

    for (struct name *name = tree_next(directory, NULL), *next; name; name = next) {
        next = tree_next(directory, name);
        if (!node_is_in_proc(name->node) || entry_find_subject(name->node, &subject))
            continue;
        if (node_is_directory(name->node))
            remove_stale_names(name->node);
        tree_remove(directory, name->text);
    }
}

static struct node *create_node(struct proc_identity identity)
{
    uint32_t mode = identity.entry->mode;
    struct node *node = (mode & S_IFMT) == S_IFLNK ? node_create_link(no_target, sizeof(no_target))
                                                   : node_create(mode);

    if (!node)
        return NULL;
    node->proc = identity;
    node->accessed = node->modified = node->changed = access_now();
    if ((mode & S_IFMT) == S_IFREG)
        node->driver = &text_file_type;
    return node;
}

/* A process can change its user, and the link "self" differs for each that looks. */
static void update_node(struct node *node)
{
    struct subject subject;

    entry_find_subject(node, &subject);
    if (subject.process) {
        node->user = subject.process->linux->user.effective;
        node->group = subject.process->linux->user_group.effective;
    }
    if (node_is_link(node) && node->proc.entry->show) {
        struct text target = text_in(node->target, sizeof(no_target));

        node->proc.entry->show(&target, &subject);
    }
}

/* The functions that provide names return false if memory runs out. */
static bool provide(struct node *directory, const char *name, struct proc_identity identity)
{
    struct node *node = tree_find(directory, name);

    if (!node) {
        node = create_node(identity);

        bool is_added = node && tree_add(directory, name, node);
        node_release(node);
        if (!is_added)
            return false;
    }
    if (node_is_in_proc(node))
        update_node(node);
    return true;
}

static bool provide_number(struct node *directory, int number, struct proc_identity identity)
{
    char digits[NUMBER_SIZE];
    struct text name = text_in(digits, sizeof(digits));

    text_add(&name, "%d", number);
    return provide(directory, digits, identity);
}

static bool provide_all(struct node *directory, const struct proc_entry *entry,
                        const struct process *owner)
{
    struct proc_identity identity = directory->proc;
    bool has_memory = true;

    identity.entry = entry;
    switch (entry->numbering) {
    case EACH_PROCESS:
        for_each_process(process) {
            identity.pid = process->pid;
            has_memory &= provide_number(directory, identity.pid, identity);
        }
        return has_memory;
    case EACH_DESCRIPTOR:
        for (; identity.descriptor < MAX_DESCRIPTORS; identity.descriptor++)
            if (owner->linux->files.files[identity.descriptor])
                has_memory &= provide_number(directory, identity.descriptor, identity);
        return has_memory;
    default:
        return provide(directory, entry->name, identity);
    }
}

int procfs_update(struct node *directory)
{
    struct subject subject;

    if (!node_is_in_proc(directory) || !current)
        return 0;
    remove_stale_names(directory);
    if (!directory->links || !entry_find_subject(directory, &subject))
        return 0;
    for (const struct proc_entry *entry = directory->proc.entry->children; entry->mode; entry++)
        if (!provide_all(directory, entry, subject.process))
            return -ENOMEM;
    return 0;
}

struct node *procfs_follow(const struct node *link)
{
    struct subject subject;

    if (!node_is_in_proc(link) || !link->proc.entry->leads_to || !access_is_owner(link))
        return NULL;
    return entry_find_subject(link, &subject) ? link->proc.entry->leads_to(&subject) : NULL;
}
