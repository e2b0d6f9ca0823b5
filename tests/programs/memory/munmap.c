/* The clauses and errors of munmap(2). Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

CASE(each_page_that_the_range_touches_is_unmapped)
{
    char *memory = number_pages(map_pages(4), 4);

    CHECK(munmap(memory + PAGE, PAGE + 1) == 0);
    CHECK(touch(memory + PAGE, false) == SIGSEGV && noted.si_code == SEGV_MAPERR);
    CHECK(touch(memory + 3 * PAGE - 1, false) == SIGSEGV);
    CHECK(is_numbered(memory, 1, 1) && is_numbered(memory + 3 * PAGE, 1, 4));
}

CASE(the_parts_of_a_split_mapping_keep_their_places_in_the_file)
{
    struct scratch file = scratch_file(5 * PAGE);
    char *memory = map(4, MAP_SHARED, file.both, 1);

    CHECK(munmap(memory + PAGE, PAGE) == 0 && is_numbered(memory + 2 * PAGE, 2, 4));
    poke(memory + 3 * PAGE, 9);
    CHECK(munmap(memory + 2 * PAGE, 2 * PAGE) == 0);
    CHECK(peek(memory) == 2 && byte_in_file(file.both, 4 * PAGE) == 9);
}

CASE(a_range_may_cover_holes_and_several_mappings)
{
    char *memory = map_pages(5);
    int file = scratch_file(PAGE).both;

    CHECK(munmap(memory + PAGE, PAGE) == 0 && munmap(memory + PAGE, PAGE) == 0);
    CHECK(mmap(memory + 3 * PAGE, PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, file, 0) != MAP_FAILED);
    CHECK(munmap(memory, 4 * PAGE) == 0);
    for (unsigned i = 0; i < 5; i++)
        CHECK(is_mapped(memory + i * PAGE) == (i == 4));
}

ON_REQUEST(nothing)
{
}

CASE(shared_stores_outlast_munmap_exec_and_exit)
{
    struct scratch file = scratch_file(4 * PAGE);
    char *memory = map(4, MAP_SHARED, file.both, 0);

    crowd_out(); /* so that the pages are clean, and only the stores can make them dirty */
    ENDS_WITH(0, poke(memory, 9));
    ENDS_WITH(0, poke(memory + PAGE, 9); execl(OWN_PROGRAM, "munmap", "nothing", NULL));
    ENDS_WITH(SIGKILL, poke(memory + 2 * PAGE, 9); raise(SIGKILL));
    crowd_out();
    poke(memory + 3 * PAGE, 9);
    CHECK(munmap(memory, 4 * PAGE) == 0);
    crowd_out();
    for (unsigned i = 0; i < 4; i++)
        CHECK(byte_in_file(file.reader, i * PAGE) == 9);
}

CASE(private_stores_are_thrown_away)
{
    struct scratch file = scratch_file(PAGE);
    char *memory = map(1, MAP_PRIVATE, file.both, 0);

    poke(memory, 9);
    crowd_out();
    CHECK(munmap(memory, PAGE) == 0 && byte_in_file(file.both, 0) == 1);
    CHECK(peek(mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, file.both, 0)) == 1);
}

CASE(unmapping_does_not_lengthen_a_file_that_has_shrunk)
{
    struct scratch file = scratch_file(3 * PAGE);
    char *memory = number_pages(map(3, MAP_SHARED, file.both, 0), 3);

    CHECK(ftruncate(file.both, PAGE + 5) == 0);
    poke(memory + PAGE, 9);
    CHECK(munmap(memory, 3 * PAGE) == 0);
    crowd_out();
    CHECK(facts(file.both).st_size == PAGE + 5 && byte_in_file(file.both, PAGE) == 9);
}

CASE(another_process_keeps_its_mapping)
{
    char *memory = number_pages(map(2, SHARED_ANONYMOUS, -1, 0), 2);

    ENDS_WITH(0, CHECK(munmap(memory, 2 * PAGE) == 0); crowd_out());
    CHECK(is_numbered(memory, 2, 1));
}

CASE(a_lock_goes_with_its_mapping)
{
    limit_locked_pages(2);
    for (unsigned i = 0; i < 3; i++) {
        char *memory = map_pages(2);

        CHECK(!is_locked(memory) && mlock(memory, 2 * PAGE) == 0 && munmap(memory, 2 * PAGE) == 0);
    }
}

CASE(a_bad_range_is_refused)
{
    char *memory = map_pages(2);

    FAILS(munmap(memory + 1, PAGE), EINVAL);
    FAILS(munmap(memory, 0), EINVAL);
    FAILS(munmap(memory, -PAGE), EINVAL);
    FAILS(munmap(LAST_PAGE, PAGE), EINVAL);
    CHECK(is_mapped(memory) && is_mapped(memory + PAGE));
}

CASE(at_the_limit_of_regions_none_can_be_split)
{
    char *middle = use_up_regions();

    FAILS(munmap(middle, PAGE), ENOMEM);
    FAILS(mlock(middle, PAGE), ENOMEM);
    CHECK(is_mapped(middle) && !is_locked(middle));
    CHECK(munmap(middle + PAGE, PAGE) == 0 && munmap(middle - PAGE, 2 * PAGE) == 0);
}
