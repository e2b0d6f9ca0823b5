/* The owner is kept in a watch on the file, so a file that has none costs nothing. */
#include "kernel/linux/events/sigio.h"

#include "kernel/linux/proc/signal.h"
#include "mm/physical/pool.h"

struct sender {
    struct watch watch; /* first, so that a pointer to it is a pointer to the sender */
    struct file_owner owner;
    struct ids user; /* who chose the owner, and with whose rights the signal is sent */
};

/* Whether the process is the owner, is in it, or has it as a thread. */
static bool matches(const struct process *process, struct file_owner owner)
{
    if (owner.kind == OWNER_THREAD)
        return thread_find(owner.id) && thread_find(owner.id)->process == process;
    return owner.id == (owner.kind == OWNER_GROUP ? process->linux->group : process->pid);
}

static bool exists(struct file_owner owner)
{
    for_each_process(process)
        if (owner.id && matches(process, owner))
            return true;
    return false;
}

static bool may_signal(const struct ids *from, const struct ids *to)
{
    return from->effective == 0 || from->real == to->real || from->real == to->saved ||
           from->effective == to->real || from->effective == to->saved;
}

static void send_sigio(struct watch *watch, UNUSED unsigned events)
{
    const struct sender *sender = (struct sender *)watch;

    if (!sender->owner.id || !(watch->file->flags & O_ASYNC) || !watch->file->type->can_signal)
        return;
    for_each_process(process) {
        if (!matches(process, sender->owner) || !may_signal(&sender->user, &process->linux->user))
            continue;
        if (sender->owner.kind == OWNER_THREAD)
            signal_send_to_thread(thread_find(sender->owner.id), SIGIO,
                                  (struct signal_cause){.code = SI_KERNEL});
        else
            signal_send(process, SIGIO);
    }
}

static void end_sender(struct watch *watch)
{
    file_unwatch(watch);
    pool_free(watch);
}

static struct sender *sender_of(const struct file *file)
{
    struct watch *watch = file_next_watch(file, NULL);

    while (watch && watch->hear != send_sigio)
        watch = file_next_watch(file, watch);
    return (struct sender *)watch;
}

int sigio_set_owner(struct file *file, struct file_owner owner)
{
    struct sender *sender = sender_of(file);

    if (owner.kind > OWNER_GROUP)
        return -EINVAL;
    if (owner.id && !exists(owner) && !thread_find(owner.id))
        return -ESRCH;
    if (!sender) {
        if (!(sender = pool_alloc(sizeof(*sender))))
            return -ENOMEM;
        sender->watch = (struct watch){.hear = send_sigio, .end = end_sender};
        file_watch(file, &sender->watch);
    }
    sender->owner = owner;
    sender->user = current->linux->user;
    return 0;
}

struct file_owner sigio_owner(const struct file *file)
{
    const struct sender *sender = sender_of(file);
    struct file_owner owner = sender ? sender->owner : (struct file_owner){0};

    return (struct file_owner){owner.kind, exists(owner) ? owner.id : 0};
}
