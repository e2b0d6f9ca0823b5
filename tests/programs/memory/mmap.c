/* The clauses and errors of mmap(2), in the manual's order. Every case holds on Linux too. */
#include "tests/programs/memory/mappings.h"

#define UNKNOWN_FLAG 0x200

static long raw_mmap(void *address, size_t size, int flags, int file, unsigned long first_page)
{
    return syscall(SYS_mmap2, address, size, PROT_READ, flags, file, first_page);
}

CASE(the_kernel_chooses_a_free_page)
{
    char *first = mmap(NULL, 1, READ_WRITE, ANONYMOUS, -1, 0), *second = map_pages(1);

    CHECK(first && (uintptr_t)first % PAGE == 0 && second != first);
    CHECK(touch(first + PAGE - 1, true) == 0);
}

CASE(a_hint_is_taken_if_it_is_free)
{
    char *hint = free_pages(5) + PAGE;

    CHECK(mmap(hint + 7, PAGE, READ_WRITE, ANONYMOUS, -1, 0) == hint);
    poke(hint, 5);

    char *other = mmap(hint, PAGE, READ_WRITE, ANONYMOUS, -1, 0);
    CHECK(other != MAP_FAILED && other != hint && peek(hint) == 5);
    other = mmap(LAST_PAGE, PAGE, READ_WRITE, ANONYMOUS, -1, 0);
    CHECK(other != MAP_FAILED && touch(other, true) == 0);
}

CASE(a_file_is_mapped_from_its_offset_and_may_be_closed)
{
    struct scratch file = scratch_file(4 * PAGE);
    char *shared = map(2, MAP_SHARED, file.both, 1), *private = map(2, MAP_PRIVATE, file.reader, 2);

    CHECK(lseek(file.reader, 0, SEEK_CUR) == 0);
    CHECK(close(file.both) == 0 && close(file.reader) == 0 && close(file.writer) == 0);
    crowd_out();
    CHECK(is_numbered(shared, 2, 2) && is_numbered(private, 2, 3));
}

CASE(the_old_call_takes_its_arguments_from_memory)
{
    long words[6] = {0, PAGE, PROT_READ, MAP_PRIVATE, scratch_file(2 * PAGE).reader, PAGE};

    CHECK(peek((char *)syscall(SYS_mmap, words)) == 2);
    words[5] = 1;
    FAILS(syscall(SYS_mmap, words), EINVAL);
    FAILS(syscall(SYS_mmap, NULL), EFAULT);
}

CASE(each_protection_holds_for_each_kind_of_mapping)
{
    const int kinds[] = {ANONYMOUS, SHARED_ANONYMOUS, MAP_PRIVATE, MAP_SHARED};
    int file = scratch_file(PAGE).both;

    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++) {
        char *none = mmap(NULL, PAGE, PROT_NONE, kinds[i], file, 0);
        char *readable = mmap(NULL, PAGE, PROT_READ, kinds[i], file, 0);
        char *writable = mmap(NULL, PAGE, PROT_WRITE, kinds[i], file, 0);

        CHECK(touch(none, false) == SIGSEGV && noted.si_code == SEGV_ACCERR);
        CHECK(touch(readable, false) == 0 && touch(readable + 9, true) == SIGSEGV);
        CHECK(noted.si_code == SEGV_ACCERR && noted.si_addr == readable + 9);
        poke(writable, 7);
        CHECK(peek(writable) == 7);
    }
}

CASE(code_in_a_mapping_can_run)
{
    static const char returns_42[] = {0xb8, 42, 0, 0, 0, 0xc3};
    char *code = mmap(NULL, PAGE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);

    memcpy(code, returns_42, sizeof(returns_42));
    crowd_out();
    CHECK(((int (*)(void))code)() == 42);
}

CASE(shared_stores_reach_the_file_and_every_mapping)
{
    struct scratch file = scratch_file(2 * PAGE);
    char *first = map(2, MAP_SHARED, file.both, 0);
    char *second = map(1, MAP_SHARED_VALIDATE, file.both, 1);

    for (int round = 10; round < 13; round++, crowd_out()) {
        ENDS_WITH(0, poke(first + PAGE, round));
        CHECK(peek(second) == round && byte_in_file(file.reader, PAGE) == round);
        CHECK(pwrite(file.writer, &round, 1, PAGE + 1) == 1 && peek(first + PAGE + 1) == round);
    }
}

CASE(two_processes_write_different_words_of_one_cold_page)
{
    char *pages[] = {map(1, SHARED_ANONYMOUS, -1, 0),
                     map(1, MAP_SHARED, scratch_file(PAGE).both, 0)};
    int ready[2];

    CHECK(pipe(ready) == 0);
    for (unsigned i = 0; i < 4; i++) {
        char *page = pages[i % 2], byte = 10 + i;

        crowd_out();

        pid_t child = must_fork();
        poke(page + (child ? 0 : 8), byte);
        if (child == 0)
            _exit(read(ready[0], &byte, 1) != 1 || peek(page) != byte);
        while (peek(page + 8) != byte && waitpid(child, NULL, WNOHANG) == 0 && handled++ < 2000)
            usleep(1000);
        CHECK(write(ready[1], &byte, 1) == 1 && status_of(child) == 0);
        CHECK(peek(page) == byte && peek(page + 8) == byte);
    }
}

CASE(write_can_copy_from_a_cold_mapping_of_the_page_that_it_writes)
{
    struct scratch file = scratch_file(2 * PAGE);
    char *memory = map(2, MAP_SHARED, file.both, 0);

    memcpy(memory, "words", 5);
    crowd_out();
    CHECK(pwrite(file.both, memory, 5, 100) == 5 && memcmp(memory + 100, "words", 5) == 0);
    crowd_out();
    CHECK(pwrite(file.both, memory + PAGE, 5, 0) == 5 && is_filled(memory, 5, 2));
    crowd_out();
    CHECK(pread(file.both, memory + 200, 5, 100) == 5 && memcmp(memory + 200, "words", 5) == 0);
}

CASE(only_shared_validate_refuses_unknown_flags)
{
    int file = scratch_file(PAGE).both;

    CHECK(peek(map(1, MAP_SHARED | UNKNOWN_FLAG, file, 0)) == 1);
    FAILS(raw_mmap(NULL, PAGE, MAP_SHARED_VALIDATE | UNKNOWN_FLAG, file, 0), EOPNOTSUPP);
    FAILS(raw_mmap(NULL, PAGE, MAP_SHARED_VALIDATE | MAP_SYNC, file, 0), EOPNOTSUPP);
}

CASE(private_stores_reach_nobody)
{
    struct scratch file = scratch_file(PAGE);
    char *private = map(1, MAP_PRIVATE, file.reader, 0), *other = map(1, MAP_PRIVATE, file.both, 0);

    CHECK(peek(private) == 1 && peek(other) == 1);
    poke(private, 9);
    ENDS_WITH(0, CHECK(peek(private) == 9); poke(private, 8); poke(other, 8));
    CHECK(msync(private, PAGE, MS_SYNC) == 0);
    crowd_out();
    CHECK(peek(private) == 9 && peek(other) == 1 && byte_in_file(file.reader, 0) == 1);
}

/* The manual leaves this open, and programs count on what Linux does. */
CASE(a_private_page_follows_the_file_until_it_is_written)
{
    struct scratch file = scratch_file(2 * PAGE);
    char *private = map(2, MAP_PRIVATE, file.reader, 0);

    CHECK(peek(private) == 1);
    poke(private + PAGE + 1, 9);
    CHECK(pwrite(file.writer, "x", 1, 0) == 1 && pwrite(file.writer, "x", 1, PAGE) == 1);
    CHECK(peek(private) == 'x' && peek(private + PAGE) == 2);
}

CASE(anonymous_memory_is_zeros_whatever_the_descriptor)
{
    int zero = open("/dev/zero", O_RDWR), file = scratch_file(PAGE).both;
    char *private[] = {map(2, ANONYMOUS, file, 0), map(2, MAP_PRIVATE, zero, 0)};
    char *shared[] = {map(2, SHARED_ANONYMOUS, 999, 0), map(2, MAP_SHARED, zero, 0)};

    for (unsigned i = 0; i < 2; i++) {
        ENDS_WITH(0, poke(private[i] + PAGE, 5); poke(shared[i] + PAGE, 5); crowd_out());
        CHECK(is_filled(private[i], 2 * PAGE, 0) && is_filled(shared[i], PAGE, 0));
        CHECK(peek(shared[i] + PAGE) == 5);
    }
    CHECK(peek(map(2, MAP_SHARED, zero, 0) + PAGE) == 0);
}

CASE(the_flags_that_linux_ignores_do_nothing)
{
    struct scratch file = scratch_file(PAGE);
    int ignored = MAP_DENYWRITE | MAP_EXECUTABLE | MAP_FILE | MAP_NORESERVE | MAP_STACK | 0x4000000;

    CHECK(peek(map(1, MAP_SHARED | ignored, file.both, 0)) == 1);
    CHECK(write(file.writer, "x", 1) == 1);
    CHECK(is_filled(map(1, ANONYMOUS | ignored, -1, 0), PAGE, 0));
}

CASE(a_fixed_mapping_takes_the_place_of_what_it_overlaps)
{
    struct scratch file = scratch_file(3 * PAGE);
    char *memory = map(3, MAP_SHARED, file.both, 0);

    poke(memory + PAGE, 9);
    CHECK(mmap(memory + PAGE, 1, READ_WRITE, MAP_PRIVATE | MAP_FIXED, file.both, 0) ==
          memory + PAGE);
    CHECK(peek(memory) == 1 && peek(memory + PAGE) == 1 && peek(memory + 2 * PAGE) == 3);
    CHECK(byte_in_file(file.both, PAGE) == 9);
    FAILS(raw_mmap(memory, PAGE, MAP_SHARED | MAP_FIXED, file.writer, 1), EACCES);
    CHECK(peek(memory) == 1);
}

CASE(noreplace_takes_only_a_free_range)
{
    char *memory = free_pages(3);

    CHECK(raw_mmap(memory + PAGE, PAGE, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) ==
          (long)(memory + PAGE));
    FAILS(raw_mmap(memory, PAGE + 1, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    FAILS(raw_mmap(memory, 3 * PAGE, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    CHECK(!is_mapped(memory));
}

CASE(a_mapping_can_grow_down_until_it_nears_another)
{
    char *bottom = free_pages(1000), *top = bottom + 999 * PAGE;

    CHECK(mmap(bottom, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == bottom);
    CHECK(mmap(top, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED | MAP_GROWSDOWN, -1, 0) == top);
    CHECK(!is_mapped(top - PAGE) && touch(top - 1, true) == 0 && is_mapped(top - PAGE));
    CHECK(touch(top - PAGE - 1, true) == 0 && touch(bottom + PAGE, true) == SIGSEGV);
    CHECK(mprotect(top, PAGE, PROT_READ | PROT_GROWSDOWN) == 0 && touch(top - 1, true) == SIGSEGV);
    FAILS(mprotect(bottom, PAGE, PROT_READ | PROT_GROWSDOWN), EINVAL);
    FAILS(raw_mmap(NULL, PAGE, MAP_PRIVATE | MAP_GROWSDOWN, scratch_file(PAGE).both, 0), EINVAL);
}

CASE(no_huge_pages_are_set_aside)
{
    FAILS(raw_mmap(NULL, 1 << 30, ANONYMOUS | MAP_HUGETLB, -1, 0), ENOMEM);
    FAILS(raw_mmap(NULL, PAGE, MAP_PRIVATE | MAP_HUGETLB, scratch_file(PAGE).both, 0), EINVAL);
}

CASE(a_locked_mapping_stays_in_memory)
{
    char *memory = map(3, ANONYMOUS | MAP_LOCKED, -1, 0);

    crowd_out();
    CHECK(is_resident(memory) && is_resident(memory + 2 * PAGE) && is_locked(memory));
    memory = map(2, MAP_SHARED | MAP_LOCKED, scratch_file(PAGE).both, 0);
    CHECK(peek(memory) == 1 && touch(memory + PAGE, false) == SIGBUS);
}

CASE(populate_brings_pages_in_unless_it_must_not_block)
{
    CHECK(!is_resident(map(1, ANONYMOUS, -1, 0)));
    CHECK(!is_resident(map(1, ANONYMOUS | MAP_POPULATE | MAP_NONBLOCK, -1, 0)));
    CHECK(is_resident(map(2, ANONYMOUS | MAP_POPULATE, -1, 0) + PAGE));
    CHECK(peek(map(3, MAP_SHARED | MAP_POPULATE, scratch_file(PAGE).both, 0)) == 1);
}

CASE(the_protection_must_agree_with_the_descriptor)
{
    struct scratch file = scratch_file(PAGE);
    char *shared = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file.reader, 0);
    char *private = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, file.reader, 0);

    FAILS(mmap(NULL, PAGE, PROT_WRITE, MAP_SHARED, file.writer, 0), EACCES);
    FAILS(mmap(NULL, PAGE, PROT_NONE, MAP_PRIVATE, file.writer, 0), EACCES);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, file.reader, 0), EACCES);
    FAILS(mprotect(shared, PAGE, READ_WRITE), EACCES);
    CHECK(mprotect(private, PAGE, READ_WRITE) == 0 && touch(shared, true) == SIGSEGV);
}

CASE(too_much_locked_memory_is_refused)
{
    limit_locked_pages(4);
    map(3, ANONYMOUS | MAP_LOCKED, -1, 0);
    FAILS(raw_mmap(NULL, 2 * PAGE, ANONYMOUS | MAP_LOCKED, -1, 0), EAGAIN);
    limit_locked_pages(0);
    FAILS(raw_mmap(NULL, PAGE, ANONYMOUS | MAP_LOCKED, -1, 0), EPERM);
}

CASE(the_descriptor_must_be_of_something_that_can_be_mapped)
{
    int ends[2], file = scratch_file(PAGE).both;

    CHECK(pipe(ends) == 0 && close(file) == 0);
    FAILS(raw_mmap(NULL, PAGE, MAP_SHARED, file, 0), EBADF);
    FAILS(raw_mmap(NULL, PAGE, MAP_PRIVATE, -1, 0), EBADF);
    FAILS(raw_mmap(NULL, PAGE, MAP_PRIVATE, open(OWN_PROGRAM, O_PATH), 0), EBADF);
    FAILS(raw_mmap(NULL, PAGE, MAP_SHARED, ends[0], 0), ENODEV);
    FAILS(raw_mmap(NULL, PAGE, MAP_PRIVATE, open("/", O_RDONLY), 0), ENODEV);
    FAILS(raw_mmap(NULL, PAGE, MAP_PRIVATE, open("/dev/null", O_RDONLY), 0), ENODEV);
}

CASE(bad_arguments_are_refused)
{
    int file = scratch_file(PAGE).both;

    FAILS(raw_mmap(NULL, 0, MAP_SHARED, file, 0), EINVAL);
    FAILS(raw_mmap(free_pages(2) + 1, PAGE, MAP_SHARED | MAP_FIXED, file, 0), EINVAL);
    FAILS(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 1), EINVAL);
    FAILS(raw_mmap(NULL, PAGE, 0, file, 0), EINVAL);
    FAILS(raw_mmap(NULL, PAGE, MAP_ANONYMOUS, -1, 0), EINVAL);
    FAILS(raw_mmap(NULL, PAGE, MAP_TYPE, file, 0), EINVAL);
}

CASE(addresses_can_run_out)
{
    unsigned count = 0;

    FAILS(raw_mmap(NULL, -1, ANONYMOUS, -1, 0), ENOMEM);
    FAILS(raw_mmap(LAST_PAGE, 2 * PAGE, ANONYMOUS | MAP_FIXED, -1, 0), ENOMEM);
    while (raw_mmap(NULL, 1 << 28, ANONYMOUS | MAP_NORESERVE, -1, 0) != -1)
        count++;
    CHECK(errno == ENOMEM && count >= 8 && count < 16);
}

CASE(regions_can_run_out)
{
    int file = scratch_file(PAGE).both;
    unsigned count = 0;

    while (raw_mmap(NULL, PAGE, MAP_SHARED, file, 0) != -1)
        count++;
    CHECK(errno == ENOMEM && count > 30000);
}

CASE(the_limit_on_data_counts_private_writable_mappings)
{
    set_limit(RLIMIT_DATA, 1000 * PAGE);
    FAILS(mmap(NULL, 1000 * PAGE, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
    map(1000, SHARED_ANONYMOUS, -1, 0);

    char *readable = mmap(NULL, 1000 * PAGE, PROT_READ, ANONYMOUS, -1, 0);
    CHECK(readable != MAP_FAILED && mprotect(readable, PAGE, READ_WRITE) == 0);
    FAILS(mprotect(readable, 1000 * PAGE, READ_WRITE), ENOMEM);
}

/* A 64-bit Linux has room for the sum, and maps it. */
CASE(what_a_fixed_mapping_replaces_makes_room_under_the_limits)
{
    const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
    char *memory = map_pages(1000);

    CHECK(munmap(memory, 20 * PAGE) == 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(limits); i++)
        ENDS_WITH(0, {
            char *inside = memory + 15 * PAGE;

            limit_growth(limits[i], 10);
            FAILS(mmap(memory, 1000 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), ENOMEM);
            CHECK(mmap(inside, 985 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == inside);
        });
}

CASE(the_number_of_the_last_page_cannot_overflow)
{
    long address = raw_mmap(NULL, 2 * PAGE, MAP_SHARED, scratch_file(PAGE).both, -1);

    CHECK(address == -1 ? errno == EOVERFLOW : touch((char *)address + PAGE, false) == SIGBUS);
}

CASE(a_seal_forbids_shared_stores)
{
    int file = memfd_create("sealed", MFD_ALLOW_SEALING);

    CHECK(write(file, "x", 1) == 1 && fcntl(file, F_ADD_SEALS, F_SEAL_WRITE) == 0);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, file, 0), EPERM);
    CHECK(peek(map(1, MAP_PRIVATE, file, 0)) == 'x');
}

CASE(a_seal_on_future_writes_spares_the_mappings_that_exist)
{
    int file = memfd_create("name", MFD_ALLOW_SEALING);

    CHECK(write(file, "abc", 3) == 3);

    char *before = map(1, MAP_SHARED, file, 0);
    CHECK(fcntl(file, F_ADD_SEALS, F_SEAL_FUTURE_WRITE) == 0);
    CHECK(fcntl(file, F_GET_SEALS) == F_SEAL_FUTURE_WRITE);
    FAILS(write(file, "d", 1), EPERM);
    FAILS(fallocate(file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, 1), EPERM);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, file, 0), EPERM);
    poke(map(1, MAP_PRIVATE, file, 0), 'p');

    char *after = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 0);
    FAILS(mprotect(after, PAGE, READ_WRITE), EACCES);
    CHECK(close(file) == 0);
    FAILS(madvise(before, PAGE, MADV_REMOVE), EPERM);
    poke(before, 'x');
    CHECK(strcmp(after, "xbc") == 0);
}

CASE(a_page_past_the_end_raises_sigbus_until_the_file_grows)
{
    struct scratch file = scratch_file(PAGE + 1);
    char *mappings[] = {map(3, MAP_SHARED, file.both, 0), map(3, MAP_PRIVATE, file.both, 0)};

    for (unsigned i = 0; i < 2; i++) {
        char *past = mappings[i] + 2 * PAGE;

        CHECK(touch(past - 1, true) == 0 && touch(past, false) == SIGBUS);
        CHECK(noted.si_code == BUS_ADRERR && noted.si_addr == past);
        FAILS(pwrite(file.both, past, 1, 0), EFAULT);
        ENDS_WITH(SIGBUS, poke(past, 1));
    }
    CHECK(pwrite(file.both, "x", 1, 2 * PAGE) == 1);
    CHECK(peek(mappings[0] + 2 * PAGE) == 'x' && peek(mappings[1] + 2 * PAGE) == 'x');
}

CASE(a_file_that_shrinks_takes_its_pages_with_it)
{
    struct scratch file = scratch_file(3 * PAGE);
    char *shared = map(3, MAP_SHARED, file.both, 0), *private = map(3, MAP_PRIVATE, file.both, 0);

    CHECK(touch(shared + PAGE, true) == 0 && touch(private + PAGE, true) == 0);
    CHECK(ftruncate(file.both, 10) == 0);
    CHECK(touch(shared + PAGE, false) == SIGBUS && touch(private + PAGE, false) == SIGBUS);
    CHECK(ftruncate(file.both, 3 * PAGE) == 0);
    CHECK(byte_in_file(file.both, 9) == 1 && byte_in_file(file.both, 10) == 0);
    CHECK(is_filled(shared + 10, 3 * PAGE - 10, 0) && is_filled(private + 10, 3 * PAGE - 10, 0));
}

CASE(the_last_page_ends_in_zeros_that_are_not_the_files)
{
    struct scratch file = scratch_file(100);
    char *memory = map(1, MAP_SHARED, file.both, 0);

    CHECK(is_filled(memory, 100, 1) && is_filled(memory + 100, PAGE - 100, 0));
    poke(memory + 200, 9);
    crowd_out();
    CHECK(facts(file.both).st_size == 100 && byte_in_file(file.both, 200) == -1);
}

CASE(a_buffer_that_runs_off_a_mapping_gives_a_short_count)
{
    struct scratch file = scratch_file(PAGE);
    char *end = map_pages(2) + PAGE;

    CHECK(munmap(end, PAGE) == 0);

    /* Linux on the i386 copies by words, and may stop a little before the end. */
    ssize_t count = read(file.reader, end - 100, 200);
    CHECK(count > 0 && count <= 100 && lseek(file.reader, 0, SEEK_CUR) == count);
    CHECK(is_filled(end - 100, count, 1));
    FAILS(read(file.reader, end, 1), EFAULT);
}

CASE(a_child_has_the_same_mappings_and_exec_ends_them)
{
    char *readable = mmap(NULL, PAGE, PROT_READ, SHARED_ANONYMOUS, -1, 0), address[20];

    ENDS_WITH(0, CHECK(touch(readable, false) == 0 && touch(readable, true) == SIGSEGV));
    CHECK(raw_mmap((void *)0x30000000, PAGE, SHARED_ANONYMOUS | MAP_FIXED, -1, 0) != -1);
    snprintf(address, sizeof(address), "%u", 0x30000000);
    ENDS_WITH(0, execl(OWN_PROGRAM, "mmap", "is_not_mapped", address, NULL); CHECK(false));
}

ON_REQUEST(is_not_mapped)
{
    CHECK(!is_mapped((char *)atol(program_words[2])));
}

CASE(mapping_a_file_counts_as_reading_it)
{
    int file = scratch_file(PAGE).both;
    struct stat status;

    CHECK(futimens(file, (struct timespec[]){{1, 0}, {.tv_nsec = UTIME_OMIT}}) == 0);
    peek(map(1, MAP_SHARED, file, 0));
    CHECK(fstat(file, &status) == 0 && (status.st_atim.tv_sec != 1 || status.st_atim.tv_nsec));
}
