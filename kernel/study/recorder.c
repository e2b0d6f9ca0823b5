/*
 * Keeps the recorder's window: the few pages that can be used without a fault. The oldest leaves.
 */
#include "kernel/study/recorder.h"

#include "base/text.h"
#include "kernel/study/host.h"
#include "kernel/study/one_pass/notices.h"
#include "kernel/study/recorder_view.h"
#include "mm/counters.h"
#include "mm/fault/mapping.h"

static volatile struct recorder_view recorder_view = {
    .magic = VIEW_MAGIC,
    .descriptor_size = sizeof(struct frame),
    .key_offset = offsetof(struct frame, page.key),
    .use_offset = offsetof(struct frame, use),
    .pageable_use = FRAME_PAGEABLE,
    .board = (uint32_t)&notice_board,
};

/* At VIEW_POINTER. */
__attribute__((used, section(".after_multiboot"))) static const volatile void *const view_pointer =
    &recorder_view;

static struct window_page {
    struct space *space; /* NULL in an unused place */
    vaddr_t address;
} window[MAX_WINDOW];

static uint32_t window_size, oldest;
static uint64_t entries;

void recorder_start(uint32_t size)
{
    recorder_view.window_size = window_size = size;
    hides_pages = !recorder_view.is_watched;
}

bool recorder_is_on(void)
{
    return window_size != 0;
}

/* The space's number goes above the address, to keep processes' pages apart. */
static void write_entry(struct page_key key, bool is_write)
{
    char buffer[24];
    struct text line = text_in(buffer, sizeof(buffer));

    text_add(&line, "%x%05x000 %c\n", key.space, key.number, is_write ? 'W' : 'R');
    host_write(CHANNEL_TRACE, buffer, line.length);
    entries++;
}

/* Whether the counter has grown since this was last asked. */
static bool has_grown(enum counter counter)
{
    static struct counters before;
    bool is_more = total_counters.of[counter] > before.of[counter];

    before.of[counter] = total_counters.of[counter];
    return is_more;
}

/*
 * Every page that comes in is noted at once, so the counter that has grown tells where this one
 * came from. A reader assumes zeros, for the space in the page's name, unless it is told.
 */
static void write_origin(const struct frame *frame)
{
    bool is_file = has_grown(COUNT_FILE_READS), is_copy = has_grown(COUNT_COW_COPIES);
    bool is_new_in_object = has_grown(COUNT_FAULTS) && frame->page.key.space >= FIRST_OBJECT_ID;
    char buffer[sizeof(recorder_view.remark)];
    struct text line = text_in(buffer, sizeof(buffer));

    if (!is_file && !is_copy && !is_new_in_object)
        return;
    text_add(&line, "# from %s %u\n",
             is_file   ? "file"
             : is_copy ? "copy"
                       : "zeros",
             frame->owner->id);
    if (!recorder_view.is_watched) {
        host_write(CHANNEL_TRACE, buffer, line.length);
        return;
    }
    for (size_t i = 0; i <= line.length; i++)
        recorder_view.remark[i] = buffer[i];
    recorder_view.event = VIEW_EVENT_REMARK;
}

static void write_reference(const struct frame *frame, bool is_write, uint32_t flags)
{
    /* The frame's key, not this space's, so that a page shared after fork stays one page. */
    if (recorder_view.is_watched)
        recorder_view.event = frame_address(frame) | (is_write ? VIEW_EVENT_WRITE : 0) | flags;
    else
        write_entry(frame->page.key, is_write);
    write_origin(frame);
}

void recorder_finish(void)
{
    char buffer[32];
    struct text line = text_in(buffer, sizeof(buffer));

    text_add(&line, "# end %llu\n", entries);
    if (recorder_is_on() && !recorder_view.is_watched)
        host_write(CHANNEL_TRACE, buffer, line.length);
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
    write_reference(pte_frame(*entry), is_write, 0);
    if (recorder_view.is_watched)
        return;
    admit(space, page_round_down(address));
    /* After a read the page stays read-only, so that its first write is noted too. */
    page_table_set(&space->map, address, entry,
                   *entry | PTE_PRESENT | PTE_USER | (is_write ? PTE_WRITABLE : 0));
}

void recorder_note_unmapped(const struct frame *frame, bool is_write)
{
    if (recorder_is_on() && frame->use == FRAME_PAGEABLE)
        write_reference(frame, is_write, VIEW_EVENT_UNMAPPED);
}

void recorder_watch(const struct space *space)
{
    recorder_view.frame_table = kernel_to_physical(frame_table);
    recorder_view.directory = kernel_to_physical(space->map.directory);
    recorder_view.space = space->id;
    recorder_view.event = VIEW_EVENT_SWITCH;
}

void recorder_forget(struct space *space)
{
    for (uint32_t i = 0; i < window_size; i++)
        if (window[i].space == space)
            window[i].space = NULL;
}
