/* Does the paging for read, write and truncate. Textbooks call this the page cache. */
#include "kernel/linux/memory/file_pages.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/linux/proc/state.h"
#include "kernel/study/one_pass/notices.h"
#include "kernel/study/options.h"
#include "kernel/study/recorder.h"
#include "kernel/study/storage/dirty_bits.h"
#include "kernel/study/storage/storage.h"
#include "mm/replace/scope.h"
#include "mm/setup.h"
#include "mm/space/reverse_map.h"
#include "mm/store/swap_cache.h"

static void discard_pages_from(struct object *object, uint32_t first)
{
    notices_of_object(NOTICE_DISCARD, 0, object, first, UINT32_MAX);
    for (uint32_t index = first; index < object->used_end; index++)
        page_discard(object, index);
    object->used_end = MIN(object->used_end, first);
}

static bool is_unchanged_copy(const struct region *region, vaddr_t address, pte_t entry)
{
    if (pte_kind(entry) != PTE_PAGEABLE || !region_object_bytes(region, address))
        return false;

    struct frame *frame = pte_frame(entry);
    note_dirty_bits(frame);
    return !frame->object && !frame->page.dirty && frame->slot == NO_SLOT;
}

bool file_pages_is_unwritten(const struct region *region, vaddr_t address, pte_t entry)
{
    return (pte_is_resident(entry) && pte_frame(entry)->object) ||
           is_unchanged_copy(region, address, entry);
}

typedef bool entry_test(const struct region *region, vaddr_t address, pte_t entry);

/* Where a region has its object's page `index`, or else the region's end that is nearer to it. */
static vaddr_t address_of_page(const struct region *region, uint32_t index)
{
    uint32_t pages_before = index - MIN(index, region->first_page);

    return region->start + MIN(pages_before, (region->end - region->start) / PAGE_SIZE) * PAGE_SIZE;
}

static void unmap_in_region(struct space *space, const struct region *region, uint32_t first,
                            uint32_t end, entry_test *must_go)
{
    vaddr_t at = address_of_page(region, first), stop = address_of_page(region, end);

    notices_of_range(must_go == is_unchanged_copy ? NOTICE_DROP_COPIES : NOTICE_CUT, region->object,
                     at, stop);
    for (pte_t *entry; (entry = page_table_next(&space->map, &at, stop)); at += PAGE_SIZE)
        if (must_go(region, at, *entry))
            page_replace(space, at, entry, PTE_EMPTY);
}

/*
 * Unmaps those of the pages from `first` up to `end` that must go. The list of a frame's mappings
 * does not lead to private copies, so this goes through regions.
 */
static void unmap_between(const struct object *object, uint32_t first, uint32_t end,
                          entry_test *must_go)
{
    for (struct space *space = space_first(); space; space = space_next(space))
        for_each_region(region, &space->regions, 0, KERNEL_BASE)
            if (region->object == object)
                unmap_in_region(space, region, first, end, must_go);
}

/* The same for all pages. */
static void unmap_where(const struct object *object, entry_test *must_go)
{
    unmap_between(object, 0, UINT32_MAX, must_go);
}

static bool is_past_end(const struct region *region, vaddr_t address, UNUSED pte_t entry)
{
    return region_is_past_end(region, address);
}

/*
 * Each entry is set again, so that the pages in use count among those that files hold. One that was
 * only read, and has been evicted, is in use no longer.
 */
static void leave_initrd(struct object *object)
{
    object->kind = OBJECT_FILE;
    for (uint32_t index = 0; index < object->used_end; index++) {
        pte_t page = object->pages[index];

        object->pages[index] = PTE_EMPTY;
        object_set_page(object, index, page == PTE_DROPPED ? PTE_EMPTY : page);
    }
}

/* Private mappings must see the changes to come, in every page that they have not written. */
void file_pages_make_writable(struct object *object)
{
    if (object->kind != OBJECT_INITRD && object->kind != OBJECT_CACHED)
        return;
    leave_initrd(object);
    unmap_where(object, is_unchanged_copy);
}

/* A copy that stayed would hold a second frame until its eviction, and opt would be no bound. */
void file_pages_begin_caching(struct object *object)
{
    object->kind = OBJECT_CACHED;
    unmap_where(object, is_unchanged_copy);
}

static void tell_of_use(const struct object *object, uint32_t offset, uint32_t flags)
{
    notices_of_object(NOTICE_USE, flags, object, offset / PAGE_SIZE, offset / PAGE_SIZE + 1);
}

/* As reach_bytes(), for a caller that passes over a page which has never been used. */
static int reach_used_bytes(struct space *space, struct object *object, uint32_t offset,
                            bool is_write, uint8_t **bytes)
{
    tell_of_use(object, offset, NOTICE_ONLY_IF_HELD | (is_write ? NOTICE_WRITE : 0));
    linux_forget_needed_pages();

    enum fault_result result = (storage_is_on ? storage_use_page : fault_use_page)(
        space, object, offset / PAGE_SIZE, is_write);

    if (result != FAULT_HANDLED)
        return result == FAULT_FILES_FULL ? -ENOSPC : -ENOMEM;

    struct frame *frame = pte_frame(object_page(object, offset / PAGE_SIZE));
    recorder_note_unmapped(frame, is_write);
    *bytes = (uint8_t *)frame_contents(frame) + page_offset(offset);
    return 0;
}

/* Brings in the page that holds `offset`, and points `bytes` there. */
static int reach_bytes(struct space *space, struct object *object, uint32_t offset, bool is_write,
                       uint8_t **bytes)
{
    tell_of_use(object, offset, is_write ? NOTICE_WRITE : 0);
    return reach_used_bytes(space, object, offset, is_write, bytes);
}

void file_pages_bring_in(struct space *space, struct object *object, uint32_t index)
{
    uint8_t *bytes;

    reach_bytes(space, object, index * PAGE_SIZE, false, &bytes);
}

static void read_base(const struct object *object, uint32_t offset, uint8_t *to, uint32_t size)
{
    uint32_t in_base = offset < object->base_size ? MIN(size, object->base_size - offset) : 0;

    memcpy(to, object->base + offset, in_base);
    memset(to + in_base, 0, size - in_base);
}

void file_pages_peek(const struct object *object, uint32_t index, void *to)
{
    pte_t page = object_page(object, index);

    if (pte_is_resident(page))
        memcpy(to, frame_contents(pte_frame(page)), PAGE_SIZE);
    else if (pte_kind(page) == PTE_SWAPPED)
        swap_read(pte_slot(page), to);
    else
        read_base(object, index * PAGE_SIZE, to, PAGE_SIZE);
}

/* Under cache-reads, the initrd's bytes go through a frame too, as long as files have room. */
static bool caches_read(const struct object *object, uint32_t offset)
{
    return study_settings->caches_reads && page_round_down(offset) < object->base_size &&
           object_has_room_for(object, offset / PAGE_SIZE);
}

/* A page that was never used needs no frame to be read. */
static int read_in_page(struct space *space, struct object *object, uint32_t offset, uint8_t *to,
                        uint32_t size)
{
    uint8_t *bytes;

    if (!object_can_change(object) ||
        (object_page(object, offset / PAGE_SIZE) == PTE_EMPTY && !caches_read(object, offset))) {
        read_base(object, offset, to, size);
        return 0;
    }

    int error = reach_used_bytes(space, object, offset, false, &bytes);
    if (!error)
        memcpy(to, bytes, size);
    return error;
}

static uint32_t part_in_page(uint32_t offset, uint32_t size)
{
    return MIN(size, PAGE_SIZE - page_offset(offset));
}

int file_pages_read(struct space *space, struct object *object, uint32_t offset, void *to,
                    uint32_t size)
{
    int error = 0;

    for (uint32_t done = 0, step; !error && done < size; done += step) {
        step = part_in_page(offset + done, size - done);
        error = read_in_page(space, object, offset + done, (uint8_t *)to + done, step);
    }
    return error;
}

/* Zeroes from `offset` on, as far as `size` bytes or the end of that page. */
static int clear_in_page(struct space *space, struct object *object, uint32_t offset, uint32_t size)
{
    bool is_unused = object_page(object, offset / PAGE_SIZE) == PTE_EMPTY;
    uint8_t *bytes;

    if (!size || (is_unused && offset >= object->base_size))
        return 0;

    int error = (is_unused ? reach_bytes : reach_used_bytes)(space, object, offset, true, &bytes);
    if (!error)
        memset(bytes, 0, part_in_page(offset, size));
    return error;
}

/* A mapping can store past the end in the last page, so that part is cleared when growing too. */
static int clear_tail(struct space *space, struct object *object, uint32_t end)
{
    if (object_page(object, end / PAGE_SIZE) == PTE_EMPTY)
        return 0;
    return clear_in_page(space, object, end, page_round_up(end) - end);
}

int file_pages_write(struct space *space, struct object *object, uint32_t offset, const void *from,
                     uint32_t size)
{
    int error = offset > object->size ? clear_tail(space, object, object->size) : 0;
    uint8_t *bytes;

    for (uint32_t done = 0, step; !error && done < size; done += step) {
        step = part_in_page(offset + done, size - done);
        error = reach_bytes(space, object, offset + done, true, &bytes);
        if (!error) {
            memcpy(bytes, (const uint8_t *)from + done, step);
            object->size = MAX(object->size, offset + done + step);
        }
    }
    return error;
}

int file_pages_resize(struct space *space, struct object *object, uint32_t size)
{
    bool shrinks = size < object->size;
    uint32_t end = page_round_up(size) / PAGE_SIZE,
             old_end = page_round_up(object->size) / PAGE_SIZE;
    int error = clear_tail(space, object, MIN(size, object->size));

    if (error)
        return error;
    object->size = size;
    object->base_size = MIN(object->base_size, size);
    if (shrinks) {
        discard_pages_from(object, end);
        unmap_between(object, end, old_end, is_past_end);
    }
    return 0;
}

void file_pages_trim(struct object *object)
{
    discard_pages_from(object, page_round_up(object->size) / PAGE_SIZE);
}

int file_pages_reserve(struct object *object, uint32_t offset, uint32_t size)
{
    uint32_t first = offset / PAGE_SIZE, end = page_round_up(offset + size) / PAGE_SIZE;
    uint32_t missing = 0;

    for (uint32_t index = first; index < end; index++)
        missing += object_page(object, index) == PTE_EMPTY;
    notices_of_object(NOTICE_RESERVE, 0, object, first, end);
    if (!missing)
        return 0;
    if (object_file_pages() + missing > object_file_limit())
        return -ENOSPC;
    if (!object_reach(object, end - 1))
        return -ENOMEM;
    for (uint32_t index = first; index < end; index++)
        if (object_page(object, index) == PTE_EMPTY)
            object_set_page(object, index, PTE_DROPPED);
    return 0;
}

/* Where the initrd's bytes lie beneath, a page has to stay and hold the zeros. */
int file_pages_punch(struct space *space, struct object *object, uint32_t offset, uint32_t size)
{
    int error = 0;

    for (uint32_t done = 0, step; !error && done < size; done += step) {
        uint32_t index = (offset + done) / PAGE_SIZE;

        step = part_in_page(offset + done, size - done);
        if (offset + done < object->base_size)
            tell_of_use(object, offset + done, NOTICE_WRITE);
        if (step == PAGE_SIZE && offset + done >= object->base_size) {
            notices_of_object(NOTICE_DISCARD, 0, object, index, index + 1);
            page_discard(object, index);
        } else {
            error = clear_in_page(space, object, offset + done, step);
        }
    }
    return error;
}

/* The bits are cleared, so that the CPU shows the next store too. */
static void take_dirty_bits(struct frame *frame)
{
    note_dirty_bits(frame);
    for_each_mapping(mapping, frame) {
        pte_t *entry = mapping_entry(mapping);

        if (*entry & PTE_DIRTY)
            page_table_set(&mapping->space->map, mapping->address, entry, *entry & ~PTE_DIRTY);
    }
}

bool file_pages_take_stores(struct object *object)
{
    bool may_be_mapped = object_can_change(object) && object->references > 1;

    for (uint32_t index = 0; may_be_mapped && index < object->page_count; index++)
        if (pte_is_resident(object->pages[index]))
            take_dirty_bits(pte_frame(object->pages[index]));

    bool was_stored_to = object->was_stored_to;
    object->was_stored_to = false;
    return was_stored_to;
}

uint32_t file_pages_spare_frames(void)
{
    return paging_max_frames() - scope_frames();
}
