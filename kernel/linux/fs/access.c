/* Unix's permission bits, and a node's three times. */
#include "kernel/linux/fs/access.h"

#include "base/abi/errno.h"
#include "kernel/dev/timer.h"
#include "kernel/linux/memory/file_pages.h"
#include "kernel/linux/options.h"
#include "kernel/linux/proc/state.h"
#include "kernel/study/timekeeping.h"

bool access_is_root(void)
{
    return !current || process_is_root(current);
}

bool access_is_owner(const struct node *node)
{
    return access_is_root() || node->user == current->linux->user.effective;
}

static unsigned rights_to(const struct node *node)
{
    if (access_is_root())
        return MAY_READ | MAY_WRITE |
               (node_is_directory(node) || (node->mode & 0111) ? MAY_EXECUTE : 0);
    if (node->user == current->linux->user.effective)
        return node->mode >> 6;
    return process_is_in_user_group(current, node->group) ? node->mode >> 3 : node->mode;
}

int access_check(const struct node *node, unsigned wanted)
{
    return wanted & ~rights_to(node) ? -EACCES : 0;
}

int access_check_open(const struct node *node, unsigned wanted)
{
    if (access_check(node, wanted) < 0)
        return -EACCES;
    for_each_process(process)
        if ((wanted & MAY_WRITE) && process->linux->program == node)
            return -ETXTBSY;
    return 0;
}

struct moment access_now(void)
{
    uint64_t ticks = time_now();

    return (struct moment){linux_settings->epoch + ticks / TICKS_PER_SECOND,
                           time_nanoseconds_in(ticks % TICKS_PER_SECOND)};
}

struct node *access_claim(struct node *node)
{
    if (node) {
        node->user = current->linux->user.effective;
        node->group = current->linux->user_group.effective;
        node->accessed = node->modified = node->changed = access_now();
    }
    return node;
}

void access_note_read(struct node *node)
{
    node->accessed = access_now();
}

void access_note_change(struct node *node)
{
    time_read(); /* moves the clock on, so that no two changes have the same time */
    node->changed = access_now();
}

void access_note_write(struct node *node)
{
    access_note_change(node);
    node->modified = node->changed;
}

void access_note_stores(struct node *node)
{
    if (node->object && file_pages_take_stores(node->object))
        access_note_write(node);
}
