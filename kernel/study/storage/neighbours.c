/* A page is read ahead as a fault that only reads would bring it in: see mm/fault/fault.c. */
#include "kernel/study/storage/neighbours.h"

#include "mm/fault/fill.h"
#include "mm/fault/mapping.h"
#include "mm/store/swap_cache.h"

static pte_t entry_at(const struct space *space, vaddr_t address)
{
    const pte_t *entry = page_table_find(&space->map, address);

    return entry ? *entry : PTE_EMPTY;
}

static struct frame *frame_of(pte_t entry)
{
    return pte_is_resident(entry) ? pte_frame(entry) : NULL;
}

/* Whether a read maps the object's own frame, and not a copy. */
static bool shares_page(const struct region *region, vaddr_t address)
{
    return region->is_shared ||
           (region_object_bytes(region, address) == PAGE_SIZE &&
            (object_can_change(region->object) || !(region->protection & PROT_WRITE)));
}

static struct frame *source_at(const struct space *space, const struct region *region,
                               vaddr_t address, bool is_write)
{
    pte_t entry = entry_at(space, address);

    if (pte_is_resident(entry) || pte_kind(entry) == PTE_SWAPPED)
        return page_in_frame(entry);
    if (!region_object_bytes(region, address) ||
        (!object_can_change(region->object) && (is_write || !shares_page(region, address))))
        return NULL;
    return frame_of(object_page(region->object, region_page(region, address)));
}

struct frame *neighbour_source(const struct origin *origin, bool is_write)
{
    if (!origin->region)
        return frame_of(object_page(origin->object, origin->number));
    return source_at(origin->space, origin->region, origin->number * PAGE_SIZE, is_write);
}

static enum location location_of(const struct frame *frame)
{
    return frame->page.is_waiting ? PAGE_WAITING : PAGE_IN_FRAME;
}

/* A page counts among those of files from its first read, and a guess must not use up that room. */
static enum location look_in_object(const struct object *object, uint32_t index)
{
    pte_t page = object_page(object, index);
    bool has_room = object->kind != OBJECT_FILE || page != PTE_EMPTY ||
                    object_file_pages() < object_file_limit() / 2;

    if (!object_has_page(object, index))
        return PAGE_NOWHERE;
    if (pte_kind(page) == PTE_SWAPPED)
        return PAGE_ON_DISK;
    if (pte_is_resident(page) && object_can_change(object))
        return location_of(pte_frame(page));
    return index * PAGE_SIZE < object->base_size && has_room ? PAGE_ON_DISK : PAGE_NOWHERE;
}

enum location neighbour_look(const struct origin *origin, int32_t offset)
{
    const struct region *region = origin->region;
    struct origin there = *origin;

    there.number += offset;
    if (region && (region->is_locked || there.number < region->start / PAGE_SIZE ||
                   there.number >= region->end / PAGE_SIZE))
        return PAGE_NOWHERE;

    const struct frame *frame = neighbour_source(&there, false);
    vaddr_t address = there.number * PAGE_SIZE;
    if (frame)
        return location_of(frame);
    if (!region)
        return look_in_object(origin->object, there.number);
    if (pte_kind(entry_at(origin->space, address)) == PTE_SWAPPED)
        return PAGE_ON_DISK;
    if (!region_object_bytes(region, address))
        return PAGE_NOWHERE;
    return look_in_object(region->object, region_page(region, address));
}

static struct frame *fetch_shared(struct object *object, uint32_t index)
{
    struct frame *frame = object_reach(object, index) ? frame_alloc(FRAME_PAGEABLE) : NULL;

    if (frame)
        fill_shared(frame, object, index);
    return frame;
}

/* The entry gets no permissions, so that the first use traps. */
static struct frame *fetch_mapped(struct space *space, const struct region *region, vaddr_t address)
{
    pte_t *entry = page_table_reach(&space->map, address);
    struct frame *frame;

    if (!entry)
        return NULL;
    if (pte_kind(*entry) != PTE_SWAPPED && shares_page(region, address)) {
        frame = fetch_shared(region->object, region_page(region, address));
    } else {
        frame = frame_alloc(FRAME_PAGEABLE);
        fill_private(frame, region, address, *entry);
    }
    if (frame && page_map(space, region, address, entry, frame))
        page_table_set(&space->map, address, entry, *entry & ~PTE_PERMISSIONS);
    return frame;
}

struct frame *neighbour_fetch(const struct origin *origin, int32_t offset)
{
    struct page_key key = origin_key(origin, offset);
    struct frame *frame = origin->region
                              ? fetch_mapped(origin->space, origin->region, key.number * PAGE_SIZE)
                              : fetch_shared(origin->object, key.number);

    if (!frame)
        return NULL;
    frame->owner = origin->space;
    frame->page.key = frame->object ? object_key(frame->object, frame->object_index, key) : key;
    origin->space->may_own_unmapped |= !origin->region;
    return frame;
}

struct frame *neighbour_of_frame(const struct frame *frame, int direction)
{
    vaddr_t address = frame->first.address + direction * PAGE_SIZE;
    pte_t entry = PTE_EMPTY;

    if (frame->object)
        entry = object_page(frame->object, frame->object_index + direction);
    else if (address < KERNEL_BASE)
        entry = entry_at(frame->first.space, address);
    return pte_kind(entry) == PTE_PAGEABLE && !pte_frame(entry)->page.is_waiting ? pte_frame(entry)
                                                                                 : NULL;
}
