/* Does in each row what the kernel says that it has done for the program. */
#pragma once

#include "tools/sim/one_pass/memory.h"

void notices_follow(struct memory *memory, const struct notice *notice);
