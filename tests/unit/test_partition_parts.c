/* The parts with which the partitioning rule values a frame. */
#include "mm/partition/departures.h"
#include "mm/partition/ratio.h"
#include "mm/partition/reuse.h"
#include "tests/unit/owner.h"

TEST(test_ratio_is_close_to_true_division)
{
    uint64_t seed = 1;

    for (unsigned i = 0; i < 100000; i++) {
        uint64_t a = (1ULL + random_below(&seed, 1U << 30)) << random_below(&seed, 32);
        uint64_t b = (1ULL + random_below(&seed, 1U << i % 30)) << random_below(&seed, 32);
        uint64_t exact = a / b, slack = (exact >> 14) + 1;

        assert_in_range(ratio(a, b), exact - min_u64(exact, slack), exact + slack);
        assert_int_equal(ratio(a, a), 1);
    }
}

TEST(test_every_frame_of_a_loop_waits_one_pass)
{
    struct reuse reuse = {0};

    for (unsigned i = 0; i < 1000; i++)
        reuse_count(&reuse, 640);
    reuse_estimate(&reuse);
    for (uint32_t age = 1; age <= 640; age++)
        assert_in_range(reuse_wait(&reuse, age), 620, 660);
    assert_int_equal(reuse_wait(&reuse, 1000), REUSE_NEVER);
}

TEST(test_a_uniform_choice_waits_as_long_at_any_age)
{
    struct reuse reuse = {0};
    uint32_t last_used[200] = {0};
    uint64_t seed = 1;

    for (uint32_t now = 1; now <= 100000; now++) {
        uint32_t page = random_below(&seed, 200);

        reuse_count(&reuse, now - last_used[page]);
        last_used[page] = now;
    }
    reuse_estimate(&reuse);
    for (uint32_t age = 1; age <= 500; age++)
        assert_in_range(reuse_wait(&reuse, age), 170, 230);
}

TEST(test_a_stream_waits_for_ever)
{
    struct reuse reuse = {0};

    assert_int_equal(reuse_wait(&reuse, 1), REUSE_NEVER);
    for (unsigned i = 0; i < 100; i++)
        reuse_count(&reuse, REUSE_NEVER);
    reuse_estimate(&reuse);
    assert_int_equal(reuse_wait(&reuse, 1), REUSE_NEVER);
}

TEST(test_old_counts_fade)
{
    struct reuse reuse = {0};

    for (unsigned i = 0; i < 100; i++)
        reuse_count(&reuse, UINT32_MAX - 1);
    reuse_halve(&reuse);
    assert_int_equal(reuse.ticks, 50);
    assert_int_equal(reuse.uses[REUSE_BINS - 1], 50);
}

TEST(test_the_latest_departures_are_remembered_once)
{
    void *memory = calloc(1, departures_size(10));
    struct departures departures;
    struct departure found;

    departures_init(&departures, memory, 10);
    for (uint32_t i = 0; i < 25; i++)
        departures_add(&departures, (struct page_key){1, i}, (struct departure){i, 100 + i});
    assert_false(departures_take(&departures, (struct page_key){1, 14}, &found));
    assert_false(departures_take(&departures, (struct page_key){2, 20}, &found));
    for (uint32_t i = 15; i < 25; i++) {
        assert_true(departures_take(&departures, (struct page_key){1, i}, &found));
        assert_int_equal(found.last_used, i);
        assert_int_equal(found.evicted_at, 100 + i);
        assert_false(departures_take(&departures, (struct page_key){1, i}, &found));
    }
    free(memory);
}
