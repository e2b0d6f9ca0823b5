/* System V's calls on shared memory. On the i386 one call, ipc, stands for all of them. */
#include "base/abi/memory.h"
#include "kernel/linux/fs/access.h"
#include "kernel/linux/memory/segment.h"
#include "kernel/linux/syscall/memory.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"
#include "mm/operations/ranges.h"

enum {
    SHMAT = 21,
    SHMDT,
    SHMGET,
    SHMCTL,
};

/* For shmget. */
#define IPC_CREAT   01000
#define IPC_EXCL    02000
#define SHM_HUGETLB 04000

/* For shmat. */
#define SHM_RDONLY 0010000
#define SHM_RND    0020000 /* the address is rounded down */
#define SHM_REMAP  0040000 /* it replaces what is mapped there */
#define SHM_EXEC   0100000

/* For shmctl. */
#define IPC_RMID 0
#define IPC_SET  1
#define IPC_STAT 2
#define IPC_64   0x100 /* the facts have the layout that C libraries use today */

static int get(uint32_t key, uint32_t size, uint32_t flags)
{
    const struct segment *segment = segment_with_key(key);

    if (!segment && key != IPC_PRIVATE && !(flags & IPC_CREAT))
        return -ENOENT;
    if (!segment) /* as in mmap, no huge pages are set aside */
        return flags & SHM_HUGETLB ? -ENOMEM
                                   : segment_create(key, size, flags & SEGMENT_PERMISSIONS);
    if ((flags & IPC_CREAT) && (flags & IPC_EXCL))
        return -EEXIST;
    if (size > segment->facts.size)
        return -EINVAL;
    return segment_allows(segment, (flags >> 6 | flags >> 3 | flags) & 07) ? segment->id : -EACCES;
}

/* The address is stored at `result`. */
static int attach(struct segment *segment, vaddr_t address, uint32_t flags, vaddr_t result)
{
    unsigned writes = flags & SHM_RDONLY ? 0 : MAY_WRITE, runs = flags & SHM_EXEC ? MAY_EXECUTE : 0;
    uint32_t placing = !address ? 0 : flags & SHM_REMAP ? MAP_FIXED : MAP_FIXED_NOREPLACE;

    if (flags & SHM_RND)
        address = page_round_down(address);
    if (!segment || (!address && (flags & SHM_REMAP)))
        return -EINVAL;
    if (!segment_allows(segment, MAY_READ | writes | runs))
        return -EACCES;

    struct region region = {
        .object = segment->object,
        .protection = PROT_READ | (writes ? PROT_WRITE : 0) | (runs ? PROT_EXEC : 0),
        .is_shared = true,
        .is_read_only = !writes,
    };
    int start = memory_map(region, address, segment->object->size, placing);
    if (page_offset(start))
        return start == -EEXIST ? -EINVAL : start;
    segment->facts.attached_at = access_now().seconds;
    segment->facts.last_pid = current->pid;
    return user_write(result, &start, sizeof(start));
}

/* Whether a region shows a segment, or a part of one, that was attached at `start`. */
static bool is_attached_at(const struct region *region, vaddr_t start)
{
    return region->start >= start && region->first_page == (region->start - start) / PAGE_SIZE &&
           segment_with_object(region->object);
}

/* The program may have split the mapping since, or replaced parts of it. */
static int detach(vaddr_t start)
{
    struct segment *segment = NULL;
    const struct region *region;

    if (page_offset(start))
        return -EINVAL;
    for (vaddr_t at = start; (region = region_from(&current->space->regions, at));) {
        at = region->end;
        if (is_attached_at(region, start) && (!segment || region->object == segment->object)) {
            segment = segment_with_object(region->object);
            range_remove(current->space, region->start, at);
        }
    }
    if (!segment)
        return -EINVAL;
    segment->facts.detached_at = access_now().seconds;
    segment->facts.last_pid = current->pid;
    return 0;
}

static int describe(const struct segment *segment, vaddr_t result)
{
    struct segment_facts facts = segment->facts;

    facts.mappings = segment->object->references - 1;
    return segment_allows(segment, MAY_READ) ? user_write(result, &facts, sizeof(facts)) : -EACCES;
}

static int change(struct segment *segment, vaddr_t from)
{
    struct segment_facts wanted;

    if (user_read(&wanted, from, sizeof(wanted)) < 0)
        return -EFAULT;
    if (!segment_is_own(segment))
        return -EPERM;
    if (wanted.user == UINT32_MAX || wanted.group == UINT32_MAX)
        return -EINVAL;
    segment->facts.user = wanted.user;
    segment->facts.group = wanted.group;
    segment->facts.mode &= ~SEGMENT_PERMISSIONS;
    segment->facts.mode |= wanted.mode & SEGMENT_PERMISSIONS;
    segment->facts.changed_at = access_now().seconds;
    return 0;
}

static int control(struct segment *segment, uint32_t command, vaddr_t facts)
{
    if (command == (IPC_STAT | IPC_64))
        return segment ? describe(segment, facts) : -EINVAL;
    if (command == (IPC_SET | IPC_64))
        return segment ? change(segment, facts) : -EINVAL;
    if ((command & ~IPC_64) != IPC_RMID) {
        missing_report("shmctl with a command other than IPC_STAT, IPC_SET or IPC_RMID");
        return -EINVAL;
    }
    if (!segment || !segment_is_own(segment))
        return segment ? -EPERM : -EINVAL;
    segment_remove(segment);
    return 0;
}

SYSCALL(SYS_IPC, sys_ipc, uint32_t call, uint32_t first, uint32_t second, uint32_t third,
        vaddr_t address)
{
    segments_free_removed(); /* their last user may have exited */
    switch (call) {
    case SHMGET:
        return get(first, second, third);
    case SHMAT:
        return attach(segment_with_id(first), address, second, third);
    case SHMDT:
        return detach(address);
    case SHMCTL:
        return control(segment_with_id(first), second, address);
    default:
        missing_report("a semaphore or a message queue of System V");
        return -ENOSYS;
    }
}
