/* Frees a frame by evicting the page that the policy names. */
#pragma once

#include "mm/space/space.h"

/* Evicts one page. Returns false, with nothing lost, if the victim is dirty and swap is full. */
bool reclaim_frame(void);

/* The same, for a fault in `space`; it spares the pages that the instruction is known to need. */
bool reclaim_for_fault(struct space *space, const struct fault *fault);

/* If set, it does that work instead: a layer has victims of its own, and gives them to this. */
extern bool (*reclaimer)(struct space *space, const struct fault *fault);
bool reclaim_page(struct frame *victim);
