/* Writes each notice on a board, and rings a bell that the plugin listens for. */
#include "kernel/study/one_pass/notices.h"

#include "base/string.h"
#include "kernel/study/area.h"
#include "kernel/study/options.h"
#include "mm/fault/mapping.h"
#include "mm/store/swap.h"

void user_copy(void);
void user_copy_failed(void);

NOT_INLINED static void ring_bell(void)
{
    __asm__ volatile("" : : : "memory");
}

volatile struct notice_board notice_board = {
    .bell = (uint32_t)ring_bell,
    .copy_start = (uint32_t)user_copy,
    .copy_end = (uint32_t)user_copy_failed,
    .sharers_offset = offsetof(struct frame, sharers),
    .address_offset = offsetof(struct frame, first.address),
};

void notices_post(struct notice notice)
{
    if (!study_settings->is_one_pass)
        return;
    notice_board.notice = notice;
    ring_bell();
}

static void post_with_object(struct notice notice, const struct object *object)
{
    if (object) {
        notice.object = object->id;
        notice.base_size = object->base_size;
        notice.flags |= object_can_change(object) ? NOTICE_CAN_CHANGE : 0;
    }
    notices_post(notice);
}

void notices_of_object(enum notice_kind kind, uint32_t flags, const struct object *object,
                       uint32_t first, uint32_t end)
{
    if (study_settings->is_one_pass)
        post_with_object((struct notice){.kind = kind, .flags = flags, .first = first, .end = end},
                         object);
}

void notices_of_range(enum notice_kind kind, const struct object *object, vaddr_t start,
                      vaddr_t end)
{
    notices_of_object(kind, 0, object, start / PAGE_SIZE, end / PAGE_SIZE);
}

static uint32_t flags_of(const struct region *region, vaddr_t address)
{
    return (region->is_shared ? NOTICE_IS_SHARED : 0) |
           (region->protection & PROT_WRITE ? NOTICE_IS_WRITABLE : 0) |
           (region->protection & PROT_EXEC ? NOTICE_IS_CODE : 0) |
           (region->is_locked ? NOTICE_IS_LOCKED : 0) |
           (region_object_bytes(region, address) == PAGE_SIZE ? NOTICE_IS_WHOLE : 0);
}

void notices_describe(const struct space *space, vaddr_t address)
{
    const struct region *region = region_find(&space->regions, address);
    const char *area = area_of((struct page_key){space->id, address / PAGE_SIZE});
    struct notice notice = {
        .kind = NOTICE_DESCRIBE,
        .flags = flags_of(region, address),
        .first = address / PAGE_SIZE,
        .number = space->id,
        .index = region_page(region, address),
    };

    memcpy(notice.area, area, strlen(area));
    post_with_object(notice, region_object_bytes(region, address) ? region->object : NULL);
}

/* Any other page must fault here before the program can use it, and is described then. */
void notices_describe_again(const struct space *space, vaddr_t start, vaddr_t end)
{
    const pte_t *entry;

    if (!study_settings->is_one_pass)
        return;
    for (vaddr_t at = start; (entry = page_table_next(&space->map, &at, end)); at += PAGE_SIZE)
        if (pte_is_resident(*entry))
            notices_describe(space, at);
}

void notices_of_page(enum notice_kind kind, uint32_t flags, const struct space *space,
                     vaddr_t address)
{
    if (!study_settings->is_one_pass)
        return;
    notices_describe(space, address);
    notices_post((struct notice){.kind = kind, .flags = flags, .first = address / PAGE_SIZE});
}

/* While exec prepares a space, it clears ranges there. That is not the program's space yet. */
static void note_loss(struct space *space, struct object *object, vaddr_t start, vaddr_t end)
{
    if (object)
        notices_of_object(NOTICE_FREE, 0, object, 0, UINT32_MAX);
    else if (space->map.tables)
        notices_of_range(NOTICE_UNMAP, NULL, start, end);
}

void notices_start(void)
{
    loss_observer = note_loss;
    notices_post((struct notice){.kind = NOTICE_START, .number = swap_size()});
}
