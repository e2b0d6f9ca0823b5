/* Brings pages into memory, for the calls that map and lock them. */
#pragma once

#include "base/abi/memory.h"
#include "kernel/linux/syscall/syscall.h"

/*
 * Touches each page of a range, as the program would. Stops with a negated errno where it cannot.
 */
int memory_populate(vaddr_t start, vaddr_t end, bool is_write);

/* Whether the process may have this many bytes locked: 0, -EPERM or -ENOMEM. */
int memory_may_lock(uint32_t bytes);

/* Loads the pages of a new part of a locked region, unless mlockall said to wait for faults. */
void memory_load_locked(vaddr_t start, vaddr_t end);
