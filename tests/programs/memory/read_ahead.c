/* Which pages are read ahead, what hints do to that, and what happens at a page's first use. */
#include "tests/programs/memory/counts.h"

#define FIXED "read-ahead=fixed:pages=4"

static int swapped_file(size_t size)
{
    int file = scratch_file(size).both;

    crowd_out();
    configure("reset");
    return file;
}

static void read_file(int file, unsigned first, unsigned end)
{
    for (unsigned i = first; i < end; i++)
        CHECK(byte_in_file(file, i * PAGE) == (int)i + 1);
}

CASE(a_fault_brings_its_neighbours_in_one_request)
{
    begin(FIXED);

    char *memory = swapped_pages(20, ANONYMOUS);
    CHECK(peek(memory) == 1 && resident_pages(memory, 5) == 5 && resident_pages(memory, 20) == 5);
    CHECK(counted("disk_requests") == 1 && counted("pages_ahead_waiting") == 4);
    read_in_order(memory, 20);
    CHECK(counted("faults") == 4 && counted("swap_ins") == 4 && counted("soft_faults") == 0);
    CHECK(counted("pages_ahead") == 16 && counted("pages_ahead_used") == 16);
}

CASE(read_ahead_stays_inside_the_region)
{
    begin("read-ahead=fixed:pages=100000");

    char *memory = swapped_pages(10, ANONYMOUS);
    CHECK(mprotect(memory + 6 * PAGE, 4 * PAGE, PROT_READ) == 0 && peek(memory + PAGE) == 2);
    CHECK(resident_pages(memory + PAGE, 5) == 5 && resident_pages(memory, 10) == 5);
}

CASE(read_ahead_stays_inside_the_file_and_the_mapping)
{
    begin("read-ahead=fixed:pages=100000");

    int file = swapped_file(9 * PAGE + 1);
    CHECK(peek(map(3, MAP_PRIVATE, file, 0)) == 1 && counted("pages_ahead") == 2);

    char *tail = map(20, MAP_SHARED, file, 7);
    CHECK(peek(tail) == 8 && counted("pages_ahead") == 4);
    CHECK(touch(tail + 3 * PAGE, false) == SIGBUS);
    CHECK(byte_in_file(file, 3 * PAGE) == 4 && counted("pages_ahead") == 7);
}

CASE(at_most_half_of_the_frames_wait)
{
    begin("read-ahead=fixed:pages=100000");

    char *memory = swapped_pages(100, ANONYMOUS);
    CHECK(peek(memory) == 1 && counted("pages_ahead") == FRAMES / 2);
    advise(memory, 100, MADV_WILLNEED);
    CHECK(counted("pages_ahead_waiting") == FRAMES / 2 && is_numbered(memory, 100, 1));
}

CASE(random_reads_nothing_ahead_until_it_is_taken_back)
{
    begin(FIXED);

    char *memory = swapped_pages(20, ANONYMOUS);
    advise(memory, 10, MADV_RANDOM);
    read_in_order(memory, 3);
    CHECK(counted("faults") == 3 && counted("pages_ahead") == 0);
    CHECK(peek(memory + 10 * PAGE) == 11 && counted("pages_ahead") == 4);
    advise(memory, 10, MADV_NORMAL);
    CHECK(peek(memory + 3 * PAGE) == 4 && counted("pages_ahead") == 8);
}

CASE(sequential_leaves_one_fault_even_in_a_child)
{
    begin(FIXED);

    char *memory = swapped_pages(50, ANONYMOUS);
    advise(memory, 50, MADV_SEQUENTIAL);
    ENDS_WITH(0, read_in_order(memory, 50));
    CHECK(counted("swap_ins") == 1 && counted("pages_ahead_used") == 49);
}

CASE(willneed_reads_its_range_and_no_more)
{
    begin(FIXED);

    char *memory = swapped_pages(20, ANONYMOUS);
    advise(memory + 5 * PAGE, 10, MADV_WILLNEED);
    CHECK(resident_pages(memory + 5 * PAGE, 10) == 10 && resident_pages(memory, 20) == 10);
    CHECK(is_numbered(memory + 5 * PAGE, 10, 6) && counted("pages_ahead_used") == 10);
    CHECK(counted("faults") == 0 && counted("disk_requests") == 1);
    advise(map_pages(5), 5, MADV_WILLNEED);
    CHECK(counted("pages_ahead") == 10);
}

CASE(a_files_advice_governs_read_and_copies)
{
    begin(FIXED);

    int file = swapped_file(50 * PAGE);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_RANDOM) == 0);
    read_file(file, 0, 3);
    CHECK(copy_file_range(file, &(off64_t){3 * PAGE}, scratch_file(0).both, NULL, 1, 0) == 1);
    CHECK(counted("swap_ins") == 4 && counted("pages_ahead") == 0);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_NORMAL) == 0);
    read_file(file, 4, 14);
    CHECK(counted("swap_ins") == 6 && counted("pages_ahead_used") == 8);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_SEQUENTIAL) == 0);
    read_file(file, 14, 50);
    CHECK(counted("swap_ins") == 7);
}

CASE(a_files_pages_can_be_asked_for_and_dropped)
{
    begin(FIXED);

    int file = swapped_file(20 * PAGE);
    char *memory = map(20, MAP_SHARED, file, 0);
    CHECK(posix_fadvise(file, PAGE - 1, 2, POSIX_FADV_WILLNEED) == 0);
    CHECK(readahead(file, 15 * PAGE, 100 * PAGE) == 0 && resident_pages(memory, 20) == 7);
    read_file(file, 0, 2);
    CHECK(peek(memory + 15 * PAGE) == 16 && pwrite(file, "x", 1, 16 * PAGE) == 1);
    CHECK(counted("faults") == 0 && counted("pages_ahead_used") == 4);

    /* The page that is mapped stays, and so does the dirty one. */
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0 && resident_pages(memory, 20) == 2);
    CHECK(counted("pages_ahead_wasted") == 3);
    crowd_out();
    CHECK(byte_in_file(file, 16 * PAGE) == 'x');
}

CASE(with_no_module_no_hint_changes_a_count)
{
    begin("read-ahead=none");

    int file = swapped_file(10 * PAGE);
    char *memory = swapped_pages(10, ANONYMOUS);
    advise(memory, 5, MADV_SEQUENTIAL);
    advise(memory, 10, MADV_WILLNEED);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_SEQUENTIAL) == 0 && readahead(file, 0, PAGE) == 0);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_WILLNEED) == 0);
    read_in_order(memory, 10);
    read_file(file, 0, 10);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0);
    CHECK(counted("faults") == 20 && counted("pages_ahead") == 0 && counted("evictions") == 0);
}

static char *waiting_pages(const char *settings, int flags)
{
    begin(settings);

    char *memory = swapped_pages(4, flags);
    advise(memory, 4, MADV_WILLNEED);
    CHECK(counted("pages_ahead_waiting") == 4);
    return memory;
}

static void check_first_uses(char *memory)
{
    CHECK(counted("pages_ahead_used") == 0 && is_numbered(memory, 4, 1));
    CHECK(counted("pages_ahead_used") == 4 && counted("swap_ins") == 0);
}

CASE(a_first_use_is_seen_after_mprotect)
{
    char *memory = waiting_pages(FIXED, ANONYMOUS);

    CHECK(mprotect(memory, 4 * PAGE, PROT_NONE) == 0 && touch(memory, false) == SIGSEGV);
    CHECK(mprotect(memory, 4 * PAGE, PROT_READ) == 0 && touch(memory, false) == 0);
    CHECK(counted("pages_ahead_used") == 1 && counted("swap_ins") == 0);
}

CASE(a_first_use_is_seen_after_mremap)
{
    char *memory = waiting_pages(FIXED, ANONYMOUS);

    check_first_uses(
        mremap(memory, 4 * PAGE, 4 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_pages(4)));
}

CASE(a_first_use_is_seen_in_the_parent)
{
    char *memory = waiting_pages(FIXED, ANONYMOUS);

    ENDS_WITH(0, (void)0);
    check_first_uses(memory);
}

CASE(a_first_use_is_seen_in_the_child_and_counts_once)
{
    char *memory = waiting_pages(FIXED, SHARED_ANONYMOUS);

    ENDS_WITH(0, check_first_uses(memory));
    CHECK(is_numbered(memory, 4, 1) && counted("pages_ahead_used") == 4);
}

CASE(a_first_use_is_seen_after_a_fork_that_failed)
{
    char *memory = waiting_pages(FIXED, ANONYMOUS), setting[30];

    for (pid_t child = -1, failing = 1; child < 0; failing++) {
        snprintf(setting, sizeof(setting), "fail-alloc=%d", failing);
        configure(setting);
        if ((child = fork()) == 0)
            _exit(0);
        configure("fail-alloc=0");
        CHECK(child < 0 || status_of(child) == 0);
        check_first_uses(memory);
        advise(memory, 4, MADV_PAGEOUT);
        configure("reset");
        advise(memory, 4, MADV_WILLNEED);
    }
}

CASE(a_first_use_may_be_a_write_to_a_shared_page)
{
    char *memory = waiting_pages(FIXED " scope=partitioned", ANONYMOUS);

    ENDS_WITH(0, poke(memory, 9));
    CHECK(counted("pages_ahead_used") == 1 && counted("cow_copies") == 1);
    crowd_out();
    CHECK(is_numbered(memory, 4, 1));
}

CASE(a_page_that_leaves_unused_is_wasted)
{
    char *memory = waiting_pages(FIXED, SHARED_ANONYMOUS);

    advise(memory, 1, MADV_PAGEOUT);
    advise(memory + PAGE, 1, MADV_REMOVE);
    CHECK(counted("pages_ahead_wasted") == 2 && resident_pages(memory, 4) == 2);
    configure("quantum=9000000");
    CHECK(counted("pages_ahead_waiting") == 2);
    configure("frames=40");
    CHECK(counted("pages_ahead_wasted") == 4 && counted("pages_ahead_waiting") == 0);
    CHECK(peek(memory) == 1 && peek(memory + PAGE) == 0 && is_numbered(memory + 2 * PAGE, 2, 3));
}

CASE(truncation_takes_pages_that_are_on_their_way)
{
    begin(FIXED);
    slow_down_the_disk();

    int file = swapped_file(8 * PAGE);
    char *memory = map(8, MAP_PRIVATE, file, 0);
    advise(memory, 8, MADV_WILLNEED);
    CHECK(ftruncate(file, 3 * PAGE) == 0 && counted("pages_ahead_wasted") == 5);
    CHECK(touch(memory + 3 * PAGE, false) == SIGBUS && ftruncate(file, 8 * PAGE) == 0);
    CHECK(is_numbered(memory, 3, 1) && is_filled(memory + 3 * PAGE, 5 * PAGE, 0));
}

static char *early;
static int64_t asked_at;

static bool has_waited(void)
{
    return nanoseconds(CLOCK_MONOTONIC) - asked_at >= LATENCY;
}

static void ask_early(int flags)
{
    begin(FIXED);
    early = swapped_pages(4, flags);
    slow_down_the_disk();
    asked_at = nanoseconds(CLOCK_MONOTONIC);
    advise(early, 4, MADV_WILLNEED);
}

static void use_early_page(void)
{
    CHECK(!has_waited() && peek(early) == 1 && has_waited());
}

CASE(a_first_use_waits_for_its_page)
{
    ask_early(ANONYMOUS);
    use_early_page();
    CHECK(is_numbered(early, 4, 1) && nanoseconds(CLOCK_MONOTONIC) - asked_at < 2 * LATENCY);
}

CASE(the_disk_reads_while_the_program_does_other_things)
{
    ask_early(ANONYMOUS);
    CHECK(usleep(LATENCY / 1000) == 0);
    asked_at = nanoseconds(CLOCK_MONOTONIC);
    CHECK(is_numbered(early, 4, 1) && !has_waited());
}

static void use_it_when_told(void)
{
    await(1);
    use_early_page();
}

CASE(each_thread_waits_for_it)
{
    struct thread *other = start(use_it_when_told);

    ask_early(ANONYMOUS);
    reach(1);
    use_early_page();
    join(other);
}

/* Whichever comes second finds a page that is in use, and still on its way. */
CASE(each_process_waits_for_it)
{
    ask_early(ANONYMOUS);

    pid_t child = must_fork();
    CHECK(mprotect(early, 4 * PAGE, PROT_READ) == 0);
    use_early_page();
    CHECK(!child || status_of(child) == 0);
}

CASE(read_waits_for_it)
{
    begin(FIXED);

    int file = swapped_file(PAGE);
    slow_down_the_disk();
    asked_at = nanoseconds(CLOCK_MONOTONIC);
    CHECK(readahead(file, 0, PAGE) == 0 && !has_waited());
    CHECK(byte_in_file(file, 0) == 1 && has_waited() && counted("faults") == 0);
}
