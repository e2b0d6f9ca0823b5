/* Each allocation fails in turn, in the operations of a process that has one thread. */
#include <sys/file.h>

#include "tests/programs/stress/fail_alloc.h"

static bool try_faults(void)
{
    char *fresh = map_pages(3 * TABLE_SPAN / PAGE);

    poke(fresh, 1);
    CHECK(read(open("/dev/zero", O_RDONLY), fresh + TABLE_SPAN, 1) == 1);
    CHECK(mlockall(MCL_FUTURE) == 0);
    poke(map_pages(1), 1);
    return true;
}

static bool try_mappings(void)
{
    char *spare = memory + 3 * TABLE_SPAN;

    for (unsigned i = 0; i < 1000; i += 2)
        if (!is_success(i % 4 ? munmap(spare + i * PAGE, PAGE)
                              : mprotect(spare + i * PAGE, PAGE, 0)))
            return false;
    return is_success(mlock(spare + PAGE, PAGE)) && is_success(mlock(memory, 3 * PAGE));
}

static bool try_pipe(void)
{
    int ends[2];

    return is_success(pipe(ends));
}

static bool was_mapped(void *address)
{
    return is_success(address == MAP_FAILED ? -1 : 0);
}

/* The pages move to addresses that have no table yet, and then back. */
static bool try_remapping(void)
{
    char *far = memory - 8 * TABLE_SPAN;
    const int flags = MREMAP_MAYMOVE | MREMAP_FIXED;

    if (!was_mapped(mremap(memory, 20 * PAGE, 30 * PAGE, flags, far)))
        return false;
    CHECK(configure("fail-alloc=0") == 0);
    CHECK(mremap(far, 30 * PAGE, 20 * PAGE, flags, memory) == memory);
    return true;
}

/* A frame's second mapping needs a record. */
static bool try_shared_memory(void)
{
    char *page = mmap(NULL, PAGE, READ_WRITE, SHARED_ANONYMOUS, -1, 0), *again;

    return was_mapped(page) && is_success(madvise(page, PAGE, MADV_POPULATE_WRITE)) &&
           was_mapped(again = mremap(page, 0, PAGE, MREMAP_MAYMOVE)) &&
           is_success(madvise(again, PAGE, MADV_POPULATE_WRITE)) && is_success(mlock(page, PAGE));
}

static bool file_call(long result)
{
    return result < 0 && (errno == ENOSPC || errno == ENOLCK) ? false : is_success(result);
}

static bool try_names(void)
{
    char name[32], other[40];

    snprintf(name, sizeof(name), "/tmp/%d", getpid());
    snprintf(other, sizeof(other), "%s-other", name);
    return file_call(creat(name, 0666)) && file_call(link(name, other)) &&
           file_call(rename(other, "/tmp/last")) && file_call(symlink(name, other)) &&
           file_call(unlink(other)) && file_call(mkdir(other, 0777)) && file_call(unlink(name)) &&
           file_call(mkfifo(name, 0666)) && file_call(open(name, O_RDWR));
}

/* The second lock splits the first. */
static bool try_a_files_contents(void)
{
    int file = memfd_create("contents", 0);
    struct flock whole = {.l_type = F_WRLCK}, middle = {F_RDLCK, SEEK_SET, 5, 5, 0};

    return file_call(file) && file_call(pwrite(file, "x", 1, 2000 * PAGE)) &&
           file_call(fallocate(file, 0, 5000 * PAGE, 1)) && file_call(ftruncate(file, 100)) &&
           file_call(fcntl(file, F_SETLK, &whole)) && file_call(fcntl(file, F_SETLK, &middle)) &&
           file_call(flock(file, LOCK_EX));
}

static bool try_another_policy(void)
{
    /* The runs with hints add up the counters, so they must not be reset. */
    return configure(gives_hints ? "policy=arc frames=40" : "policy=arc frames=40 reset") == 0;
}

/* These need a module, more regions, and a list of cold pages. */
static bool try_hints(void)
{
    CHECK(madvise(memory, 20 * PAGE, MADV_PAGEOUT) == 0);
    if (configure("read-ahead=sequential") < 0)
        return false;
    for (unsigned i = 0; i < 200; i += 2)
        if (!is_success(madvise(memory + i * PAGE, PAGE, MADV_SEQUENTIAL)))
            return false;
    return is_success(madvise(memory + 2 * TABLE_SPAN, 20 * PAGE, MADV_COLD)) &&
           is_success(madvise(memory, TABLE_SPAN, MADV_WILLNEED));
}

CASE(in_fork)
{
    fail_each_allocation(try_fork, NOBODY);
}

CASE(in_exec)
{
    fail_each_allocation(try_exec, ANOTHER);
}

CASE(in_a_fault)
{
    fail_each_allocation(try_faults, ITSELF);
}

CASE(in_a_fault_beside_a_larger_process)
{
    fail_each_allocation(try_faults, ANOTHER);
}

CASE(in_changing_mappings)
{
    fail_each_allocation(try_mappings, NOBODY);
}

CASE(in_mremap)
{
    fail_each_allocation(try_remapping, NOBODY);
}

CASE(in_sharing_memory)
{
    fail_each_allocation(try_shared_memory, NOBODY);
}

CASE(in_naming_files)
{
    fail_each_allocation(try_names, NOBODY);
}

CASE(in_changing_a_file)
{
    fail_each_allocation(try_a_files_contents, NOBODY);
}

CASE(in_pipe)
{
    fail_each_allocation(try_pipe, NOBODY);
}

CASE(in_changing_the_policy)
{
    fail_each_allocation(try_another_policy, NOBODY);
}

ON_REQUEST(in_giving_hints)
{
    fail_each_allocation(try_hints, NOBODY);
}
