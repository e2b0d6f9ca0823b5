/* Every name in /proc. */
#pragma once

#include "kernel/linux/procfs/entry.h"

extern const struct proc_entry proc_root;
