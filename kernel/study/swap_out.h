/* Chooses victims when faults can wait for the disk, or when processes can be suspended. */
#pragma once

#include "base/types.h"

/* Call after disk_set_latency(). With neither, the core is left to ask the policy by itself. */
void swap_out_set(bool has_load_control);
