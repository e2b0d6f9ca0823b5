/*
 * Pages on their way from the disk. The bytes arrive at once and the page is mapped, so another
 * thread of the process could use it without waiting. So the page is hidden: its entry loses its
 * permissions. A touch then traps, counts as nothing, gets them back, and waits for the disk too.
 * A page that was read ahead stays hidden until its first use.
 */
#pragma once

#include "mm/space/space.h"

/* The running thread has faulted on this page, and will wait if the disk is not done with it. */
void transit_note_fault(vaddr_t address);

/* The running thread's turn is over. */
void transit_hide_pages(void);

/* A call has given pages their permissions anew, in the current process's space or in its child's.
 */
void transit_hide_range(struct space *space, vaddr_t start, vaddr_t end);
