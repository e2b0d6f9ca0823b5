/* Gives each operation the page tables, the swap and the scope that it needs. */
#include "kernel/study/storage/owner.h"

#include "kernel/study/storage/dirty_bits.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/storage/victims.h"
#include "mm/fault/mapping.h"
#include "mm/fault/reclaim.h"
#include "mm/replace/scope.h"

static struct origin origin;
static const struct fault *faulting;
static uint32_t most_pinned;

static struct policy_page *page_of(struct frame *frame)
{
    return frame ? &frame->page : NULL;
}

static enum location look(UNUSED struct frame_owner *owner, int32_t offset)
{
    return neighbour_look(&origin, offset);
}

static struct policy_page *fetch(UNUSED struct frame_owner *owner, int32_t offset)
{
    return page_of(neighbour_fetch(&origin, offset));
}

static uint32_t free_frames(struct frame_owner *owner)
{
    return owner->frames - frame_count(FRAME_PAGEABLE);
}

/* Only read-ahead can leave the policy so few pages that all may be pinned. */
static struct policy_page *choose(struct frame_owner *owner, bool is_spare)
{
    uint32_t held = owner->policy ? owner->policy->resident
                                  : frame_count(FRAME_PAGEABLE) - reader_waiting(&machine_reader);

    if (machine_reader.module && held <= most_pinned)
        return NULL;

    struct frame *victim = victims_choose(origin.space, is_spare);
    note_dirty_bits(victim);
    return &victim->page;
}

static bool evict(UNUSED struct frame_owner *owner, struct policy_page *page)
{
    return reclaim_page(frame_of_page(page));
}

static bool holds(UNUSED struct frame_owner *owner, const struct policy_page *page)
{
    return ((const struct frame *)page)->use == FRAME_PAGEABLE;
}

static struct policy_page *beside(UNUSED struct frame_owner *owner, struct policy_page *page,
                                  int direction)
{
    return page_of(neighbour_of_frame(frame_of_page(page), direction));
}

/* The dirty bits are cleared, so that the CPU shows the next store too. */
static bool clean(UNUSED struct frame_owner *owner, struct policy_page *page)
{
    struct frame *frame = frame_of_page(page);
    slot_t slot = page_copy_to_swap(frame);

    if (slot == NO_SLOT)
        return false;
    note_dirty_bits(frame);
    for_each_mapping(mapping, frame)
        page_table_set(&mapping->space->map, mapping->address, mapping_entry(mapping),
                       *mapping_entry(mapping) & ~PTE_DIRTY);
    page->dirty = false;
    swap_cache_add(frame, slot);
    swap_release(slot);
    return true;
}

struct frame_owner machine_owner = {
    .look = look,
    .fetch = fetch,
    .free_frames = free_frames,
    .choose = choose,
    .evict = evict,
    .holds = holds,
    .beside = beside,
    .clean = clean,
};
struct page_writer machine_writer = {.owner = &machine_owner, .disk = &machine_disk};
struct page_reader machine_reader = {.writer = &machine_writer};

void owner_begin(struct origin touched, const struct fault *fault)
{
    static const struct fault no_fault;

    origin = touched;
    faulting = fault ? fault : &no_fault;
    machine_owner.frames = scope_frames();
    machine_owner.policy = scope_in_force()->policy;
    most_pinned = victims_pin(origin.space, faulting, true);
    if (machine_writer.page_out.high)
        disk_catch_up();
}

void owner_finish(struct frame *frame, enum location came_from, enum advice advice)
{
    bool was_pinned = frame->page.pinned;

    frame->page.pinned = true;
    most_pinned++;
    reader_finish(&machine_reader, &frame->page, origin_key(&origin, 0), came_from, advice);
    most_pinned--;
    frame->page.pinned = was_pinned;
    disk_await(frame->page.transfer);
}

void owner_end(void)
{
    victims_pin(origin.space, faulting, false);
}
