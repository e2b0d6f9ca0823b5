/* The calls that evict pages early, or write them early. */
#include "tests/programs/memory/counts.h"

#define CLEANER "page-out=8:32"

/* Fills the frames, and calls four pages in the middle cold. */
static char *with_cold_pages(void)
{
    char *memory = number_pages(map_pages(FRAMES), FRAMES);

    advise(memory + 30 * PAGE, 4, MADV_COLD);
    CHECK(resident_pages(memory, FRAMES) == FRAMES);
    return memory;
}

/* Takes the name of a policy. */
ON_REQUEST(cold_pages_go_first)
{
    char setting[60];

    snprintf(setting, sizeof(setting), "policy=%s", program_words[2]);
    begin(setting);

    char *memory = with_cold_pages();
    number_pages(map_pages(4), 4);
    CHECK(resident_pages(memory + 30 * PAGE, 4) == 0 && counted("evictions") == 4);
    CHECK(is_numbered(memory, FRAMES, 1));
}

CASE(a_cold_page_that_is_used_again_stays)
{
    begin("");

    char *memory = with_cold_pages();
    peek(memory + 31 * PAGE);
    number_pages(map_pages(4), 4);
    CHECK(resident_pages(memory + 30 * PAGE, 4) == 1 && is_resident(memory + 31 * PAGE));
    CHECK(!is_resident(memory) && is_resident(memory + PAGE));
}

CASE(cold_pages_outlast_a_change_of_policy_but_not_their_mapping)
{
    begin("");

    char *memory = with_cold_pages();
    CHECK(munmap(memory + 30 * PAGE, 2 * PAGE) == 0);
    configure("policy=clock scope=partitioned");

    char *more = number_pages(map_pages(4), 4);
    CHECK(resident_pages(more, 4) == 4 && resident_pages(memory + 32 * PAGE, 2) == 0);
    CHECK(counted("evictions") == 2);
}

CASE(pageout_writes_only_what_is_dirty)
{
    const int kinds[] = {ANONYMOUS, SHARED_ANONYMOUS, MAP_SHARED, MAP_PRIVATE};

    begin("");
    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++) {
        char *memory = number_pages(map(6, kinds[i], scratch_file(6 * PAGE).both, 0), 6);

        configure("reset");
        advise(memory + PAGE, 4, MADV_PAGEOUT);
        CHECK(resident_pages(memory, 6) == 2 && counted("writebacks") == 4);
        CHECK(is_numbered(memory, 6, 1) && counted("swap_ins") == 4);
        poke(memory + PAGE, 9);
        advise(memory + PAGE, 4, MADV_PAGEOUT);
        CHECK(counted("evictions") == 8 && counted("writebacks") == 5 && peek(memory + PAGE) == 9);
    }
}

CASE(a_page_that_another_process_maps_is_left_alone)
{
    begin("");

    char *memory = number_pages(map_pages(FRAMES), FRAMES);
    ENDS_WITH(0, {
        advise(memory + 30 * PAGE, 4, MADV_COLD);
        advise(memory, FRAMES, MADV_PAGEOUT);
        CHECK(counted("evictions") == 0);
        number_pages(map_pages(4), 4);
        CHECK(resident_pages(memory + 30 * PAGE, 4) == 4);
    });
}

/* With --swap 300. */
ON_REQUEST(pageout_keeps_what_swap_has_no_room_for)
{
    begin("frames=400");

    char *memory = number_pages(map_pages(400), 400);
    advise(memory, 400, MADV_PAGEOUT);
    CHECK(resident_pages(memory, 400) == 400 - counted("writebacks"));
    CHECK(counted("writebacks") > 0 && counted("writebacks") <= 300);
    CHECK(is_numbered(memory, 400, 1));
}

static int file;
static char *mapped;

static void by_msync(void)
{
    CHECK(msync(mapped, 8 * PAGE, MS_SYNC) == 0);
}

static void by_fsync(void)
{
    CHECK(fsync(file) == 0);
}

static void by_range(void)
{
    CHECK(sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE) == 0);
}

static void (*const ways[])(void) = {by_msync, by_fsync, by_range, sync};

static void make_dirty_file(void)
{
    file = scratch_file(8 * PAGE).both;
    mapped = number_pages(map(8, MAP_SHARED, file, 0), 8);
    configure("reset");
}

CASE(with_no_cleaner_syncing_writes_nothing)
{
    begin("");
    make_dirty_file();
    for (unsigned i = 0; i < ARRAY_LENGTH(ways); i++)
        ways[i]();
    CHECK(counted("pages_cleaned") == 0 && counted("disk_requests") == 0);
    advise(mapped, 8, MADV_PAGEOUT);
    CHECK(counted("writebacks") == 8);
}

CASE(neighbours_are_cleaned_in_one_request)
{
    begin(CLEANER);
    for (unsigned i = 0; i < ARRAY_LENGTH(ways); i++) {
        make_dirty_file();
        ways[i]();
        ways[i]();
        CHECK(counted("pages_cleaned") == 8 && counted("disk_requests") == 1);
        CHECK(resident_pages(mapped, 8) == 8);
        advise(mapped, 8, MADV_PAGEOUT);
        CHECK(counted("writebacks") == 0 && is_numbered(mapped, 8, 1));
    }
}

CASE(msync_cleans_its_range_and_only_if_it_waits)
{
    begin(CLEANER);
    make_dirty_file();
    CHECK(msync(mapped, 8 * PAGE, MS_ASYNC) == 0 && counted("pages_cleaned") == 0);
    CHECK(msync(mapped + 2 * PAGE, 3 * PAGE, MS_SYNC) == 0 && counted("pages_cleaned") == 3);
    by_fsync();
    CHECK(counted("pages_cleaned") == 8 && counted("disk_requests") == 3);
}

/* No fault and no other process comes between, so the TLB still has the page as dirty. */
CASE(a_store_after_cleaning_is_not_lost)
{
    begin(CLEANER);
    make_dirty_file();
    poke(mapped, 8);
    by_msync();
    poke(mapped, 9);
    CHECK(pwrite(file, "x", 1, 4 * PAGE) == 1);
    by_msync();
    CHECK(counted("pages_cleaned") == 10);
    poke(mapped + 1, 10);
    advise(mapped, 8, MADV_PAGEOUT);
    CHECK(counted("writebacks") == 1);
    CHECK(peek(mapped) == 9 && peek(mapped + 1) == 10 && peek(mapped + 4 * PAGE) == 'x');
}

CASE(fsync_waits_for_the_disk)
{
    begin(CLEANER);
    slow_down_the_disk();
    make_dirty_file();

    int64_t before = nanoseconds(CLOCK_MONOTONIC);
    by_fsync();
    CHECK(nanoseconds(CLOCK_MONOTONIC) - before >= LATENCY);
}
