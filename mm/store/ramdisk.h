/* A disk made of RAM: numbered blocks, each the size of a page. */
#pragma once

#include "base/types.h"

/* Takes its memory from boot memory, which must have that much in one range. */
void ramdisk_init(uint32_t blocks);
uint32_t ramdisk_size(void);

void ramdisk_read(uint32_t block, void *page);
void ramdisk_write(uint32_t block, const void *page);
