/* An open file in /proc. Its text is written as it is read. */
#pragma once

#include "kernel/linux/fs/file.h"

extern const struct file_type text_file_type;
