/* The RAM disk really copies each page, as a disk would, so that a lost write loses data. */
#include "mm/store/ramdisk.h"

#include "base/layout.h"
#include "base/log.h"
#include "base/page_copy.h"
#include "mm/physical/boot_memory.h"

static uint8_t *storage;
static uint32_t block_count;

void ramdisk_init(uint32_t blocks)
{
    block_count = blocks;
    storage = physical_to_kernel(boot_memory_take(blocks));
}

uint32_t ramdisk_size(void)
{
    return block_count;
}

void ramdisk_read(uint32_t block, void *page)
{
    ASSERT(block < block_count);
    page_copy(page, storage + block * PAGE_SIZE);
}

void ramdisk_write(uint32_t block, const void *page)
{
    ASSERT(block < block_count);
    page_copy(storage + block * PAGE_SIZE, page);
}
