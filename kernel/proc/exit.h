/* The end of a process, by its own wish or not. */
#pragma once

#include "kernel/proc/process.h"

/* When the first process ends, all the others are killed: the run is over. */
_Noreturn void process_exit(int wait_status);

/* Marks a process, which then ends of this signal on its way out of the kernel. */
void process_doom(struct process *process, int signal);

/* The same for what it has done, and logs why. */
void process_kill(struct process *process, int signal, const char *format, ...) PRINTF_LIKE(3);

/* That of the first program, or of the first copy of it that failed. */
int exit_status_of_run(void);
