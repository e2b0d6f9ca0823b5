/* What the kernel's sampler would find in one row. */
#pragma once

#include "tools/sim/one_pass/memory.h"

/* Tells the row's policy of the pages whose accessed bits would be set, and clears those. */
void sample_take(struct memory *memory, struct row *row);
