/*
 * Keeps the recorder's window: the few pages that can be used without a fault. The oldest leaves.
 */
#include "kernel/study/recorder.h"

#include "kernel/study/recorder_view.h"
#include "mm/fault/mapping.h"

static volatile struct recorder_view recorder_view = {
    .magic = VIEW_MAGIC,
    .descriptor_size = sizeof(struct frame),
    .key_offset = offsetof(struct frame, page.key),
    .use_offset = offsetof(struct frame, use),
    .pageable_use = FRAME_PAGEABLE,
};

/* At VIEW_POINTER. */
__attribute__((used, section(".after_multiboot"))) static const volatile void *const view_pointer =
    &recorder_view;

static struct window_page {
    struct space *space; /* NULL in an unused place */
    vaddr_t address;
} window[MAX_WINDOW];

static uint32_t window_size, oldest;
static void (*write_reference)(struct page_key key, bool is_write);

void recorder_start(uint32_t size, void (*write)(struct page_key key, bool is_write))
{
    recorder_view.frame_table = kernel_to_physical(frame_table);
    recorder_view.window_size = window_size = size;
    write_reference = write;
    page_hide_all(!recorder_view.is_watched);
}

bool recorder_is_on(void)
{
    return window_size != 0;
}

static void tell_plugin(const struct frame *frame, bool is_write, uint32_t flags)
{
    recorder_view.event = frame_address(frame) | (is_write ? VIEW_EVENT_WRITE : 0) | flags;
}

static void hide(struct window_page page)
{
    pte_t *entry = page.space ? page_table_find(&page.space->map, page.address) : NULL;

    if (entry && pte_kind(*entry) == PTE_PAGEABLE)
        page_table_set(&page.space->map, page.address, entry, *entry & ~PTE_PERMISSIONS);
}

static void admit(struct space *space, vaddr_t address)
{
    for (uint32_t i = 0; i < window_size; i++)
        if (window[i].address == address && window[i].space == space)
            return;
    hide(window[oldest]);
    window[oldest] = (struct window_page){space, address};
    if (++oldest == window_size)
        oldest = 0;
}

void recorder_note(struct space *space, vaddr_t address, bool is_write)
{
    pte_t *entry = recorder_is_on() ? page_table_find(&space->map, address) : NULL;

    if (!entry || pte_kind(*entry) != PTE_PAGEABLE)
        return;
    if (recorder_view.is_watched) {
        tell_plugin(pte_frame(*entry), is_write, 0);
        return;
    }
    /* The frame's key, not this space's, so that a page shared after fork stays one page. */
    write_reference(pte_frame(*entry)->page.key, is_write);
    admit(space, page_round_down(address));
    /* After a read the page stays read-only, so that its first write is noted too. */
    page_table_set(&space->map, address, entry,
                   *entry | PTE_PRESENT | PTE_USER | (is_write ? PTE_WRITABLE : 0));
}

void recorder_note_unmapped(const struct frame *frame, bool is_write)
{
    if (!recorder_is_on() || frame->use != FRAME_PAGEABLE)
        return;
    if (recorder_view.is_watched)
        tell_plugin(frame, is_write, VIEW_EVENT_UNMAPPED);
    else
        write_reference(frame->page.key, is_write);
}

void recorder_watch(const struct space *space)
{
    recorder_view.directory = kernel_to_physical(space->map.directory);
}

void recorder_forget(struct space *space)
{
    for (uint32_t i = 0; i < window_size; i++)
        if (window[i].space == space)
            window[i].space = NULL;
}
