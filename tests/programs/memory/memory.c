/* Mappings, protection and copy-on-write. Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

static char initialised[3 * PAGE] = {1, [2 * PAGE] = 2};

static char *numbered_pages(unsigned count)
{
    return number_pages(map_pages(count), count);
}

CASE(any_part_of_a_region_can_be_unmapped)
{
    for (unsigned first = 0; first < 3; first++) {
        char *memory = numbered_pages(4);

        CHECK(munmap(memory + first * PAGE, PAGE + 1) == 0);
        for (unsigned i = 0; i < 4; i++)
            ENDS_WITH(i - first < 2 ? SIGSEGV : 0, CHECK(peek(memory + i * PAGE) == (char)(1 + i)));
    }
}

CASE(protection_outlasts_swap_and_keeps_the_data)
{
    char *memory = numbered_pages(4);

    CHECK(mprotect(memory + PAGE, PAGE, PROT_NONE) == 0);
    CHECK(mprotect(memory + 2 * PAGE, PAGE, PROT_READ) == 0);
    for (unsigned round = 0; round < 2; round++, crowd_out()) {
        ENDS_WITH(SIGSEGV, peek(memory + PAGE));
        ENDS_WITH(SIGSEGV, CHECK(peek(memory + 2 * PAGE) == 3); poke(memory + 2 * PAGE, 0));
        ENDS_WITH(0, poke(memory, 0); poke(memory + 3 * PAGE, 0));
    }
    CHECK(mprotect(memory, 4 * PAGE, READ_WRITE) == 0);
    CHECK(is_numbered(memory, 4, 1));
}

CASE(a_change_of_mapping_reaches_the_tlb)
{
    char *memory = map_pages(1);

    ENDS_WITH(SIGSEGV, poke(memory, 1); mprotect(memory, PAGE, PROT_READ); poke(memory, 2));
    ENDS_WITH(SIGSEGV, poke(memory, 1); munmap(memory, PAGE); peek(memory));
}

CASE(a_fixed_mapping_replaces_the_middle)
{
    char *memory = numbered_pages(3);

    crowd_out();
    CHECK(mmap(memory + PAGE, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == memory + PAGE);
    CHECK(memory[PAGE - 1] == 1 && is_filled(memory + PAGE, PAGE, 0) && memory[2 * PAGE] == 3);
}

CASE(a_file_mapping_is_private_and_ends_in_zeros)
{
    int file = open(OWN_PROGRAM, O_RDONLY);
    off_t size = lseek(file, 0, SEEK_END);
    char *memory = mmap(NULL, size, READ_WRITE, MAP_PRIVATE, file, 0), page[PAGE];

    CHECK(memory != MAP_FAILED && close(file) == 0);
    CHECK(is_filled(memory + size, -size % PAGE, 0));
    memory[0] = 'x';
    CHECK(munmap(memory + PAGE, PAGE) == 0);
    crowd_out();
    file = open(OWN_PROGRAM, O_RDONLY);
    CHECK(pread(file, page, PAGE, 2 * PAGE) == PAGE && memcmp(page, memory + 2 * PAGE, PAGE) == 0);
    CHECK(pread(file, page, 1, 0) == 1 && page[0] == '\177' && memory[0] == 'x');
}

CASE(written_data_of_the_program_is_not_read_from_its_file_again)
{
    poke(initialised, 7);
    crowd_out();
    CHECK(peek(initialised) == 7 && peek(initialised + 2 * PAGE) == 2);
}

CASE(the_heap_shrinks_and_grows_back_as_zeros)
{
    char *start = sbrk(-(uintptr_t)sbrk(0) % PAGE);

    start += -(uintptr_t)start % PAGE;
    CHECK(brk(start + 40 * PAGE) == 0);
    memset(start, 0xff, 40 * PAGE);
    CHECK(brk(start + PAGE) == 0 && brk(start + 40 * PAGE) == 0);
    CHECK(is_filled(start, PAGE, -1) && is_filled(start + PAGE, 39 * PAGE, 0));
}

CASE(the_stack_grows_in_a_call_and_in_a_system_call)
{
    char deep[2 << 20];

    CHECK(read(open("/dev/zero", O_RDONLY), deep, PAGE) == PAGE);
    poke(deep + sizeof(deep) / 2, 1);
    CHECK(is_filled(deep, PAGE, 0));
}

CASE(a_childs_writes_are_its_own_after_every_fork)
{
    char *memory = numbered_pages(2);

    for (unsigned round = 0; round < 4; round++) {
        if (round == 2)
            crowd_out();
        ENDS_WITH(0, ENDS_WITH(0, poke(memory, 8)); CHECK(peek(memory) == 1); poke(memory, 9));
        ENDS_WITH(0, mprotect(memory, PAGE, READ_WRITE); poke(memory, 9));
        CHECK(is_filled(memory, PAGE, 1));
    }
}

CASE(read_does_not_write_into_code_or_a_shared_page)
{
    int zero = open("/dev/zero", O_RDONLY);
    char *memory = numbered_pages(1);

    FAILS(read(zero, (void *)numbered_pages, 16), EFAULT);
    ENDS_WITH(0, peek(memory); CHECK(read(zero, memory, PAGE) == PAGE && peek(memory) == 0));
    CHECK(is_filled(memory, PAGE, 1));
}

CASE(what_the_kernel_wrote_outlasts_swap)
{
    char *memory = map_pages(1);

    peek(memory);
    CHECK(read(open(OWN_PROGRAM, O_RDONLY), memory, 4) == 4);
    crowd_out();
    CHECK(memcmp(memory, "\177ELF", 4) == 0);
}

CASE(a_buffer_can_be_larger_than_all_the_frames)
{
    int file = open(OWN_PROGRAM, O_RDONLY), ends[2];
    size_t size = 120 * PAGE, done = 0;
    char *first = map_pages(121) + 1, *second = map_pages(121) + 2;

    CHECK(read(file, first, size) == (ssize_t)size && pipe(ends) == 0);
    if (must_fork() == 0)
        _exit(write(ends[1], first, size) != (ssize_t)size);
    close(ends[1]);
    for (ssize_t step; (step = read(ends[0], second + done, size - done)) > 0;)
        done += step;
    CHECK(done == size &&
          memcmp(second, mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0), size) == 0);
}

CASE(a_fresh_page_holds_nothing_of_another_process)
{
    ENDS_WITH(0, numbered_pages(100));
    CHECK(is_filled(map_pages(100), 100 * PAGE, 0));
}

CASE(locking_keeps_the_data)
{
    char *memory = numbered_pages(3);

    crowd_out();
    CHECK(mlock(memory + PAGE + 5, 10) == 0);
    ENDS_WITH(0, CHECK(peek(memory + PAGE) == 2); poke(memory + PAGE, 9));
    CHECK(munlock(memory, 3 * PAGE) == 0);
    crowd_out();
    CHECK(is_numbered(memory, 3, 1));
}

CASE(bad_ranges_are_refused)
{
    char *memory = map_pages(2);

    FAILS(mmap(NULL, 0, READ_WRITE, ANONYMOUS, -1, 0), EINVAL);
    FAILS(mmap(NULL, -PAGE, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
    FAILS(mmap(memory + 1, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), EINVAL);
    FAILS(mmap(memory, PAGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED, 99, 0), EBADF);
    FAILS(munmap(memory + 1, PAGE), EINVAL);
    FAILS(munmap(memory, 0), EINVAL);
    FAILS(mprotect(memory + 1, PAGE, PROT_READ), EINVAL);
    CHECK(munmap(memory + PAGE, PAGE) == 0 && munmap(memory + PAGE, PAGE) == 0);
    poke(memory, 1);
}
