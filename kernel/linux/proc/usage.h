/* What a process or a thread has used. A thread's is what its process used during its turns. */
#pragma once

#include "kernel/linux/proc/state.h"

void usage_begin_turn(void);
void usage_end_turn(void);

struct usage usage_of_process(const struct process *process);
struct usage usage_of_thread(const struct thread *thread);

/* The current process is about to lose its space. */
void usage_note_peak(void);

void usage_add(struct usage *sum, const struct usage *more);
