/* Divides RAM among frames, swap and the kernel. At power-off it checks that nothing has leaked. */
#include "mm/setup.h"

#include "base/log.h"
#include "mm/fault/reclaim.h"
#include "mm/physical/boot_memory.h"
#include "mm/physical/kmem.h"
#include "mm/replace/scope.h"
#include "mm/store/ramdisk.h"
#include "mm/store/swap_cache.h"

/* Left beside the frames for page tables, kernel stacks and locked pages. */
#define SPARE_PAGES 256

static uint32_t baseline;

/* For the policy and the first process. */
#define STARTING_PAGES 128

/* One page of bookkeeping serves this many: their descriptors, or their slots' counts. */
#define PAGES_PER_BOOKKEEPING_PAGE 48

static uint32_t kernel_pages(uint32_t ram_pages)
{
    return SPARE_PAGES + STARTING_PAGES + ram_pages / PAGES_PER_BOOKKEEPING_PAGE;
}

bool paging_init(uint32_t frames, uint32_t swap_pages, struct text *error)
{
    uint32_t ram = boot_memory_largest_range();
    uint32_t available = ram > kernel_pages(ram) ? ram - kernel_pages(ram) : 0;

    if (frames > available) {
        text_add(error, "frames=%u does not fit in this machine's RAM; at most %u do", frames,
                 available);
        return false;
    }
    available -= frames;
    if (swap_pages == SWAP_AUTOMATIC)
        swap_pages = available - available / 4; /* the rest allows more processes or frames */
    if (swap_pages > available) {
        text_add(error,
                 "swap=%u does not fit in this machine's RAM beside %u frames; at most %u does",
                 swap_pages, frames, available);
        return false;
    }

    ramdisk_init(swap_pages);
    kmem_init();
    frame_init();
    if (!swap_init() || !swap_cache_init())
        panic("no memory to keep track of swap");
    return true;
}

uint32_t paging_max_frames(void)
{
    uint32_t frames = frame_count(FRAME_FREE) + frame_count(FRAME_PAGEABLE);

    return MAX(frames - MIN(frames, SPARE_PAGES), scope_frames());
}

static bool shrink_to(uint32_t frames, struct text *error)
{
    while (frame_count(FRAME_PAGEABLE) > frames) {
        if (!reclaim_frame()) {
            text_add(error, "swap is too full to shrink to %u frames", frames);
            return false;
        }
    }
    return true;
}

bool paging_configure(const struct paging_settings *settings, bool restart, struct text *error)
{
    if (settings->frames > paging_max_frames()) {
        text_add(error, "frames=%u does not fit in the free RAM; at most %u do", settings->frames,
                 paging_max_frames());
        return false;
    }
    if (!shrink_to(settings->frames, error))
        return false;

    /* The promise comes first, so that the policy's own memory cannot eat into the frames. */
    frame_promise(MAX(settings->frames, scope_frames()));
    bool done = (!restart && scope_resize(settings->frames)) || scope_start(settings);
    frame_promise(scope_frames());
    if (!done)
        text_add(error, "too little RAM is left for %s to manage %u frames", settings->policy_text,
                 settings->frames);
    return done;
}

void paging_note_baseline(void)
{
    baseline = frame_count(FRAME_KERNEL);
}

void paging_audit(void)
{
    ASSERT(space_first() == NULL);
    scope_stop();

    uint32_t user = frame_count(FRAME_PAGEABLE) + frame_count(FRAME_LOCKED);
    int kernel = frame_count(FRAME_KERNEL) - baseline;
    if (user || kernel || frame_count(FRAME_TABLE) || swap_used() || object_count())
        panic("leak: %u user frames, %u page tables, %d kernel frames, %u swap slots, %u objects",
              user, frame_count(FRAME_TABLE), kernel, swap_used(), object_count());
}
