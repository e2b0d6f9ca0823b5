/* A thread always ends itself, so whatever its system call holds is let go in the usual way. */
#include "kernel/linux/proc/threads.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/proc/futex.h"
#include "kernel/linux/proc/futex_owners.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/proc/exit.h"
#include "kernel/proc/scheduler.h"
#include "kernel/study/one_pass/one_pass.h"
#include "kernel/study/turns.h"

static unsigned more_threads;

void thread_inherit(struct thread *child, const struct thread_options *options)
{
    child->linux->blocked = current_thread->linux->blocked;
    child->linux->policy = current_thread->linux->policy;
    child->linux->priority = current_thread->linux->priority;
    turns_set_priority(child, child->linux->priority);
    child->linux->store_id_at = options->store_id_at;
    child->linux->clear_id_at = options->clear_id_at;
    memcpy(child->linux->tls, options->tls ? options->tls : current_thread->linux->tls,
           sizeof(child->linux->tls));
    if (options->stack)
        thread_frame(child)->esp = options->stack;
}

/* Runs in the child, since it is the child's memory that is written. */
void thread_store_id(void)
{
    const struct linux_thread *self = current_thread->linux;

    if (self->store_id_at)
        user_write(self->store_id_at, &self->id, sizeof(self->id));
}

int thread_start(const struct thread_options *options)
{
    one_pass_refuse("it runs several threads, whose order depends on the policy");
    if (more_threads == MAX_MORE_THREADS || !limits_allow_a_thread())
        return -EAGAIN;

    struct thread *child = thread_create(current, thread_store_id);
    if (!child)
        return -ENOMEM;
    more_threads++;
    linux_attach_thread(child, ++last_pid);
    study_of(current->space)->has_had_threads = true;

    cpu_state_save(&child->cpu);
    *thread_frame(child) = *thread_frame(current_thread);
    thread_frame(child)->general.eax = 0;
    thread_inherit(child, options);
    thread_set_name(child, thread_name(current_thread), strlen(thread_name(current_thread)));
    scheduler_make_ready(child);
    return child->linux->id;
}

void thread_release_futexes(bool is_memory_in_use)
{
    vaddr_t address = current_thread->linux->clear_id_at;
    const uint32_t zero = 0;
    struct futex_key key;

    futex_release_owned(is_memory_in_use);
    current_thread->linux->clear_id_at = 0;
    if (address && is_memory_in_use && user_write(address, &zero, sizeof(zero)) == 0 &&
        futex_key_of(address, false, &key) == 0)
        futex_wake(key, FUTEX_ANY_BITS, 1);
}

static void wake(struct thread *thread)
{
    if (thread->state == THREAD_SLEEPING)
        scheduler_make_ready(thread);
}

void thread_exit(void)
{
    bool was_oldest = current_thread == current->thread;

    /* If the whole program is ending, nobody is left to care, and a touch might cost a fault. */
    thread_release_futexes(!thread_is_ending() || current->linux->shared_space);
    signal_leave();
    study_detach_thread(current_thread);
    more_threads--;

    /* The oldest watches the alarms, is woken by a kill, and if it is alone may be waiting to be.
     */
    if (was_oldest || !process_has_threads(current))
        wake(current->thread);
    scheduler_leave();
}

void thread_end_others(void)
{
    if (current_thread->linux->must_end)
        thread_exit();
    for_each_thread_of(other, current) {
        other->linux->must_end = other != current_thread;
        wake(other);
    }
    while (process_has_threads(current))
        scheduler_sleep(NULL, false);
}

static bool is_main(const struct thread *thread)
{
    return thread->linux->id == thread->process->pid;
}

const char *thread_name(const struct thread *thread)
{
    return is_main(thread) ? thread->process->name : thread->linux->name;
}

void thread_set_name(struct thread *thread, const char *name, uint32_t length)
{
    if (is_main(thread))
        process_set_name(thread->process, name, length);
    memset(thread->linux->name, 0, LINUX_NAME_SIZE);
    memcpy(thread->linux->name, name, MIN(length, LINUX_NAME_SIZE - 1));
}
