/* Futexes: a thread sleeps on a word of its memory, until another wakes it through that word. */
#pragma once

#include "kernel/linux/proc/state.h"

#define FUTEX_ANY_BITS UINT32_MAX

/* These return a negated errno if they fail. The address is the current process's. */
int futex_key_of(vaddr_t address, bool is_private, struct futex_key *key);

/* Sleeps until it is woken, or until `deadline` unless that is 0. */
int futex_sleep(struct futex_wait wait, uint64_t deadline);

/* Each takes up to `most` waiters, the oldest thread first, and returns how many it took. */
int futex_wake(struct futex_key key, uint32_t bits, int most);
int futex_move(struct futex_key from, struct futex_key to, int most);

/* The current process is losing its memory. Tells others that its robust mutexes have no owner. */
void futex_release_robust(void);
