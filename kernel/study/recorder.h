/*
 * Records a program's references. Only a small window of pages is left accessible, so touching
 * any other page faults and is noted, though the page stays in its frame.
 *
 * If QEMU has loaded tools/recorder, that plugin keeps the window, and no page is hidden. The
 * kernel then only tells it what it cannot see for itself.
 */
#pragma once

#include "mm/space/space.h"

/* Call before any page is mapped. */
void recorder_start(uint32_t size);

/* Marks the end of the trace, so that a reader knows it from one that was cut short. */
void recorder_finish(void);

bool recorder_is_on(void);

/* Notes a fault that was served, and admits its page to the window. */
void recorder_note(struct space *space, vaddr_t address, bool is_write);

/* Notes that read or write used a page of a file. */
void recorder_note_unmapped(const struct frame *frame, bool is_write);

/* The space runs from now on, or no longer exists. */
void recorder_watch(const struct space *space);
void recorder_forget(struct space *space);
