/* Gives the CPU to each thread in turn (round robin), and lets a thread sleep until an event. */
#pragma once

#include "kernel/proc/process.h"

/* To sleep on this is to be woken by every event. */
extern const char any_event;

/* Runs threads until no process is left. */
void scheduler_run(void);

/* Puts a new thread, or a sleeping one, at the back of the queue. */
void scheduler_make_ready(struct thread *thread);

/* Lets the other threads run. */
void scheduler_yield(void);

/*
 * Sleeps until `event`, which is any address, is announced; or until something else makes the
 * thread ready, as a layer will at a set time if it `has_deadline`. The caller checks again what it
 * was waiting for.
 */
void scheduler_sleep(const void *event, bool has_deadline);
void scheduler_announce(const void *event);

/* Ends the running thread. */
_Noreturn void scheduler_leave(void);

/* Whether another thread wants the CPU now, or will at a set time. */
bool scheduler_has_competition(void);
