/*
 * Load control decides which processes may run, so that those which do have the frames they need.
 * The others are suspended, and come back in turn. See docs/thrashing.md.
 */
#pragma once

#include "kernel/study/need.h"

void load_control_set(enum load_control kind);

/* A process begins, or is about to leave for good. */
void load_control_add(struct process *process);
void load_control_remove(struct process *process);

/* Called when a process has had a time slice. */
void load_control_note_turn(struct process *process);

/* A sleeper is woken, by the running process if there is one. */
void load_control_note_wake(struct process *sleeper);

/*
 * Suspends and resumes. Returns the time_of_machine() at which to call again at the latest, or 0.
 */
uint64_t load_control_review(void);

/* How many processes can each be sure of the frames for one instruction. */
uint32_t load_control_places(void);

/* In ticks, and with a suspension that still lasts. */
uint64_t load_control_time_suspended(const struct process *process);
uint64_t load_control_longest_suspension(const struct process *process);
