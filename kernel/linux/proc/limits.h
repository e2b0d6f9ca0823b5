/*
 * A process's resource limits. Those on time, processes and the stack are applied here; the others
 * by the calls that use the resource.
 */
#pragma once

#include "kernel/linux/proc/state.h"

void limits_set_defaults(struct process *process);
void limits_inherit(struct process *child);

/* Returns 0 or a negated errno. The current process must have the right to make the change. */
int limits_change(struct process *process, unsigned kind, struct limit limit);

/* Whether the current process's user may have one more thread, in any process. */
bool limits_allow_a_thread(void);

/* The bytes that the current process's next program may use for its stack. */
uint32_t limits_stack_for_exec(void);

/* Tells its space how much may be locked, which holds as the stack and the heap grow too. */
void limits_apply_to_locks(struct process *process);
