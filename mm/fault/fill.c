/* The four sources of a page: zeros, the initrd, swap, and another frame. */
#include "mm/fault/fill.h"

#include "base/page_copy.h"
#include "base/string.h"
#include "mm/store/swap_cache.h"

static enum counter fill_with_zeros(struct frame *frame)
{
    page_clear(frame_contents(frame));
    return COUNT_ZERO_FILLS;
}

/* The initrd's bytes as far as they go, then zeros. One byte of them makes this a file read. */
static enum counter fill_from_initrd(struct frame *frame, const struct object *object,
                                     uint32_t offset)
{
    if (offset >= object->base_size)
        return fill_with_zeros(frame);
    if (object->base_size - offset >= PAGE_SIZE) {
        page_copy(frame_contents(frame), object->base + offset);
    } else {
        fill_with_zeros(frame);
        memcpy(frame_contents(frame), object->base + offset, object->base_size - offset);
    }
    return COUNT_FILE_READS;
}

static enum counter fill_from_swap(struct frame *frame, slot_t slot)
{
    swap_read(slot, frame_contents(frame));
    frame->page.from_swap = true;
    return COUNT_SWAP_INS;
}

static enum counter fill_from_frame(struct frame *frame, const struct frame *original)
{
    page_copy(frame_contents(frame), frame_contents(original));
    return COUNT_COW_COPIES;
}

enum counter fill_from_object(struct frame *frame, const struct object *object, uint32_t index)
{
    pte_t page = object_page(object, index);

    if (pte_is_resident(page) && object_can_change(object))
        return fill_from_frame(frame, pte_frame(page));
    if (pte_kind(page) == PTE_SWAPPED)
        return fill_from_swap(frame, pte_slot(page));
    frame->page.from_file = index * PAGE_SIZE < object->base_size;
    return fill_from_initrd(frame, object, index * PAGE_SIZE);
}

/* A program's zeroed variables start in the middle of the last page that it has in its file. */
static enum counter fill_from_region(struct frame *frame, const struct region *region,
                                     vaddr_t address)
{
    uint32_t bytes = region_object_bytes(region, address);

    if (bytes == 0)
        return fill_with_zeros(frame);

    enum counter source = fill_from_object(frame, region->object, region_page(region, address));
    memset((char *)frame_contents(frame) + bytes, 0, PAGE_SIZE - bytes);
    return source;
}

/* Gives a writer its own copy of a page that it shared. */
static enum counter copy_for_writer(struct frame *frame, const struct frame *original)
{
    /* The copy exists nowhere else, and writing through the direct map sets no dirty bit. */
    page_make_dirty(frame);
    return fill_from_frame(frame, original);
}

/* Brings a private page back from swap. */
static enum counter read_back(struct frame *frame, slot_t slot)
{
    swap_cache_add(frame, slot);
    return fill_from_swap(frame, slot);
}

enum counter fill_private(struct frame *frame, const struct region *region, vaddr_t address,
                          pte_t entry)
{
    struct frame *original = page_in_frame(entry);

    if (original)
        return copy_for_writer(frame, original);
    if (pte_kind(entry) == PTE_SWAPPED)
        return read_back(frame, pte_slot(entry));
    return fill_from_region(frame, region, address);
}

enum counter fill_shared(struct frame *frame, struct object *object, uint32_t index)
{
    pte_t page = object_page(object, index);
    enum counter source = fill_from_object(frame, object, index);

    if (pte_kind(page) == PTE_SWAPPED) {
        swap_cache_add(frame, pte_slot(page));
        swap_release(pte_slot(page)); /* the object's reference: it has the frame instead */
    }
    object_add_frame(object, index, frame);
    return source;
}
