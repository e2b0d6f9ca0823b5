/*
 * A reservation is a range of addresses that a program maps with PROT_NONE, to use parts of it
 * later. Its size must cost nothing. Every case holds on Linux too.
 */
#include "tests/programs/memory/mappings.h"

#define RESERVED    (2000 * MIB)
#define RESERVATION (ANONYMOUS | MAP_NORESERVE)

static char *reserve(size_t size)
{
    char *memory = mmap(NULL, size, PROT_NONE, RESERVATION, -1, 0);

    CHECK(memory != MAP_FAILED);
    return memory;
}

static void use_every_call(char *memory)
{
    CHECK(mprotect(memory, RESERVED, READ_WRITE) == 0);
    CHECK(madvise(memory, RESERVED, MADV_DONTNEED) == 0);
    CHECK(madvise(memory, RESERVED, MADV_FREE) == 0);
    CHECK(madvise(memory, RESERVED, MADV_NOHUGEPAGE) == 0 || errno == EINVAL);
    CHECK(msync(memory, RESERVED, MS_SYNC) == 0 && munlock(memory, RESERVED) == 0);
    CHECK(mmap(memory, RESERVED, PROT_NONE, RESERVATION | MAP_FIXED | MAP_POPULATE, -1, 0) ==
          memory);
}

/* Not the major ones, which the code itself causes when frames are few. */
static long faults(void)
{
    struct rusage usage;

    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_minflt;
}

/* The kernel's work does not show on the clocks. A step for each page would outlast the timeout. */
CASE(it_takes_no_frames_and_little_time)
{
    long before = faults();

    for (unsigned round = 0; round < 2000; round++) {
        char *memory = reserve(RESERVED);

        use_every_call(memory);
        CHECK(munmap(memory, RESERVED) == 0);
    }
    CHECK(faults() - before < 40);
}

/* A table for each 4 MiB, in all of these processes at once, would take 200 MiB. */
CASE(it_takes_no_tables_even_in_a_child)
{
    char *memory = reserve(RESERVED);

    for (unsigned generation = 0; generation < 100; generation++) {
        pid_t child = must_fork();

        if (child)
            exit(status_of(child) != 0);
        use_every_call(memory);
    }
}

CASE(only_the_parts_that_were_used_are_resident)
{
    static unsigned char answers[RESERVED / PAGE];
    char *memory = reserve(RESERVED), *part = memory + RESERVED / 2;

    CHECK(mmap(part, 2 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED | MAP_LOCKED, -1, 0) == part);
    CHECK(mincore(memory, RESERVED, answers) == 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(answers); i++)
        CHECK(answers[i] == (i - RESERVED / 2 / PAGE < 2));
    CHECK(touch(part - 1, false) == SIGSEGV && touch(part + 2 * PAGE, false) == SIGSEGV);
}

/* As the C library makes them for threads. */
CASE(a_thousand_stacks_with_guards_cost_only_what_is_touched)
{
    long before = faults();

    for (unsigned i = 0; i < 1000; i++) {
        char *stack = reserve(2 * MIB);

        CHECK(mprotect(stack + PAGE, 2 * MIB - PAGE, READ_WRITE) == 0);
        poke(stack + 2 * MIB - 1, 1);
        CHECK(madvise(stack, 2 * MIB - 4 * PAGE, MADV_DONTNEED) == 0);
    }
    CHECK(faults() - before < 1100);
}
