/* The clauses and errors of msync(2) and mincore(2). Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

CASE(each_set_of_flags_leaves_the_file_up_to_date)
{
    const int flags[] = {0, MS_ASYNC, MS_SYNC, MS_ASYNC | MS_INVALIDATE, MS_SYNC | MS_INVALIDATE};
    struct scratch file = scratch_file(PAGE);
    char *memory = map(1, MAP_SHARED, file.both, 0), *other = map(1, MAP_SHARED, file.both, 0);

    for (int i = 0; i < (int)ARRAY_LENGTH(flags); i++) {
        poke(memory, 10 + i);
        CHECK(msync(memory, 1, flags[i]) == 0);
        CHECK(byte_in_file(file.reader, 0) == 10 + i && peek(other) == 10 + i);
    }
}

CASE(a_store_moves_the_files_times)
{
    int file = scratch_file(PAGE).both;
    struct stat before, after;

    CHECK(fstat(file, &before) == 0 && usleep(20000) == 0);

    char *memory = map(1, MAP_SHARED, file, 0);
    peek(memory);
    ENDS_WITH(0, memory = map(1, MAP_SHARED, file, 0); poke(memory, 9);
              msync(memory, PAGE, MS_SYNC));
    CHECK(fstat(file, &after) == 0);
    CHECK(memcmp(&before.st_mtim, &after.st_mtim, sizeof(struct timespec)) != 0);
    CHECK(memcmp(&before.st_ctim, &after.st_ctim, sizeof(struct timespec)) != 0);
}

/* POSIX asks for this. Linux does it on a disk, but not for files that are kept in RAM. */
ON_REQUEST(a_store_past_the_end_is_gone_after_msync)
{
    int file = scratch_file(100).both;
    char *memory = map(1, MAP_SHARED, file, 0);

    poke(memory + 101, 9);
    CHECK(msync(memory, 100, MS_SYNC) == 0 && munmap(memory, PAGE) == 0);
    CHECK(peek(map(1, MAP_SHARED, file, 0) + 101) == 0);
}

CASE(a_range_may_cover_several_mappings_but_no_hole)
{
    struct scratch first = scratch_file(PAGE), second = scratch_file(PAGE);
    char *memory = map_pages(5);

    CHECK(mmap(memory, PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, first.both, 0) == memory);
    CHECK(mmap(memory + PAGE, PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, second.both, 0) ==
          memory + PAGE);
    CHECK(munmap(memory + 3 * PAGE, PAGE) == 0);
    poke(memory, 8);
    poke(memory + PAGE, 9);
    CHECK(msync(memory, 3 * PAGE, MS_SYNC) == 0);
    CHECK(byte_in_file(first.reader, 0) == 8 && byte_in_file(second.reader, 0) == 9);
    FAILS(msync(memory, 3 * PAGE + 1, MS_SYNC), ENOMEM);
    FAILS(msync(memory, 5 * PAGE, MS_ASYNC), ENOMEM);
    FAILS(msync(memory + 3 * PAGE, 2 * PAGE, MS_SYNC), ENOMEM);
    FAILS(msync(LAST_PAGE, PAGE, MS_SYNC), ENOMEM);
    CHECK(msync(memory + 3 * PAGE, 0, MS_SYNC) == 0);
}

CASE(a_locked_page_cannot_be_invalidated)
{
    char *memory = map(2, MAP_SHARED, scratch_file(2 * PAGE).both, 0);

    CHECK(mlock(memory + PAGE, PAGE) == 0);
    FAILS(msync(memory, 2 * PAGE, MS_SYNC | MS_INVALIDATE), EBUSY);
    CHECK(msync(memory, 2 * PAGE, MS_SYNC) == 0 && msync(memory, PAGE, MS_INVALIDATE) == 0);
}

CASE(bad_arguments_are_refused)
{
    char *memory = map_pages(1);

    FAILS(msync(memory + 1, 1, MS_SYNC), EINVAL);
    FAILS(msync(memory, PAGE, 8), EINVAL);
    FAILS(msync(memory, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
    FAILS(mincore(memory + 1, 1, (unsigned char *)memory), EINVAL);
    FAILS(mincore(free_pages(1), PAGE, (unsigned char *)memory), ENOMEM);
    FAILS(mincore(memory, PAGE, (unsigned char *)LAST_PAGE), EFAULT);
}

CASE(mincore_answers_for_each_page_of_several_mappings)
{
    static unsigned char answers[2500];
    char *memory = map_pages(2500);
    int file = scratch_file(PAGE).both;

    madvise(memory, 2500 * PAGE, MADV_NOHUGEPAGE);
    CHECK(mmap(memory + 1024 * PAGE, PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, file, 0) !=
          MAP_FAILED);
    CHECK(mlock(map(1, MAP_SHARED, file, 0), PAGE) == 0);
    CHECK(mlock(memory + 1023 * PAGE, PAGE) == 0 && mlock(memory + 2498 * PAGE, PAGE) == 0);
    CHECK(mincore(memory, 2499 * PAGE, memset(answers, 7, sizeof(answers))) == 0);
    for (unsigned i = 0; i < 2499; i++)
        CHECK(answers[i] == (i == 1023 || i == 1024 || i == 2498));
    CHECK(answers[2499] == 7);
}
