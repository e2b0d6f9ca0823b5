/* A sorted array of regions. It knows nothing of the pages in them. */
#include "mm/space/region.h"

#include "base/layout.h"
#include "base/log.h"
#include "base/string.h"
#include "mm/physical/kmem.h"

/* The index of the first region that ends after `address`. */
static uint32_t index_from(const struct region_list *list, vaddr_t address)
{
    uint32_t low = 0, high = list->count;

    while (low < high) {
        uint32_t middle = (low + high) / 2;

        if (list->at[middle].end > address)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

struct region *region_from(const struct region_list *list, vaddr_t address)
{
    uint32_t i = index_from(list, address);

    return i < list->count ? &list->at[i] : NULL;
}

struct region *region_find(const struct region_list *list, vaddr_t address)
{
    struct region *region = region_from(list, address);

    return region && region->start <= address ? region : NULL;
}

bool region_range_is_free(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    const struct region *region = region_from(list, start);

    return !region || region->start >= end;
}

bool region_range_is_mapped(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    while (start < end) {
        const struct region *region = region_find(list, start);

        if (!region)
            return false;
        start = region->end;
    }
    return true;
}

uint32_t region_overlap(const struct region *region, vaddr_t start, vaddr_t end)
{
    start = MAX(start, region->start);
    end = MIN(end, region->end);
    return start < end ? end - start : 0;
}

uint32_t region_locked_bytes(const struct region_list *list, vaddr_t start, vaddr_t end)
{
    uint32_t bytes = 0;

    for_each_region(region, list, start, end)
        if (region->is_locked)
            bytes += region_overlap(region, start, end);
    return bytes;
}

vaddr_t region_find_gap(struct region_list *list, uint32_t size, vaddr_t limit)
{
    if (list->full_end != limit)
        list->full_start = list->full_end = limit;
    limit = list->full_start;
    for (uint32_t i = MIN(index_from(list, limit) + 1, list->count); i > 0; i--) {
        const struct region *below = &list->at[i - 1];

        if (below->end <= limit && limit - below->end >= size)
            break;
        limit = MIN(limit, below->start);
        if (below->end >= list->full_start)
            list->full_start = limit;
    }
    return limit - USER_START >= size ? limit - size : 0;
}

bool region_reserve(struct region_list *list, uint32_t extra)
{
    uint32_t needed = list->count + extra;

    if (needed > MAX_REGIONS || needed <= list->capacity / 3 * 2)
        return needed <= MAX_REGIONS;

    uint32_t size = page_round_up(3 * needed * sizeof(struct region));
    struct region *block = kmem_alloc(size);
    if (!block)
        return false;
    list->capacity = size / sizeof(struct region);
    list->at = memcpy(block + list->capacity / 3, list->at, list->count * sizeof(struct region));
    kmem_free(list->block);
    list->block = block;
    return true;
}

/* The shorter side moves, since programs mostly add regions near one end. */
static void insert_at(struct region_list *list, uint32_t index, struct region region)
{
    bool is_full_above = list->at + list->count == list->block + list->capacity;

    ASSERT(list->count < list->capacity);
    if (is_full_above || (index < list->count / 2 && list->at > list->block))
        list->at = memmove(list->at - 1, list->at, index * sizeof(struct region));
    else
        for (uint32_t i = list->count; i > index; i--)
            list->at[i] = list->at[i - 1];
    list->at[index] = region;
    list->count++;
}

static void remove_at(struct region_list *list, uint32_t index, uint32_t count)
{
    list->count -= count;
    if (count)
        memmove(&list->at[index], &list->at[index + count],
                (list->count - index) * sizeof(struct region));
}

void region_insert(struct region_list *list, const struct region *region)
{
    insert_at(list, index_from(list, region->start), *region);
    region_merge(list, region->start, region->end);
}

static void split(struct region_list *list, vaddr_t address)
{
    struct region *lower = region_find(list, address);

    if (!lower || lower->start == address)
        return;

    struct region upper = *lower;
    lower->end = upper.start = address;
    upper.first_page = region_page(lower, address);
    object_share(upper.object);
    insert_at(list, lower - list->at + 1, upper);
}

void region_isolate(struct region_list *list, vaddr_t start, vaddr_t end)
{
    split(list, start);
    split(list, end);
}

void region_remove(struct region_list *list, vaddr_t start, vaddr_t end)
{
    uint32_t first = index_from(list, start);

    if (!region_range_is_free(list, start, end))
        list->full_end = 0;
    remove_at(list, first, index_from(list, end) - first);
}

static bool continues(const struct region *lower, const struct region *upper)
{
    return lower->end == upper->start && lower->object == upper->object &&
           (!lower->object || upper->first_page == region_page(lower, lower->end)) &&
           lower->segment_end == upper->segment_end && lower->is_shared == upper->is_shared &&
           lower->is_read_only == upper->is_read_only && lower->protection == upper->protection &&
           lower->is_stack == upper->is_stack && lower->is_locked == upper->is_locked &&
           lower->child_lacks == upper->child_lacks && lower->child_wipes == upper->child_wipes &&
           lower->advice == upper->advice;
}

void region_merge(struct region_list *list, vaddr_t start, vaddr_t end)
{
    uint32_t i = MAX(index_from(list, start), 1);

    while (i < list->count && list->at[i].start <= end) {
        if (continues(&list->at[i - 1], &list->at[i])) {
            list->at[i - 1].end = list->at[i].end;
            if (list->at[i].object)
                list->at[i].object->references--; /* never the last: the lower region has one */
            remove_at(list, i, 1);
        } else {
            i++;
        }
    }
}

bool region_copy_list(struct region_list *to, const struct region_list *from)
{
    if (!region_reserve(to, from->count))
        return false;
    memcpy(to->at, from->at, from->count * sizeof(struct region));
    to->count = from->count;
    for (uint32_t i = 0; i < to->count; i++)
        object_share(to->at[i].object);
    return true;
}

void region_free_list(struct region_list *list)
{
    kmem_free(list->block);
    *list = (struct region_list){0};
}
