/* What the first process is given under Linux: files, an environment, and a search of PATH. */
#pragma once

#include "kernel/proc/process.h"

/* For a process that has no parent to inherit from. */
void first_program_set_defaults(struct process *process);
