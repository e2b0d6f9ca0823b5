/* A node can outlive its process, so it holds only numbers, which are never used twice. */
#include "kernel/linux/procfs/entry.h"

bool entry_find_subject(const struct node *node, struct subject *subject)
{
    struct process *process = node->proc.pid ? process_find(node->proc.pid) : NULL;

    *subject = (struct subject){.process = process, .descriptor = node->proc.descriptor};
    if (!process)
        return !node->proc.pid;
    subject->tid = node->proc.tid;
    subject->thread = subject->tid ? thread_find(node->proc.tid) : process->thread;
    subject->space = process_space(process);
    if (subject->tid && !subject->thread)
        return false;
    return node->proc.entry->numbering != EACH_DESCRIPTOR || node->proc.entry->leads_to(subject);
}
