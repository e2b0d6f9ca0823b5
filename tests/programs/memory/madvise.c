/* The clauses and errors of madvise(2). Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

CASE(dontneed_drops_private_stores_and_keeps_shared_ones)
{
    int file = scratch_file(PAGE).both;
    char *pages[] = {map_pages(1), map(1, MAP_PRIVATE, file, 0), map(1, SHARED_ANONYMOUS, -1, 0)};
    const char expected[] = {0, 1, 9};

    for (unsigned i = 0; i < 6; i++) {
        poke(pages[i % 3], 9);
        if (i >= 3)
            crowd_out();
        CHECK(madvise(pages[i % 3], PAGE, MADV_DONTNEED) == 0);
        CHECK(i % 3 || !is_resident(pages[0]));
        CHECK(peek(pages[i % 3]) == expected[i % 3]);
    }
    CHECK(mlock(pages[0], PAGE) == 0);
    FAILS(madvise(pages[0], PAGE, MADV_DONTNEED), EINVAL);
}

CASE(remove_makes_a_hole_in_shared_memory)
{
    char *memory = number_pages(map(3, SHARED_ANONYMOUS, -1, 0), 3);

    ENDS_WITH(0, CHECK(madvise(memory + PAGE, PAGE, MADV_REMOVE) == 0));
    CHECK(peek(memory) == 1 && is_filled(memory + PAGE, PAGE, 0) && peek(memory + 2 * PAGE) == 3);
    FAILS(madvise(map_pages(1), PAGE, MADV_REMOVE), EINVAL);
}

CASE(advice_on_the_order_of_use_changes_no_byte)
{
    char *memory = number_pages(map_pages(2), 2);

    for (int advice = MADV_NORMAL; advice <= MADV_WILLNEED; advice++)
        CHECK(madvise(memory, 2 * PAGE, advice) == 0 && is_numbered(memory, 2, 1));
}

CASE(cold_and_pageout_change_no_byte)
{
    const int kinds[] = {ANONYMOUS, SHARED_ANONYMOUS, MAP_PRIVATE, MAP_SHARED};

    for (unsigned i = 0; i < 2 * ARRAY_LENGTH(kinds); i++) {
        char *memory = number_pages(map(3, kinds[i / 2], scratch_file(3 * PAGE).both, 0), 2);
        int advice = i % 2 ? MADV_COLD : MADV_PAGEOUT;

        poke(memory, 9);
        ENDS_WITH(0, CHECK(madvise(memory, 3 * PAGE, advice) == 0 && peek(memory) == 9));
        CHECK(madvise(memory, 3 * PAGE, advice) == 0);
        crowd_out();
        CHECK(peek(memory) == 9 && is_numbered(memory + PAGE, 1, 2));
    }
}

CASE(cold_and_pageout_need_a_range_that_is_mapped_and_not_locked)
{
    for (int advice = MADV_COLD; advice <= MADV_PAGEOUT; advice++) {
        char *memory = number_pages(map_pages(3), 3);

        CHECK(mprotect(memory, PAGE, PROT_NONE) == 0 && madvise(memory, PAGE, advice) == 0);
        FAILS(madvise(memory + 1, PAGE, advice), EINVAL);
        CHECK(munmap(memory + PAGE, PAGE) == 0);
        FAILS(madvise(memory, 3 * PAGE, advice), ENOMEM);
        CHECK(mlock(memory + 2 * PAGE, PAGE) == 0);
        FAILS(madvise(memory + 2 * PAGE, PAGE, advice), EINVAL);
        CHECK(madvise(memory + 2 * PAGE, PAGE, MADV_WILLNEED) == 0);
    }
}

CASE(dontneed_locked_drops_pages_and_keeps_their_lock)
{
    char *private = number_pages(map(2, ANONYMOUS | MAP_LOCKED, -1, 0), 2);
    char *shared = number_pages(map(1, SHARED_ANONYMOUS | MAP_LOCKED, -1, 0), 1);

    FAILS(madvise(private, PAGE, MADV_FREE), EINVAL);
    FAILS(madvise(shared, PAGE, MADV_REMOVE), EINVAL);
    CHECK(madvise(private, PAGE, MADV_DONTNEED_LOCKED) == 0 && !is_resident(private));
    CHECK(madvise(shared, PAGE, MADV_DONTNEED_LOCKED) == 0 && peek(shared) == 1);
    CHECK(peek(private) == 0 && peek(private + PAGE) == 2);
    poke(private, 9);
    crowd_out();
    CHECK(is_locked(private) && is_resident(private) && is_resident(shared));
}

CASE(free_is_for_private_memory_with_no_file)
{
    static _Alignas(PAGE) char zeroed[2 * PAGE];

    CHECK(madvise(zeroed + PAGE, PAGE, MADV_FREE) == 0);
    FAILS(madvise(map(1, SHARED_ANONYMOUS, -1, 0), PAGE, MADV_FREE), EINVAL);
    FAILS(madvise(map(1, MAP_PRIVATE, scratch_file(PAGE).both, 0), PAGE, MADV_FREE), EINVAL);
}

CASE(remove_needs_a_file_that_was_opened_for_writing)
{
    struct scratch file = scratch_file(2 * PAGE);
    char *readable = mmap(NULL, 4 * PAGE, PROT_READ, MAP_SHARED, file.both, 0);

    FAILS(madvise(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file.reader, 0), PAGE, MADV_REMOVE),
          EACCES);
    FAILS(madvise(map(1, MAP_PRIVATE, file.both, 0), PAGE, MADV_REMOVE), EACCES);
    CHECK(madvise(readable + PAGE, 3 * PAGE, MADV_REMOVE) == 0);
    CHECK(peek(readable) == 1 && byte_in_file(file.reader, PAGE) == 0);
    CHECK(facts(file.both).st_size == 2 * PAGE);
}

CASE(advice_is_followed_on_both_sides_of_a_hole)
{
    char *memory = number_pages(map_pages(3), 3);

    CHECK(munmap(memory + PAGE, PAGE) == 0);
    FAILS(madvise(memory, 3 * PAGE, MADV_DONTNEED), ENOMEM);
    CHECK(peek(memory) == 0 && peek(memory + 2 * PAGE) == 0);
}

CASE(advice_that_a_kernel_may_lack_is_followed_or_refused)
{
    const int kinds[] = {MADV_HUGEPAGE, MADV_NOHUGEPAGE, MADV_MERGEABLE, MADV_UNMERGEABLE};
    char *memory = number_pages(map_pages(1), 1);

    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++)
        CHECK(madvise(memory, PAGE, kinds[i]) == 0 || errno == EINVAL);
    CHECK(madvise(memory, PAGE, MADV_DONTDUMP) == 0 && madvise(memory, PAGE, MADV_DODUMP) == 0);
    CHECK(is_numbered(memory, 1, 1));
}

CASE(bad_arguments_are_refused)
{
    char *memory = map_pages(1);

    FAILS(madvise(memory + 1, 1, MADV_NORMAL), EINVAL);
    FAILS(madvise(memory, PAGE, 999), EINVAL);
    FAILS(madvise(memory, 0, 5), EINVAL);
    FAILS(madvise(free_pages(1), PAGE, MADV_DONTNEED), ENOMEM);
    errno = 0; /* on a 64-bit Linux the sum does not overflow */
    CHECK(madvise(memory, -PAGE, MADV_NORMAL) < 0 && (errno == EINVAL || errno == ENOMEM));
    CHECK(madvise(LAST_PAGE, 0, MADV_NORMAL) == 0);
}

CASE(dontfork_keeps_a_range_from_the_child)
{
    const int kinds[] = {ANONYMOUS, SHARED_ANONYMOUS, MAP_PRIVATE, ANONYMOUS | MAP_LOCKED};

    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++) {
        char *memory = number_pages(map(3, kinds[i], scratch_file(3 * PAGE).both, 0), 3);

        CHECK(madvise(memory + PAGE, 1, MADV_DONTFORK) == 0);
        ENDS_WITH(0, CHECK(!is_mapped(memory + PAGE) && is_numbered(memory, 1, 1) &&
                           is_numbered(memory + 2 * PAGE, 1, 3)));
        CHECK(is_numbered(memory, 3, 1) && madvise(memory, 3 * PAGE, MADV_DOFORK) == 0);
        ENDS_WITH(0, CHECK(is_numbered(memory, 3, 1)));
    }
}

CASE(wipeonfork_gives_each_descendant_zeros)
{
    char *memory = number_pages(map_pages(3), 3), *wiped = memory + PAGE;

    crowd_out();
    CHECK(madvise(wiped, 2 * PAGE, MADV_WIPEONFORK) == 0 && mlock(wiped + PAGE, PAGE) == 0);
    ENDS_WITH(0, {
        CHECK(is_numbered(memory, 1, 1) && is_filled(wiped, 2 * PAGE, 0));
        poke(wiped, 9);
        ENDS_WITH(0, CHECK(peek(wiped) == 0));
    });
    CHECK(is_numbered(memory, 3, 1) && madvise(wiped, PAGE, MADV_KEEPONFORK) == 0);
    ENDS_WITH(0, CHECK(is_numbered(memory, 2, 1) && peek(wiped + PAGE) == 0));
    FAILS(madvise(map(1, SHARED_ANONYMOUS, -1, 0), PAGE, MADV_WIPEONFORK), EINVAL);
    FAILS(madvise(map(1, MAP_PRIVATE, scratch_file(PAGE).both, 0), PAGE, MADV_WIPEONFORK), EINVAL);
}

CASE(advice_for_fork_moves_with_its_mapping_and_ends_with_it)
{
    char *from = map_pages(1), *to = map_pages(1);

    CHECK(madvise(from, PAGE, MADV_DONTFORK) == 0);
    CHECK(mremap(from, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) == to);
    ENDS_WITH(0, CHECK(!is_mapped(to)));
    CHECK(mmap(to, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == to);
    ENDS_WITH(0, CHECK(is_mapped(to)));
}
