/* Under --zero-page, untouched memory is read through one shared page. */
#include "tests/programs/memory/counts.h"

static char *read_pages(unsigned pages)
{
    begin("");

    char *memory = map_pages(pages);
    for (unsigned i = 0; i < pages; i++)
        CHECK(peek(memory + i * PAGE) == 0);
    CHECK(counted("faults") == 0 && counted("soft_faults") == pages);
    return memory;
}

/* If a store had reached the shared page, fresh memory would show it. */
static void check_zeros(void)
{
    CHECK(is_filled(map_pages(1), PAGE, 0));
}

CASE(sparse_reads_take_no_frame)
{
    char *memory = read_pages(2000);

    CHECK(is_filled(memory, 100 * PAGE, 0) && resident_pages(memory, 2000) == 2000);
    CHECK(counted("soft_faults") == 2000 && counted("evictions") == 0);
}

CASE(a_write_after_a_read_gets_a_frame_of_its_own)
{
    char *memory = read_pages(2);

    poke(memory, 9);
    CHECK(counted("zero_fills") == 1 && counted("faults") == 1 && peek(memory + PAGE) == 0);
    crowd_out();
    CHECK(peek(memory) == 9 && is_filled(memory + 1, 2 * PAGE - 1, 0));
}

CASE(a_childs_write_is_its_own)
{
    char *memory = read_pages(2);

    ENDS_WITH(0, {
        poke(memory, 9);
        CHECK(peek(memory) == 9 && peek(memory + PAGE) == 0);
    });
    CHECK(is_filled(memory, 2 * PAGE, 0) && counted("faults") == 1);
}

CASE(protection_holds_for_it)
{
    char *memory = read_pages(1);

    CHECK(mprotect(memory, PAGE, PROT_NONE) == 0 && touch(memory, false) == SIGSEGV);
    FAILS(write(scratch_file(0).both, memory, 1), EFAULT);
    CHECK(mprotect(memory, PAGE, PROT_READ) == 0 && peek(memory) == 0);
    CHECK(touch(memory, true) == SIGSEGV && counted("faults") == 0);
    CHECK(mprotect(memory, PAGE, READ_WRITE) == 0);
    poke(memory, 9);
    check_zeros();
}

CASE(it_moves_with_its_mapping)
{
    char *old = read_pages(2);
    char *moved = mremap(old, 2 * PAGE, 3 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_pages(3));

    CHECK(touch(old, false) == SIGSEGV && is_filled(moved, 3 * PAGE, 0));
    CHECK(counted("soft_faults") == 3 && counted("faults") == 0);
    poke(moved, 9);
    check_zeros();
}

CASE(a_locked_page_is_a_real_one)
{
    char *memory = read_pages(2);

    CHECK(mlock(memory, PAGE) == 0 && mlock2(memory + PAGE, PAGE, MLOCK_ONFAULT) == 0);
    CHECK(is_numbered(number_pages(memory, 2), 2, 1) && counted("faults") == 0);
    crowd_out();
    CHECK(resident_pages(memory, 2) == 2 && is_numbered(memory, 2, 1));
    check_zeros();
}

CASE(advice_takes_it_away_and_brings_it_back)
{
    char *memory = read_pages(3);

    poke(memory, 9);
    advise(memory, 3, MADV_COLD);
    advise(memory, 3, MADV_PAGEOUT);
    CHECK(counted("evictions") == 1 && peek(memory) == 9);
    advise(memory, 2, MADV_DONTNEED);
    CHECK(resident_pages(memory, 2) == 0);
    advise(memory, 3, MADV_POPULATE_READ);
    CHECK(resident_pages(memory, 3) == 3 && is_filled(memory, 3 * PAGE, 0));
    CHECK(counted("zero_fills") == 1 && counted("soft_faults") == 5);
    advise(memory, 3, MADV_POPULATE_WRITE);
    CHECK(counted("zero_fills") == 4);
}

CASE(the_kernel_does_not_write_to_it)
{
    char *memory = read_pages(2);

    CHECK(pread(scratch_file(PAGE).both, memory + PAGE - 2, 4, 0) == 4);
    CHECK(is_filled(memory + PAGE - 2, 4, 1) && is_filled(memory, PAGE - 2, 0));
    check_zeros();
}

CASE(shared_memory_does_not_use_it)
{
    begin("");

    char *memory = map(1, SHARED_ANONYMOUS, -1, 0);
    CHECK(peek(memory) == 0 && counted("zero_fills") == 1);
    ENDS_WITH(0, poke(memory, 9));
    CHECK(peek(memory) == 9);
}

static char *words;

static void wait_on_a_zero(void)
{
    CHECK(futex(words, FUTEX_WAIT, 0, NULL, NULL, 0) == 0);
}

CASE(each_futex_on_it_is_its_own)
{
    words = read_pages(2);

    struct thread *waiter = start(wait_on_a_zero);
    CHECK(usleep(1000) == 0 && futex(words + PAGE, FUTEX_WAKE, 1, NULL, NULL, 0) == 0);
    poke(words, 1);
    CHECK(futex(words, FUTEX_WAKE, 1, NULL, NULL, 0) == 1);
    join(waiter);
    CHECK(futex(words, FUTEX_WAKE_OP, 1, NULL, words + PAGE, FUTEX_OP(FUTEX_OP_SET, 9, 0, 0)) == 0);
    CHECK(peek(words + PAGE) == 9);
    check_zeros();
}

static unsigned number_after(const char *path, const char *label)
{
    static char text[PAGE];

    CHECK(read(open(path, O_RDONLY), memset(text, 0, PAGE), PAGE - 1) > 0 && strstr(text, label));
    return atoi(strstr(text, label) + strlen(label));
}

/* As on Linux. */
CASE(it_is_present_in_proc_but_takes_no_room)
{
    char *memory = read_pages(500);
    unsigned resident = number_after("/proc/self/statm", " ");
    uint64_t entries[2];

    CHECK(number_after("/proc/self/smaps_rollup", "Rss:") == resident * PAGE / 1024);
    CHECK(pread(open("/proc/self/pagemap", O_RDONLY), entries, sizeof(entries),
                (uintptr_t)memory / PAGE * sizeof(*entries)) == sizeof(entries));
    CHECK(entries[0] == entries[1] && entries[0] >> 55 == 1 << 8);
    CHECK(munmap(memory, 500 * PAGE) == 0 && number_after("/proc/self/statm", " ") == resident);
}
