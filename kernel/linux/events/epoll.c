/*
 * An entry joins its epoll's queue when its file announces an event. The file may not be ready any
 * more when the program asks, so it is polled then. After an entry has been reported,
 *
 *     a level-triggered one           goes to the back of the queue, so that each gets its turn;
 *     an edge-triggered one (EPOLLET) leaves the queue until the next event;
 *     one with EPOLLONESHOT           is silent until the program changes it.
 */
#include "kernel/linux/events/epoll.h"

#include "kernel/proc/scheduler.h"
#include "mm/physical/pool.h"

/* An epoll may watch another. These bound the depth and the time of the recursion through them. */
#define MAX_CHAIN          5 /* epolls, each watching the next */
#define MAX_NESTED_ENTRIES 64

#define ALWAYS_WANTED  (POLLERR | POLLHUP)
#define EXCLUSIVE_BITS (POLLIN | POLLOUT | ALWAYS_WANTED | EPOLLEXCLUSIVE | EPOLLWAKEUP | EPOLLET)

struct epoll {
    struct file *file;
    struct link entries, queue;
};

struct entry {
    struct watch watch; /* first, so that a pointer to it is a pointer to the entry */
    struct epoll *epoll;
    int descriptor;
    struct epoll_event request;
    struct link in_entries, in_queue;
    bool is_queued;
};

static unsigned nested_entries;

/* The one after `entry`, or the first if that is NULL. */
static struct entry *next_entry(const struct epoll *epoll, const struct entry *entry)
{
    return LIST_NEXT(&epoll->entries, entry ? &entry->in_entries : &epoll->entries, struct entry,
                     in_entries);
}

static struct entry *first_in(const struct link *queue)
{
    return LIST_NEXT(queue, queue, struct entry, in_queue);
}

static void leave_queue(struct entry *entry)
{
    if (entry->is_queued)
        list_remove(&entry->in_queue);
    entry->is_queued = false;
}

static void move_to_back(struct link *queue, struct entry *entry)
{
    leave_queue(entry);
    list_add_before(queue, &entry->in_queue);
    entry->is_queued = true;
}

static void hear_events(struct watch *watch, unsigned events)
{
    struct entry *entry = (struct entry *)watch;

    if (!(events & entry->request.events))
        return;
    if (!entry->is_queued)
        move_to_back(&entry->epoll->queue, entry);
    scheduler_announce(entry->epoll);
    file_announce(entry->epoll->file, POLLIN);
}

static void end_entry(struct watch *watch)
{
    struct entry *entry = (struct entry *)watch;

    nested_entries -= epoll_of(watch->file) != NULL;
    file_unwatch(watch);
    leave_queue(entry);
    list_remove(&entry->in_entries);
    pool_free(entry);
}

/* Drops entries from the front of the queue until one is ready. Returns its events, or 0. */
static unsigned find_ready(struct epoll *epoll)
{
    for (struct entry *entry; (entry = first_in(&epoll->queue)); leave_queue(entry)) {
        unsigned events = file_poll(entry->watch.file) & entry->request.events;

        if (events)
            return events;
    }
    return 0;
}

int epoll_collect(struct epoll *epoll, vaddr_t events, int room)
{
    struct link reported = EMPTY_LIST(reported); /* kept aside, so that none is reported twice */
    int count = 0, error = 0;

    for (unsigned found; count < room && (found = find_ready(epoll)); count++) {
        struct entry *entry = first_in(&epoll->queue);
        struct epoll_event event = entry->request;

        event.events = found;
        if ((error = user_write(events + count * sizeof(event), &event, sizeof(event))))
            break;
        if (entry->request.events & (EPOLLET | EPOLLONESHOT))
            leave_queue(entry);
        else
            move_to_back(&reported, entry);
        if (entry->request.events & EPOLLONESHOT)
            entry->request.events = 0;
    }
    while (first_in(&reported))
        move_to_back(&epoll->queue, first_in(&reported));
    return count ? count : error;
}

/* The longest chain that starts at `epoll`. One that comes to `outer` would be endless. */
static unsigned chain_below(const struct epoll *epoll, const struct epoll *outer)
{
    unsigned longest = 0;

    if (epoll == outer)
        return MAX_CHAIN;
    for (const struct entry *entry = NULL; (entry = next_entry(epoll, entry));) {
        const struct epoll *inner = epoll_of(entry->watch.file);
        unsigned length = inner ? chain_below(inner, outer) : 0;

        longest = MAX(longest, length);
    }
    return longest + 1;
}

/* The longest chain that ends at `epoll`. */
static unsigned chain_above(const struct epoll *epoll)
{
    unsigned longest = 0;

    for (const struct watch *watch = NULL; (watch = file_next_watch(epoll->file, watch));) {
        unsigned length =
            watch->hear == hear_events ? chain_above(((const struct entry *)watch)->epoll) : 0;

        longest = MAX(longest, length);
    }
    return longest + 1;
}

static int check_nesting(const struct epoll *outer, const struct epoll *inner)
{
    if (chain_above(outer) + chain_below(inner, outer) > MAX_CHAIN)
        return -ELOOP;
    return nested_entries < MAX_NESTED_ENTRIES ? 0 : -ENOSPC;
}

static struct entry *find_entry(const struct epoll *epoll, const struct file *file, int descriptor)
{
    struct entry *entry = next_entry(epoll, NULL);

    while (entry && (entry->watch.file != file || entry->descriptor != descriptor))
        entry = next_entry(epoll, entry);
    return entry;
}

/* A file that is ready already counts as an event. */
static void set_request(struct entry *entry, struct epoll_event request)
{
    entry->request = request;
    entry->request.events |= ALWAYS_WANTED;
    hear_events(&entry->watch, file_poll(entry->watch.file));
}

/* EPOLLEXCLUSIVE promises to wake "one or more" of the epolls that watch a file. We wake all. */
int epoll_add(struct epoll *epoll, struct file *file, int descriptor, struct epoll_event request)
{
    const struct epoll *inner = epoll_of(file);

    if ((request.events & EPOLLEXCLUSIVE) && (inner || (request.events & ~EXCLUSIVE_BITS)))
        return -EINVAL;
    if (find_entry(epoll, file, descriptor))
        return -EEXIST;

    int error = inner ? check_nesting(epoll, inner) : 0;
    if (error)
        return error;

    struct entry *entry = pool_alloc(sizeof(*entry));
    if (!entry)
        return -ENOMEM;
    *entry = (struct entry){
        .watch = {.hear = hear_events, .end = end_entry}, .epoll = epoll, .descriptor = descriptor};
    nested_entries += inner != NULL;
    list_add_before(&epoll->entries, &entry->in_entries);
    file_watch(file, &entry->watch);
    set_request(entry, request);
    return 0;
}

int epoll_change(struct epoll *epoll, struct file *file, int descriptor, struct epoll_event request)
{
    struct entry *entry = find_entry(epoll, file, descriptor);

    if ((request.events | (entry ? entry->request.events : 0)) & EPOLLEXCLUSIVE)
        return -EINVAL;
    if (!entry)
        return -ENOENT;
    set_request(entry, request);
    return 0;
}

int epoll_remove(struct epoll *epoll, struct file *file, int descriptor)
{
    struct entry *entry = find_entry(epoll, file, descriptor);

    if (!entry)
        return -ENOENT;
    end_entry(&entry->watch);
    return 0;
}

static int open_epoll(struct file *file)
{
    struct epoll *epoll = file->state = pool_alloc(sizeof(*epoll));

    if (!epoll)
        return -ENOMEM;
    *epoll = (struct epoll){file, EMPTY_LIST(epoll->entries), EMPTY_LIST(epoll->queue)};
    return 0;
}

static unsigned poll_epoll(const struct file *file)
{
    return find_ready(file->state) ? POLLIN : 0;
}

static void close_epoll(struct file *file)
{
    struct epoll *epoll = file->state;

    while (epoll && next_entry(epoll, NULL))
        end_entry(&next_entry(epoll, NULL)->watch);
    pool_free(epoll);
}

static const struct file_type epoll_type = {
    .open = open_epoll,
    .read = file_refuse_transfer,
    .write = file_refuse_transfer,
    .poll = poll_epoll,
    .close = close_epoll,
};

int epoll_create(struct file **created)
{
    return file_create_unnamed(&epoll_type, 0600, O_RDWR, created);
}

struct epoll *epoll_of(const struct file *file)
{
    return file->type == &epoll_type ? file->state : NULL;
}
