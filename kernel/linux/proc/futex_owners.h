/*
 * Futexes whose word holds the id of the thread that owns them. A robust mutex tells the next
 * thread that its owner has died. One of FUTEX_LOCK_PI passes straight to the first waiter.
 */
#pragma once

#include "kernel/linux/proc/futex.h"

/* These return 0 or a negated errno. A deadline of 0 is none. */
int futex_lock(vaddr_t address, struct futex_key key, bool may_wait, uint64_t deadline);
int futex_unlock(vaddr_t address, struct futex_key key);

/* Gives a thread its own priority, or that of a waiter for its locks if that is higher. */
void futex_lend_priority(struct thread *holder);

/* The running thread is losing its memory, which others of the process may go on using. */
void futex_release_owned(bool is_memory_in_use);
