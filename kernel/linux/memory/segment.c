/* The table of segments. They outlive processes, so their pages count among those of files. */
#include "kernel/linux/memory/segment.h"

#include "base/abi/errno.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/proc/state.h"
#include "mm/fault/mapping.h"

#define MAX_SEGMENTS 128

#define for_each_segment(name)                                                                     \
    for (struct segment * (name) = segments; (name) < segments + MAX_SEGMENTS; (name)++)           \
        if ((name)->object)

static struct segment segments[MAX_SEGMENTS];
static uint32_t next_id, removed_count;

int segment_create(uint32_t key, uint32_t size, uint32_t permissions)
{
    uint32_t user = current->linux->user.effective, group = current->linux->user_group.effective;
    struct segment *segment = segments;

    if (size == 0 || size > OBJECT_MAX_SIZE)
        return -EINVAL;
    while (segment->object)
        if (++segment == segments + MAX_SEGMENTS)
            return -ENOSPC;
    segment->object = object_create(OBJECT_FILE, NULL, page_round_up(size));
    if (!segment->object)
        return -ENOMEM;
    segment->id = next_id++ & INT32_MAX;
    segment->facts = (struct segment_facts){
        .key = key,
        .user = user,
        .group = group,
        .creator = user,
        .creator_group = group,
        .mode = permissions,
        .size = size,
        .changed_at = access_now().seconds,
        .creator_pid = current->pid,
    };
    return segment->id;
}

struct segment *segment_with_id(int id)
{
    for_each_segment(segment)
        if (segment->id == id)
            return segment;
    return NULL;
}

struct segment *segment_with_key(uint32_t key)
{
    for_each_segment(segment)
        if (segment->facts.key == key && key != IPC_PRIVATE)
            return segment;
    return NULL;
}

struct segment *segment_with_object(const struct object *object)
{
    for_each_segment(segment)
        if (segment->object == object)
            return segment;
    return NULL;
}

bool segment_is_own(const struct segment *segment)
{
    uint32_t user = current->linux->user.effective;

    return process_is_root(current) || user == segment->facts.user ||
           user == segment->facts.creator;
}

bool segment_allows(const struct segment *segment, unsigned wanted)
{
    bool is_in_group = process_is_in_user_group(current, segment->facts.group) ||
                       process_is_in_user_group(current, segment->facts.creator_group);
    unsigned granted = segment->facts.mode >> (segment_is_own(segment) ? 6 : is_in_group ? 3 : 0);

    return process_is_root(current) || (granted & wanted) == wanted;
}

void segment_remove(struct segment *segment)
{
    removed_count += !(segment->facts.mode & SEGMENT_REMOVED);
    segment->facts.mode |= SEGMENT_REMOVED;
    segment->facts.key = IPC_PRIVATE;
}

void segments_free_removed(void)
{
    if (!removed_count)
        return;
    for_each_segment(segment) {
        if ((segment->facts.mode & SEGMENT_REMOVED) && segment->object->references == 1) {
            object_release(segment->object);
            segment->object = NULL;
            removed_count--;
        }
    }
}

void segments_free_all(void)
{
    for_each_segment(segment)
        segment_remove(segment);
    segments_free_removed();
}
