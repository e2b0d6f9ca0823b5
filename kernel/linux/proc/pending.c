/* If there is no memory for an entry, the signal is still sent, and only its cause is lost. */
#include "kernel/linux/proc/pending.h"

#include "mm/physical/pool.h"

struct queued_signal {
    struct queued_signal *next;
    int signal;
    struct signal_cause cause;
};

static uint32_t count;

static void remove_entry(struct queued_signal **link)
{
    struct queued_signal *entry = *link;

    *link = entry->next;
    pool_free(entry);
    count--;
}

/* The link to the next entry for a signal, or else the end of the queue. */
static struct queued_signal **find(struct queued_signal **link, int signal)
{
    while (*link && (*link)->signal != signal)
        link = &(*link)->next;
    return link;
}

void pending_add(struct pending *pending, int signal, struct signal_cause cause)
{
    bool may_queue = (signal >= SIGRTMIN || cause.code == SI_TIMER) && count < MAX_QUEUED_SIGNALS;
    bool is_wanted = may_queue || !(pending->set & signal_bit(signal));
    struct queued_signal *entry = is_wanted ? pool_alloc(sizeof(*entry)) : NULL;

    if (entry) {
        *entry = (struct queued_signal){NULL, signal, cause};
        *find(&pending->oldest, 0) = entry;
        count++;
    }
    pending->set |= signal_bit(signal);
}

struct signal_cause pending_take(struct pending *pending, int signal)
{
    struct queued_signal **link = find(&pending->oldest, signal);
    struct signal_cause cause = {.code = SI_USER};

    if (*link) {
        cause = (*link)->cause;
        remove_entry(link);
    }
    if (!*find(link, signal))
        pending->set &= ~signal_bit(signal);
    return cause;
}

void pending_drop(struct pending *pending, uint64_t set)
{
    for (struct queued_signal **link = &pending->oldest; *link;) {
        if (set & signal_bit((*link)->signal))
            remove_entry(link);
        else
            link = &(*link)->next;
    }
    pending->set &= ~set;
}

struct signal_cause *pending_find_timer(const struct pending *pending, int signal, uint32_t timer)
{
    for (struct queued_signal *entry = pending->oldest; entry; entry = entry->next)
        if (entry->signal == signal && entry->cause.code == SI_TIMER && entry->cause.timer == timer)
            return &entry->cause;
    return NULL;
}

uint32_t pending_count(void)
{
    return count;
}
