/* Futexes: a thread sleeps on a word of its memory, until another wakes it through that word. */
#pragma once

#include "kernel/linux/proc/state.h"

#define FUTEX_ANY_BITS UINT32_MAX

/*
 * Names a word in a way that lasts while its page is evicted, and that is the same through every
 * mapping: by an object and a place in it if the memory is shared, or else by a space and an
 * address.
 */
struct futex_key {
    uint32_t owner;
    uint64_t offset;
};

/* A thread's place in the queue. */
struct futex_wait {
    struct link link;
    struct thread *thread;
    struct futex_key key;
    uint32_t bits; /* a waker must name one of them */
    int holder;    /* the id of the thread that is to hand it a lock, or 0: see futex_owners.h */
    bool is_woken;
};

/* These return a negated errno if they fail. The address is the current process's. */
int futex_key_of(vaddr_t address, bool is_private, struct futex_key *key);

/* Sleeps until it is woken, or until `deadline` unless that is 0. */
int futex_sleep(struct futex_wait wait, uint64_t deadline);

/* Each takes up to `most` waiters, in the order in which they came, and returns how many it took.
 */
int futex_wake(struct futex_key key, uint32_t bits, int most);
int futex_move(struct futex_key from, struct futex_key to, int most);

/* The waiter after this one, or the first if that is NULL; on one word, unless `key` is NULL. */
struct futex_wait *futex_next(const struct futex_wait *wait, const struct futex_key *key);
void futex_wake_one(struct futex_wait *wait);
