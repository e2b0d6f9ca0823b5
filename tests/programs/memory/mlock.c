/* The clauses and errors of mlock(2). Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

static bool stays(char *page)
{
    crowd_out();
    return is_resident(page) && is_locked(page);
}

static char *page_of(void *address)
{
    return (char *)((uintptr_t)address & -PAGE);
}

CASE(each_page_that_the_range_touches_is_locked)
{
    const int kinds[] = {ANONYMOUS, SHARED_ANONYMOUS, MAP_PRIVATE, MAP_SHARED};

    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++) {
        char *memory = map(4, kinds[i], scratch_file(4 * PAGE).both, 0);

        poke(memory + PAGE, 9);
        CHECK(mlock2(memory + 2 * PAGE - 1, 2, 0) == 0 && mlock(memory, 0) == 0);
        CHECK(stays(memory + PAGE) && is_resident(memory + 2 * PAGE) && peek(memory + PAGE) == 9);
        CHECK(!is_locked(memory) && !is_locked(memory + 3 * PAGE));
        poke(memory + 2 * PAGE, 8);
        CHECK(munlock(memory + 3 * PAGE - 1, 1) == 0);
        CHECK(!is_locked(memory + 2 * PAGE) && is_locked(memory + PAGE));
        crowd_out();
        CHECK(peek(memory + 2 * PAGE) == 8);
    }
}

CASE(a_locked_page_of_a_file_is_still_the_files)
{
    struct scratch file = scratch_file(PAGE);
    char *locked = map(1, MAP_SHARED, file.both, 0), *other = map(1, MAP_SHARED, file.both, 0);

    poke(other, 7);
    CHECK(mlock(locked, PAGE) == 0 && peek(locked) == 7);
    poke(other, 8);
    CHECK(pwrite(file.writer, "x", 1, 1) == 1 && peek(locked) == 8 && peek(locked + 1) == 'x');
    poke(locked, 9);
    CHECK(munmap(locked, PAGE) == 0 && peek(other) == 9 && munmap(other, PAGE) == 0);
    crowd_out();
    CHECK(byte_in_file(file.reader, 0) == 9);
}

CASE(a_locked_page_that_cannot_be_written_follows_its_file)
{
    struct scratch file = scratch_file(4 * PAGE);
    char *memory = map(4, MAP_PRIVATE, file.reader, 0), *other = map(4, MAP_SHARED, file.both, 0);

    poke(memory, 9);
    CHECK(mprotect(memory, 4 * PAGE, PROT_READ) == 0 && peek(memory + PAGE) == 2);
    CHECK(mlock(memory, 3 * PAGE) == 0 && mlock2(memory + 3 * PAGE, PAGE, MLOCK_ONFAULT) == 0);
    CHECK(peek(memory + 3 * PAGE) == 4);
    crowd_out();
    for (unsigned i = 0; i < 4; i++) {
        CHECK(i == 0 || is_resident(other + i * PAGE));
        CHECK(pwrite(file.writer, "x", 1, i * PAGE) == 1);
        CHECK(peek(memory + i * PAGE) == (i ? 'x' : 9));
    }
    ENDS_WITH(0, CHECK(peek(memory + PAGE) == 'x'));
    CHECK(mprotect(memory, 2 * PAGE, READ_WRITE) == 0);
    poke(memory + PAGE, 8);
    CHECK(stays(memory + PAGE) && peek(other + PAGE) == 'x' && munlock(memory, 4 * PAGE) == 0);
    poke(other + 2 * PAGE, 7);
    CHECK(peek(memory + PAGE) == 8 && peek(memory + 2 * PAGE) == 7);
}

CASE(a_locked_page_of_the_program_is_resident_in_another_mapping)
{
    int file = open(OWN_PROGRAM, O_RDONLY);
    char *locked = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE | MAP_LOCKED, file, 0);

    CHECK(stays(locked) && is_resident(map(1, MAP_PRIVATE, file, 0)));
    CHECK(mprotect(locked, PAGE, READ_WRITE) == 0);
    poke(locked, 'x');
    CHECK(stays(locked) && peek(map(1, MAP_PRIVATE, file, 0)) == '\177');
}

CASE(a_locked_page_that_can_be_written_is_a_copy_of_one_that_was_read_in)
{
    int file = scratch_file(0).both;

    CHECK(ftruncate(file, PAGE) == 0);

    char *locked = map(1, MAP_PRIVATE, file, 0), *other = map(1, MAP_PRIVATE, file, 0);
    CHECK(!is_resident(other) && mlock(locked, PAGE) == 0 && is_resident(other));
    CHECK(pwrite(file, "x", 1, 0) == 1 && peek(locked) == 0 && peek(other) == 'x');
}

CASE(onfault_locks_a_page_when_it_is_touched)
{
    char *memory = map_pages(2);

    CHECK(mlock2(memory, 2 * PAGE, MLOCK_ONFAULT) == 0 && !is_resident(memory));
    poke(memory, 1);
    CHECK(stays(memory) && !is_resident(memory + PAGE));
}

CASE(mlockall_locks_what_is_mapped_now)
{
    static char data;
    char *before = map_pages(1), on_stack = 0;

    CHECK(mlockall(MCL_CURRENT) == 0);
    CHECK(stays(before) && stays(page_of(&data)) && stays(page_of(&on_stack)));
    CHECK(stays(page_of((void *)stays)) && !is_locked(map_pages(1)));
    CHECK(munlockall() == 0 && !is_locked(before) && !is_locked(page_of(&data)));
}

CASE(mlockall_locks_what_will_be_mapped)
{
    char *before = map_pages(1);

    CHECK(mlockall(MCL_FUTURE) == 0 && !is_locked(before) && stays(map_pages(1)));
    CHECK(stays(page_of((char *)sbrk(2 * PAGE) + PAGE)));
    CHECK(mlockall(MCL_CURRENT) == 0 && !is_locked(map_pages(1)));
    CHECK(mlockall(MCL_FUTURE) == 0 && munlockall() == 0 && !is_locked(map_pages(1)));
}

CASE(mlockall_can_wait_for_faults)
{
    char *before = map_pages(1);

    CHECK(mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0);

    char *after = map_pages(1);
    CHECK(!is_resident(before) && !is_resident(after));
    poke(before, 1);
    poke(after, 1);
    CHECK(stays(before) && stays(after));
}

CASE(future_mappings_can_reach_the_limit)
{
    CHECK(mlockall(MCL_FUTURE) == 0);
    limit_locked_pages(4);
    FAILS(mmap(NULL, 5 * PAGE, READ_WRITE, ANONYMOUS, -1, 0), EAGAIN);
    FAILS(sbrk(6 * PAGE), ENOMEM);
    map_pages(4);
}

static void use_a_deep_stack(void)
{
    char deep[1 << 20];

    poke(deep, 1);
}

CASE(a_locked_stack_cannot_grow_past_the_limit)
{
    void (*volatile call)(void) = use_a_deep_stack;

    ENDS_WITH(0, CHECK(mlockall(MCL_CURRENT) == 0); call());
    ENDS_WITH(SIGSEGV, CHECK(mlockall(MCL_CURRENT) == 0); limit_locked_pages(4); call());
}

CASE(bad_arguments_are_refused)
{
    char *memory = map_pages(1);

    errno = 0; /* on a 64-bit Linux the sum does not overflow */
    CHECK(mlock(memory, -2 * PAGE) < 0 && (errno == EINVAL || errno == ENOMEM));
    FAILS(syscall(SYS_mlock2, memory, PAGE, 2), EINVAL);
    FAILS(mlockall(0), EINVAL);
    FAILS(mlockall(MCL_ONFAULT), EINVAL);
    FAILS(mlockall(MCL_CURRENT | 8), EINVAL);
}

CASE(each_page_must_be_mapped_and_within_reach)
{
    char *memory = map_pages(3);

    CHECK(munmap(memory, PAGE) == 0);
    FAILS(mlock(memory, 2 * PAGE), ENOMEM);
    FAILS(munlock(memory, 2 * PAGE), ENOMEM);
    CHECK(!is_locked(memory + PAGE) && mprotect(memory + PAGE, PAGE, PROT_NONE) == 0);
    FAILS(mlock(memory + PAGE, PAGE), ENOMEM);
    FAILS(mlock(map(2, MAP_SHARED, scratch_file(PAGE).both, 0), 2 * PAGE), ENOMEM);
}

CASE(the_limit_counts_each_page_once)
{
    char *memory = map_pages(5);

    limit_locked_pages(4);
    CHECK(mlock(memory, 3 * PAGE) == 0 && mlock(memory + PAGE, 3 * PAGE) == 0);
    FAILS(mlock(memory, 5 * PAGE), ENOMEM);
    FAILS(mlockall(MCL_CURRENT), ENOMEM);
    CHECK(is_locked(memory) && !is_locked(memory + 4 * PAGE));
}

CASE(a_limit_of_zero_binds_all_but_root)
{
    char *memory = map_pages(1);

    set_limit(RLIMIT_MEMLOCK, 0);
    CHECK(geteuid() != 0 || mlock(memory, PAGE) == 0);
    limit_locked_pages(0);
    FAILS(mlock(memory, PAGE), EPERM);
    FAILS(mlock(free_pages(1), PAGE), EPERM);
    FAILS(mlockall(MCL_FUTURE), EPERM);
    CHECK(munlock(memory, PAGE) == 0 && munlockall() == 0);
}

CASE(root_can_lock_more_than_the_usual_limit)
{
    CHECK(geteuid() != 0 || mlock(map_pages(12 * MIB / PAGE), 12 * MIB) == 0);
}

ON_REQUEST(nothing_is_locked)
{
    CHECK(!is_locked(page_of((void *)stays)) && !is_locked(map_pages(1)));
}

CASE(fork_and_exec_pass_on_no_lock)
{
    char *private = number_pages(map_pages(1), 1), *shared = map(1, SHARED_ANONYMOUS, -1, 0);

    CHECK(mlockall(MCL_CURRENT | MCL_FUTURE) == 0);
    ENDS_WITH(0, nothing_is_locked(); CHECK(!is_locked(shared) && peek(private) == 1);
              poke(private, 9); poke(shared, 9));
    CHECK(stays(private) && stays(shared) && peek(private) == 1 && peek(shared) == 9);
    execl(OWN_PROGRAM, "mlock", "nothing_is_locked", NULL);
    CHECK(false);
}

CASE(locks_do_not_stack)
{
    char *memory = map_pages(1);

    CHECK(mlock(memory, PAGE) == 0 && mlock(memory, PAGE) == 0 && mlockall(MCL_CURRENT) == 0);
    CHECK(munlock(memory, PAGE) == 0 && !is_locked(memory) && munlock(memory, PAGE) == 0);
}

CASE(a_shared_page_stays_while_any_mapping_locks_it)
{
    int file = scratch_file(PAGE).both;
    char *first = map(1, MAP_SHARED, file, 0), *second = map(1, MAP_SHARED, file, 0);

    CHECK(mlock(first, PAGE) == 0 && mlock(second, PAGE) == 0 && munlock(first, PAGE) == 0);
    ENDS_WITH(0, CHECK(mlock(second, PAGE) == 0 && munlockall() == 0));
    CHECK(stays(second) && is_resident(first));
}
