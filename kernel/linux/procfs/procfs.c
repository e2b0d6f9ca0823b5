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
    const struct process *owner = process_find(node->proc.pid);

    if (owner) {
        node->user = owner->linux->user.effective;
        node->group = owner->linux->user_group.effective;
    }
    if (node_is_link(node) && node->proc.entry->show) {
        struct text target = text_in(node->target, sizeof(no_target));

        node->proc.entry->show(&target, &(struct subject){0});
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

static bool provide_entry(struct node *directory, const struct proc_entry *entry,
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
    case EACH_THREAD:
        for_each_thread_of(thread, owner) {
            identity.tid = thread->linux->id;
            has_memory &= provide_number(directory, identity.tid, identity);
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

static bool provide_list(struct node *directory, const struct proc_entry *list,
                         const struct process *owner)
{
    for (; list && list->mode; list++)
        if (!provide_entry(directory, list, owner))
            return false;
    return true;
}

int procfs_update(struct node *directory, const char *name)
{
    struct subject subject;

    if (!node_is_in_proc(directory) || !current)
        return 0;

    struct node *node = name ? tree_find(directory, name) : NULL;
    if (node && node_is_in_proc(node) && entry_find_subject(node, &subject)) {
        update_node(node);
        return 0;
    }

    /* All names are made at once, so that a listing shows the numbers in order. */
    remove_stale_names(directory);
    if (!directory->links || !entry_find_subject(directory, &subject))
        return 0;

    const struct proc_entry *entry = directory->proc.entry;
    bool has_memory = provide_list(directory, entry->children, subject.process) &&
                      provide_list(directory, entry->more_children, subject.process);
    return has_memory ? 0 : -ENOMEM;
}

struct node *procfs_follow(const struct node *link)
{
    struct subject subject;

    if (!node_is_in_proc(link) || !link->proc.entry->leads_to || !access_is_owner(link))
        return NULL;
    return entry_find_subject(link, &subject) ? link->proc.entry->leads_to(&subject) : NULL;
}
