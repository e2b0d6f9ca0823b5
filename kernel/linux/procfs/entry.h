/* An entry says what one name in /proc is. contents.c lists them all. */
#pragma once

#include "base/text.h"
#include "kernel/linux/fs/file.h"
#include "kernel/linux/proc/state.h"

#define KB_PER_PAGE (PAGE_SIZE / 1024)

/* What a name is about. Outside a process's folder it is all zeros. */
struct subject {
    struct process *process;
    struct thread *thread; /* the oldest, if tid is 0; NULL once the process has ended */
    struct space *space;   /* NULL then too */
    int tid;               /* for a name in task/TID/ */
    int descriptor;        /* for a link in fd/ */
};

/* An entry with no name stands for many names, which are numbers. */
enum numbering {
    NOT_NUMBERED,
    EACH_PROCESS,
    EACH_THREAD,
    EACH_DESCRIPTOR,
};

struct proc_entry {
    const char *name;
    enum numbering numbering;
    uint32_t mode;     /* 0 ends a list */
    bool shows_paging; /* so one-pass must refuse a program that reads it */

    /* It has one of these. A link may have `show`, which then gives its target. */
    const struct proc_entry *children, *more_children;
    const char *text;
    void (*show)(struct text *text, const struct subject *subject);
    void (*show_region)(struct text *text, const struct subject *subject,
                        const struct region *region);
    int (*read)(const struct subject *subject, uint64_t offset, vaddr_t buffer, uint32_t size);
    struct node *(*leads_to)(const struct subject *subject);

    /* Takes the text of one write. Returns 0 or a negated errno. */
    int (*change)(const struct subject *subject, char *text);
};

/* Returns false if the process, thread or descriptor that a node is about has gone. */
bool entry_find_subject(const struct node *node, struct subject *subject);

/* Times are shown in hundredths of a second. */
static inline uint64_t entry_hundredths(uint64_t ticks)
{
    return ticks * 100 / TICKS_PER_SECOND;
}
