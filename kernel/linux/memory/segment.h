/* A segment is System V's shared memory: an object that programs find by a number, not by a path.
 */
#pragma once

#include "mm/store/object.h"

#define IPC_PRIVATE 0 /* the key by which no segment can be found */

#define SEGMENT_PERMISSIONS 0777
#define SEGMENT_REMOVED     01000 /* it goes when it is no longer mapped */

/* Linux's shmid64_ds. */
struct __attribute__((packed)) segment_facts {
    uint32_t key, user, group, creator, creator_group, mode, unused[3];
    uint32_t size;
    int64_t attached_at, detached_at, changed_at;
    uint32_t creator_pid, last_pid, mappings, spare[2];
};

struct segment {
    struct object *object; /* NULL in an unused entry */
    int id;
    struct segment_facts facts;
};

/* Makes a segment of the current process's. Returns its id, or a negated errno. */
int segment_create(uint32_t key, uint32_t size, uint32_t permissions);

/* Each returns NULL if there is none. */
struct segment *segment_with_id(int id);
struct segment *segment_with_key(uint32_t key);
struct segment *segment_with_object(const struct object *object);

/* For the current process. `wanted` holds the bits for reading, writing and running: 4, 2 and 1. */
bool segment_allows(const struct segment *segment, unsigned wanted);
bool segment_is_own(const struct segment *segment);

/* Takes away its key at once. The segment itself lasts until its last mapping has gone. */
void segment_remove(struct segment *segment);

/* A mapping can go in many ways, so the kernel looks for such segments after every call. */
void segments_free_removed(void);

/* At power-off. */
void segments_free_all(void);
