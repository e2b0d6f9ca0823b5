/* Who may have the CPU, when threads can wait for the disk and processes can be suspended. */
#pragma once

#include "kernel/study/state.h"

/* Between turns: whether any thread may run now. If so, turns_may_run() says which. */
bool turns_have_work(void);
bool turns_may_run(const struct thread *thread);

/*
 * If none may: lets time pass, but not beyond `wake_time` by time_now(), nor `review_at` by
 * time_of_machine(). 0 is never.
 */
void turns_idle(uint64_t wake_time, uint64_t review_at);

/* A thread runs only when none of a higher priority can. Nearly all have 0. */
void turns_set_priority(struct thread *thread, uint8_t priority);

/*
 * On the way to user mode: lets a thread of a higher priority run, if there is one. If `is_fifo`,
 * the running thread does not make way for its equals when its time slice is over.
 */
void turns_respect_priorities(bool is_fifo);

/*
 * Whether the running thread must yield before it faults for another instruction. Only a few
 * threads may wait with pages pinned, and one that went from fault to fault would keep the rest out
 * for ever. Load control gives processes their turns, but not the threads within one.
 */
bool turns_must_make_way(void);

/* The running thread is about to get the CPU; or has given it up. */
void turns_begin(void);
void turns_end(void);

/*
 * Lets the others run until the disk has done what this thread asked of it. No signal ends the
 * wait. The pages of `fault`, unless that is NULL, stay resident meanwhile. A process that
 * `has_alarms` notices the time pass, even if it is alone. Returns whether it had to wait.
 */
bool turns_wait_for_disk(const struct fault *fault, bool has_alarms);
