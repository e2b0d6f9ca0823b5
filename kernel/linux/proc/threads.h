/* More threads for a process. They share all that it has, and its paging is charged to it. */
#pragma once

#include "kernel/linux/proc/state.h"

/* What clone asks for its new thread. An address that is 0 is not wanted. */
struct thread_options {
    vaddr_t stack, store_id_at, clear_id_at;
    const struct tls_segment *tls; /* all TLS_ENTRIES of them, or NULL for the parent's */
};

/* The new thread is ready to return 0 from the system call. Returns its id, or a negated errno. */
int thread_start(const struct thread_options *options);

/* For fork too: gives a new thread what it inherits from the running one; and its first step. */
void thread_inherit(struct thread *child, const struct thread_options *options);
void thread_store_id(void);

/* Ends the running thread, which is not the last of its process. */
_Noreturn void thread_exit(void);

/*
 * For exec and exit. Returns when the running thread is the only one of its process, unless another
 * has called this first.
 */
void thread_end_others(void);

/* The running thread is losing its memory. Tells those that wait for it, or for its mutexes. */
void thread_release_futexes(bool is_memory_in_use);

/* The main thread's name may be longer than LINUX_NAME_SIZE. */
const char *thread_name(const struct thread *thread);

/* The main thread's name is the process's too. Keeps as much as fits. */
void thread_set_name(struct thread *thread, const char *name, uint32_t length);
