/* Makes a process that is a copy of the current one. */
#pragma once

#include "kernel/proc/process.h"

/*
 * Returns NULL if the table or memory is full. Once the child's thread is made ready, it runs
 * `start` and then returns 0 from the system call. It has a copy of the address space if
 * `copies_space`.
 */
struct process *process_copy(void (*start)(void), bool copies_space);
