/* The files in /proc whose text the kernel writes as they are read. */
#pragma once

#include "kernel/linux/fs/file.h"

extern const struct file_type maps_report, statm_report, mounts_report;
