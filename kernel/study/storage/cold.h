/* Pages that a program has called cold, with MADV_COLD. They are evicted first, unless used again.
 */
#pragma once

#include "mm/physical/frame.h"

/* Makes the list, if there is none yet. Returns false if memory runs out. */
bool cold_start(void);
bool cold_is_started(void);
void cold_finish(void);

void cold_add(struct frame *frame);

/* The frame has been used, or is leaving the policy. It need not be cold. */
void cold_forget(struct frame *frame);

/* The first that was added, of those that are not pinned; or NULL. */
struct frame *cold_oldest(void);
