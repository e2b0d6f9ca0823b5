/* The clauses and errors of shmget(2), shmat(2) and shmctl(2). Every case holds on Linux too. */
#include <sys/shm.h>

#include "tests/programs/memory/mappings.h"

static char *attach(int id, char *address, int flags)
{
    char *memory = shmat(id, address, flags);

    CHECK(memory != MAP_FAILED);
    return memory;
}

static struct shmid_ds facts_of(int id)
{
    struct shmid_ds found;

    CHECK(shmctl(id, IPC_STAT, &found) == 0);
    return found;
}

static bool is_now(time_t moment)
{
    return labs(time(NULL) - moment) < 10;
}

/* It is removed at once, so that a failing case leaves nothing behind. One mapping keeps it. */
static int new_segment(size_t size, int permissions)
{
    int id = shmget(IPC_PRIVATE, size, permissions);

    attach(id, NULL, SHM_RDONLY);
    CHECK(shmctl(id, IPC_RMID, NULL) == 0);
    return id;
}

CASE(a_segment_is_found_by_its_key_and_outlives_its_users)
{
    key_t key = 0x464c0000 + getpid();

    FAILS(shmget(key, PAGE, 0600), ENOENT);
    ENDS_WITH(0, number_pages(attach(shmget(key, 2 * PAGE, IPC_CREAT | 0600), NULL, 0), 2));
    crowd_out();
    FAILS(shmget(key, PAGE, IPC_CREAT | IPC_EXCL | 0600), EEXIST);
    FAILS(shmget(key, 2 * PAGE + 1, 0600), EINVAL);

    int id = shmget(key, 0, 0);
    char *memory = attach(id, NULL, 0);
    CHECK(facts_of(id).shm_perm.__key == key && shmctl(id, IPC_RMID, NULL) == 0);
    FAILS(shmget(key, 0, 0), ENOENT);
    CHECK(is_numbered(memory, 2, 1) && facts_of(id).shm_perm.mode == (SHM_DEST | 0600));
    CHECK(shmdt(memory) == 0 && !is_mapped(memory));
    FAILS(shmat(id, NULL, 0), EINVAL);
}

CASE(every_mapping_shows_the_same_pages)
{
    int id = new_segment(PAGE + 1, 0600);
    char *first = attach(id, NULL, 0), *second = attach(id, NULL, SHM_RDONLY);

    CHECK(is_filled(first, 2 * PAGE, 0));
    ENDS_WITH(0, CHECK(facts_of(id).shm_nattch == 6); number_pages(first, 2));
    CHECK(msync(first, 2 * PAGE, MS_SYNC) == 0 && is_numbered(second, 2, 1));
    CHECK(touch(second, true) == SIGSEGV);
    FAILS(mprotect(second, PAGE, READ_WRITE), EACCES);
    FAILS(mremap(first, PAGE, 2 * PAGE, 0), ENOMEM);

    struct shmid_ds found = facts_of(id);
    CHECK(found.shm_nattch == 3 && found.shm_segsz == PAGE + 1 && found.shm_cpid == getpid());
    CHECK(is_now(found.shm_atime) && is_now(found.shm_ctime) && found.shm_perm.cuid == geteuid());
}

CASE(a_removed_segment_goes_with_its_last_mapping)
{
    for (unsigned round = 0; round < 200; round++) {
        int id = shmget(IPC_PRIVATE, PAGE, 0600);

        ENDS_WITH(0, poke(attach(id, NULL, 0), 1); CHECK(shmctl(id, IPC_RMID, NULL) == 0));
        FAILS(shmat(id, NULL, 0), EINVAL);
    }
}

CASE(an_address_must_be_free_unless_it_is_to_be_replaced)
{
    int id = new_segment(PAGE, 0600);
    char *taken = number_pages(map_pages(1), 1), *free = free_pages(1);

    FAILS(shmat(id, free + 1, 0), EINVAL);
    FAILS(shmat(id, taken, 0), EINVAL);
    FAILS(shmat(id, NULL, SHM_REMAP), EINVAL);
    CHECK(attach(id, free + 1, SHM_RND) == free && attach(id, taken, SHM_REMAP) == taken);
    CHECK(peek(taken) == 0);
}

CASE(detaching_takes_all_that_is_left_of_one_mapping)
{
    int id = new_segment(3 * PAGE, 0600);
    char *memory = free_pages(6), *other = attach(id, memory + 3 * PAGE, 0);

    attach(id, memory, 0);
    CHECK(mmap(memory + PAGE, PAGE, PROT_READ, SHARED_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED);
    FAILS(shmdt(memory + 1), EINVAL);
    FAILS(shmdt(memory + PAGE), EINVAL);
    CHECK(shmdt(memory) == 0 && !is_mapped(memory) && !is_mapped(memory + 2 * PAGE));
    CHECK(is_mapped(memory + PAGE) && is_mapped(other) && is_now(facts_of(id).shm_dtime));
    FAILS(shmdt(memory), EINVAL);
}

CASE(permissions_bind_all_but_root)
{
    int id = new_segment(PAGE, 0604);
    struct shmid_ds wanted = facts_of(id);

    if (geteuid() != 0)
        return;
    ENDS_WITH(0, {
        CHECK(setgid(SOME_USER) == 0 && setuid(SOME_USER) == 0);
        attach(id, NULL, SHM_RDONLY);
        FAILS(shmat(id, NULL, 0), EACCES);
        FAILS(shmat(id, NULL, SHM_RDONLY | SHM_EXEC), EACCES);
        FAILS(shmctl(id, IPC_SET, &wanted), EPERM);
        FAILS(shmctl(id, IPC_RMID, NULL), EPERM);
    });
    wanted.shm_perm.uid = SOME_USER;
    wanted.shm_perm.mode = 0200;
    CHECK(shmctl(id, IPC_SET, &wanted) == 0 && setuid(SOME_USER) == 0);
    FAILS(shmctl(id, IPC_STAT, &wanted), EACCES);
    wanted.shm_perm.mode = 0600;
    CHECK(shmctl(id, IPC_SET, &wanted) == 0 && peek(attach(id, NULL, 0)) == 0);
}

CASE(bad_arguments_are_refused)
{
    FAILS(shmget(IPC_PRIVATE, 0, 0600), EINVAL);
    FAILS(shmat(-1, NULL, 0), EINVAL);
    FAILS(shmctl(-1, IPC_RMID, NULL), EINVAL);
}

/* Linux allows more. They are all left to the audit at power-off. */
ON_REQUEST(segments_can_run_out)
{
    require_faultline();
    for (unsigned i = 0; i < 128; i++)
        poke(attach(shmget(IPC_PRIVATE, PAGE, 0600), NULL, 0), 1);
    FAILS(shmget(IPC_PRIVATE, PAGE, 0600), ENOSPC);
}
