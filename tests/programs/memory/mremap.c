/* The clauses and errors of mremap(2). Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

#define MOVE_TO (MREMAP_MAYMOVE | MREMAP_FIXED)

/* In pages. The C library would refuse some flags by itself. */
static char *remap(char *from, unsigned pages, unsigned new_pages, int flags, char *to)
{
    return (char *)syscall(SYS_mremap, from, pages * PAGE, new_pages * PAGE, flags, to);
}

static char *force_move(char *from, unsigned pages, unsigned new_pages)
{
    char *to = free_pages(new_pages);

    CHECK(remap(from, pages, new_pages, MOVE_TO, to) == to && !is_mapped(from));
    return to;
}

CASE(a_mapping_shrinks_and_grows_in_place)
{
    char *memory = number_pages(map_pages(4), 4);

    CHECK(mremap(memory, 4 * PAGE - 1, PAGE + 1, 0) == memory && !is_mapped(memory + 2 * PAGE));
    CHECK(remap(memory, 2, 2, 0, NULL) == memory);
    CHECK(remap(memory, 2, 4, MREMAP_MAYMOVE, NULL) == memory);
    CHECK(is_numbered(memory, 2, 1) && is_filled(memory + 2 * PAGE, 2 * PAGE, 0));
}

/* The kernel keeps the two as one region. */
CASE(the_first_of_two_adjacent_mappings_cannot_grow_in_place)
{
    char *first = free_pages(6), *second = first + 2 * PAGE;

    CHECK(mmap(first, 2 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == first);
    CHECK(mmap(second, 2 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == second);
    number_pages(first, 4);
    FAILS(remap(first, 2, 3, 0, NULL), ENOMEM);
    FAILS(remap(first, 2, 5, 0, NULL), ENOMEM);

    char *moved = remap(first, 2, 3, MREMAP_MAYMOVE, NULL);
    CHECK(moved != MAP_FAILED && moved != first && !is_mapped(first));
    CHECK(is_numbered(moved, 2, 1) && is_filled(moved + 2 * PAGE, PAGE, 0));
    CHECK(is_numbered(second, 2, 3));
}

CASE(a_shared_mapping_stays_shared)
{
    struct scratch file = scratch_file(4 * PAGE);
    char *memory = map(2, MAP_SHARED, file.both, 1), *anonymous = map(1, SHARED_ANONYMOUS, -1, 0);

    for (int round = 10; round < 12; round++, crowd_out()) {
        poke(memory + 1, round);
        memory = force_move(memory, 2, 3);
        poke(memory, round);
        poke(memory + 2 * PAGE, round);
        CHECK(byte_in_file(file.both, PAGE) == round && byte_in_file(file.both, 3 * PAGE) == round);
        CHECK(peek(memory + 1) == round && munmap(memory + 2 * PAGE, PAGE) == 0);
        ENDS_WITH(0, poke(force_move(anonymous, 1, 1), round));
        CHECK(peek(anonymous) == round);
    }
}

CASE(a_private_mapping_keeps_its_own_stores)
{
    struct scratch file = scratch_file(4 * PAGE);
    char *memory = map(3, MAP_PRIVATE, file.both, 0);

    poke(memory + PAGE, 9);
    memory = force_move(memory + PAGE, 2, 3);
    CHECK(peek(memory) == 9 && is_numbered(memory + PAGE, 2, 3));
    crowd_out();
    memory = force_move(memory, 3, 3);
    CHECK(peek(memory) == 9 && is_numbered(memory + PAGE, 2, 3));
    CHECK(byte_in_file(file.both, PAGE) == 2);
}

CASE(a_moved_page_is_still_copied_on_write)
{
    char *memory = number_pages(map_pages(2), 2);

    for (unsigned round = 0; round < 2; round++, crowd_out()) {
        ENDS_WITH(0, poke(force_move(memory, 2, 2), 9));
        CHECK(is_numbered(memory, 2, 1));
    }
}

CASE(the_protection_moves_too)
{
    char *memory = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, scratch_file(PAGE).reader, 0);

    memory = force_move(memory, 1, 2);
    CHECK(touch(memory, false) == 0 && touch(memory, true) == SIGSEGV);
    CHECK(touch(memory + PAGE, false) == SIGBUS);
    FAILS(mprotect(memory, PAGE, READ_WRITE), EACCES);
}

CASE(shared_anonymous_memory_does_not_grow_with_its_mapping)
{
    char *memory = force_move(map(1, SHARED_ANONYMOUS, -1, 0), 1, 2);

    CHECK(touch(memory, true) == 0 && touch(memory + PAGE, true) == SIGBUS);
}

CASE(an_old_size_of_zero_maps_shared_pages_again)
{
    char *memory = number_pages(map(3, SHARED_ANONYMOUS, -1, 0), 3), *to = free_pages(1);

    CHECK(remap(memory, 0, 1, MOVE_TO, to) == to);

    char *second = remap(memory + PAGE, 0, 2, MREMAP_MAYMOVE, NULL);
    CHECK(is_numbered(second, 2, 2) && is_numbered(to, 1, 1));
    poke(second, 9);
    CHECK(peek(memory + PAGE) == 9);
    FAILS(remap(map_pages(1), 0, 1, MREMAP_MAYMOVE, NULL), EINVAL);
    FAILS(remap(memory, 0, 1, 0, NULL), ENOMEM); /* where the manual says EINVAL */
}

CASE(a_fixed_move_unmaps_what_was_there)
{
    char *from = number_pages(map_pages(3), 3), *to = memset(map_pages(4), 9, 4 * PAGE);

    CHECK(remap(from, 3, 2, MOVE_TO, to + PAGE) == to + PAGE && is_numbered(to + PAGE, 2, 1));
    CHECK(peek(to) == 9 && peek(to + 3 * PAGE) == 9 && !is_mapped(from + 2 * PAGE));
    CHECK(remap(to + PAGE, 1, 2, MOVE_TO, to + 2 * PAGE) == to + 2 * PAGE);
    CHECK(peek(to + 2 * PAGE) == 1 && peek(to + 3 * PAGE) == 0);
}

CASE(dontunmap_leaves_fresh_pages_behind)
{
    char *from = number_pages(map_pages(2), 2);
    char *to = remap(from, 2, 2, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL);

    CHECK(to != MAP_FAILED && is_numbered(to, 2, 1) && is_filled(from, 2 * PAGE, 0));
}

CASE(dontunmap_takes_the_lock_along)
{
    limit_locked_pages(2);

    char *from = number_pages(map(2, ANONYMOUS | MAP_LOCKED, -1, 0), 2);
    char *to = remap(from, 2, 2, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL);
    CHECK(to != MAP_FAILED && is_locked(to) && !is_locked(from) && is_mapped(from));
    CHECK(is_numbered(to, 2, 1) && is_filled(from, 2 * PAGE, 0));
}

CASE(what_a_move_replaces_makes_room_under_the_limits)
{
    const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
    char *from = map_pages(1), *to = map_pages(1000);

    if (!is_release_6_1())
        return; /* a recent Linux looks at the limits first */
    for (unsigned i = 0; i < ARRAY_LENGTH(limits); i++)
        ENDS_WITH(0, {
            limit_growth(limits[i], 10);
            FAILS(remap(from, 1, 1000, MREMAP_MAYMOVE, NULL), ENOMEM);
            CHECK(remap(from, 1, 1000, MOVE_TO, to) == to);
        });
    limit_locked_pages(4);
    CHECK(mlock(from, PAGE) == 0 && mlock(to, 3 * PAGE) == 0);
    CHECK(remap(from, 1, 4, MOVE_TO, to) == to);
}

CASE(a_lock_moves_and_grows_within_its_limit)
{
    limit_locked_pages(3);

    char *memory = force_move(number_pages(map(2, ANONYMOUS | MAP_LOCKED, -1, 0), 2), 2, 3);
    crowd_out();
    CHECK(is_locked(memory + 2 * PAGE) && is_resident(memory + 2 * PAGE) && is_resident(memory));
    FAILS(remap(memory, 3, 4, MREMAP_MAYMOVE, NULL), EAGAIN);
    CHECK(is_numbered(memory, 2, 1));
    CHECK(remap(memory, 3, 1, 0, NULL) == memory && mlock(map_pages(2), 2 * PAGE) == 0);
}

CASE(the_old_range_must_be_one_mapping)
{
    char *memory = map_pages(4);

    CHECK(munmap(memory + 3 * PAGE, PAGE) == 0 && mprotect(memory, PAGE, PROT_READ) == 0);
    FAILS(remap(memory + 3 * PAGE, 1, 2, MREMAP_MAYMOVE, NULL), EFAULT);
    FAILS(remap(memory + 2 * PAGE, 2, 3, MREMAP_MAYMOVE, NULL), EFAULT);
    FAILS(remap(memory, 2, 3, MREMAP_MAYMOVE, NULL), EFAULT);
}

CASE(bad_arguments_are_refused)
{
    char *memory = number_pages(map_pages(3), 3), *to = free_pages(4);

    FAILS(remap(memory + 1, 1, 1, 0, NULL), EINVAL);
    FAILS(remap(memory, 1, 1, 8, NULL), EINVAL);
    FAILS(remap(memory, 1, 0, MREMAP_MAYMOVE, NULL), EINVAL);
    FAILS(remap(memory, 1, 1, MOVE_TO, to + 1), EINVAL);
    FAILS(remap(memory, 1, 2, MOVE_TO, LAST_PAGE), EINVAL);
    FAILS(remap(memory, 2, 2, MOVE_TO, memory + PAGE), EINVAL);
    FAILS(remap(memory + PAGE, 1, 2, MOVE_TO, memory), EINVAL);
    FAILS(remap(memory, 1, 1, MREMAP_FIXED, to), EINVAL);
    FAILS(remap(memory, 1, 1, MREMAP_DONTUNMAP, NULL), EINVAL);
    FAILS(remap(memory, 1, 2, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL), EINVAL);
    CHECK(is_numbered(memory, 3, 1));
}

CASE(a_mapping_that_cannot_grow_stays_as_it_was)
{
    char *memory = number_pages(map_pages(500), 1);

    set_limit(RLIMIT_AS, 0);
    FAILS(remap(memory, 500, 501, MREMAP_MAYMOVE, NULL), ENOMEM);
    FAILS(remap(memory, 500, 500, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL), ENOMEM);
    CHECK(is_numbered(memory, 1, 1) && is_mapped(memory + 499 * PAGE));
}

/* Prints nothing: the test looks at its faults. */
ON_REQUEST(grow_one_buffer)
{
    char *buffer = NULL;

    for (unsigned pages = 1; pages <= 1024; pages++) {
        CHECK((buffer = realloc(buffer, pages * PAGE))); /* NOLINT(bugprone-suspicious-*) */
        poke(buffer + (pages - 1) * PAGE, 1);
    }
    free(buffer);
}
