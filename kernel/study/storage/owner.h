/* The kernel as the owner of frames that mm/disk/owner.h describes. */
#pragma once

#include "kernel/study/storage/neighbours.h"
#include "mm/ahead/lib/reader.h"

extern struct frame_owner machine_owner;
extern struct page_writer machine_writer;
extern struct page_reader machine_reader;

/*
 * Calls of the reader and the writer come between these two, which pin the pages of `fault` and of
 * other threads' faults. The fault may be NULL. An origin with no page is all zeros but for
 * `space`.
 */
void owner_begin(struct origin touched, const struct fault *fault);
void owner_end(void);

/* reader_finish() for the origin's frame, which it pins meanwhile. The thread must wait for it. */
void owner_finish(struct frame *frame, enum location came_from, enum advice advice);
