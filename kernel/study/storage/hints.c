/* None of these is a fault, so the policy is never told of one. */
#include "kernel/study/storage/hints.h"

#include "kernel/study/storage/cold.h"
#include "kernel/study/storage/dirty_bits.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/storage/owner.h"
#include "kernel/study/storage/victims.h"
#include "mm/policy/lib/sample.h"
#include "mm/replace/sampler.h"
#include "mm/store/swap.h"

/* The policy may have to spare some frames, so it first hears what has been used. */
void hints_will_need(struct origin origin, uint32_t pages)
{
    if (!machine_reader.module)
        return;
    sampler_collect(0);
    owner_begin(origin, NULL);
    if (machine_owner.policy)
        sample_report(machine_owner.policy);
    reader_will_need(&machine_reader, pages);
    owner_end();
}

/* The next frame from `*address` on that can be evicted, and that no other space maps. */
static struct frame *next_own_frame(struct space *space, vaddr_t *address, vaddr_t end)
{
    for (pte_t *entry; (entry = page_table_next(&space->map, address, end));) {
        struct frame *frame = pte_kind(*entry) == PTE_PAGEABLE ? pte_frame(*entry) : NULL;

        *address += PAGE_SIZE;
        if (frame && frame->sharers == 1)
            return frame;
    }
    return NULL;
}

/* Uses from before the hint are collected first, or they would cancel it. */
void hints_make_cold(struct space *space, vaddr_t start, vaddr_t end)
{
    sampler_collect(0);
    for (struct frame *frame; (frame = next_own_frame(space, &start, end));)
        if (!frame->page.is_waiting)
            cold_add(frame);
}

static void begin(void)
{
    owner_begin((struct origin){0}, NULL);
}

static void await_writes(void)
{
    disk_await(writer_flush(&machine_writer));
    owner_end();
}

void hints_page_out(struct space *space, vaddr_t start, vaddr_t end)
{
    begin();
    for (struct frame *frame; (frame = next_own_frame(space, &start, end));) {
        note_dirty_bits(frame);
        if (!writer_evict(&machine_writer, &victims_take(frame)->page))
            break;
    }
    await_writes();
}

static struct frame *pageable_frame(const struct object *object, uint32_t index)
{
    pte_t page = object_page(object, index);

    return pte_kind(page) == PTE_PAGEABLE ? pte_frame(page) : NULL;
}

void hints_drop_cached(struct object *object, uint32_t first, uint32_t end)
{
    begin();
    for (uint32_t index = first; index < MIN(end, object->used_end); index++) {
        struct frame *frame = pageable_frame(object, index);

        if (!frame || frame->sharers || frame->page.dirty)
            continue;
        victims_take(frame);
        writer_evict(&machine_writer, &frame->page);
    }
    await_writes();
}

/* A page may be clean only because the cleaner's request for it is still in the queue. */
static void sync_frame(struct frame *frame)
{
    note_dirty_bits(frame);
    if (!frame->page.dirty && (frame->page.transfer & DISK_DEFERRED))
        disk_await(disk_hurry(&machine_disk, frame->page.transfer));
    writer_sync(&machine_writer, &frame->page);
}

void hints_sync(struct object *object, uint32_t first, uint32_t end)
{
    if (!machine_writer.page_out.high || object->kind != OBJECT_FILE)
        return;
    begin();
    for (uint32_t index = first; index < MIN(end, object->used_end); index++)
        if (pageable_frame(object, index))
            sync_frame(pageable_frame(object, index));
    await_writes();
}

/* A file is written from its start, so that each run of dirty pages makes one request. */
void hints_sync_all(void)
{
    for (uint32_t i = 0; machine_writer.page_out.high && i < frame_table_length(); i++) {
        struct frame *frame = &frame_table[i];

        if (frame->use != FRAME_PAGEABLE || !frame->object)
            continue;
        note_dirty_bits(frame);
        if (frame->page.dirty && swap_used() < swap_size())
            hints_sync(frame->object, 0, UINT32_MAX);
    }
}
