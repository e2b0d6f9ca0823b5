/*
 * The adaptive policy: its account against a real LRU, and each rule on the pattern that needs it.
 */
#include "tests/unit/race.h"

#define FRAMES 200

static struct race race;

static int start(UNUSED void **state)
{
    race = race_start("adaptive", FRAMES);
    return 0;
}

static int finish(UNUSED void **state)
{
    race_end(&race);
    return 0;
}

#define RACE_TEST(name) TEST_BETWEEN(start, name, finish)

/* A working set that only just fits and keeps moving, which is where LRU is best. */
static void drift(uint32_t first, unsigned references)
{
    for (unsigned i = 0; i < references; i++)
        touch(&race, first + i / 8 + random_below(&race.seed, FRAMES * 3 / 4));
}

static unsigned faults_in_loop(uint32_t first, uint32_t pages)
{
    unsigned before = race.tested.faults;

    loop(&race, first, pages, 1);
    return race.tested.faults - before;
}

RACE_TEST(account_is_exact_on_any_mixture)
{
    for (unsigned i = 0; i < 60; i++) {
        uint32_t first = random_below(&race.seed, 3 * FRAMES);

        if (random_below(&race.seed, 2))
            loop(&race, first, 1 + random_below(&race.seed, 2 * FRAMES), 3);
        else
            drift(first, 500);
    }
    assert_true(value(&race, "gains") > FRAMES && value(&race, "losses") > FRAMES);
}

TEST(loop_of_any_length_is_protected_from_its_first_pass)
{
    for (uint32_t pages = FRAMES + 1; pages < 20 * FRAMES; pages *= 2) {
        race = race_start("adaptive", FRAMES);
        loop(&race, 0, pages, 1);
        assert_in_range(faults_in_loop(0, pages), 1, pages - (FRAMES - 5));
        race_end(&race);
    }
}

RACE_TEST(early_reuse_takes_the_advance_back)
{
    loop(&race, 0, 100, 1);
    assert_int_equal(value(&race, "limit"), 100);
    /* All but the six pages that came in during the last five faults. */
    loop(&race, 0, 100, 2);
    assert_int_equal(value(&race, "limit"), 6);
}

RACE_TEST(freeing_and_refilling_frames_builds_no_surplus)
{
    struct owner *owner = &race.tested;

    for (uint32_t i = 0; i < 20 * FRAMES; i++)
        owner_remove(owner, owner_reference(owner, i));
    for (uint32_t i = 0; i < 2 * FRAMES; i++)
        owner_reference(owner, i);
    /* Back down through the pages just evicted: each is a loss, and costs eight frames. */
    for (uint32_t i = 0; i < FRAMES / 4; i++)
        owner_reference(owner, 2 * FRAMES - 1 - i);
    assert_int_equal(owner_value(owner, "limit").number, 0);
}

RACE_TEST(stays_near_lru_where_lru_is_best)
{
    drift(0, 40000);
    assert_in_range(race.tested.faults, 1, race.lru.faults * 103 / 100);
}

RACE_TEST(finds_a_loop_after_ordinary_locality)
{
    drift(0, 20000);
    loop(&race, 10000, 2 * FRAMES, 5);
    assert_in_range(faults_in_loop(10000, 2 * FRAMES), FRAMES, FRAMES + 10);
}

/* Turning back loses 195 faults against an advance of 25, and 64 of LRU's faults repay one. */
RACE_TEST(deepest_debt_is_repaid)
{
    loop(&race, 0, 2 * FRAMES, 1);
    for (uint32_t i = 0; i < FRAMES; i++)
        touch(&race, 2 * FRAMES - 1 - i);
    loop(&race, 10000, 2 * FRAMES, 25);
    assert_int_equal(value(&race, "limit"), 0);
    loop(&race, 10000, 2 * FRAMES, 10);
    assert_in_range(faults_in_loop(10000, 2 * FRAMES), FRAMES, FRAMES + 10);
}

RACE_TEST(new_working_set_displaces_a_protected_loop)
{
    loop(&race, 0, 2 * FRAMES, 10);
    loop(&race, 10000, FRAMES / 4, 2);
    assert_int_equal(faults_in_loop(10000, FRAMES / 4), 0);
}

/* Each page is used again twenty steps on, so a reserve of five frames would fault on it twice. */
RACE_TEST(reserve_grows_to_hold_what_a_loop_comes_back_to)
{
    for (uint32_t i = 0; i < 10 * 2 * FRAMES; i++) {
        touch(&race, (i + 20) % (2 * FRAMES));
        touch(&race, i % (2 * FRAMES));
    }
    assert_in_range(value(&race, "reserve"), 10, FRAMES / 2);
    assert_in_range(race.tested.faults, 1, race.lru.faults * 3 / 4);
}
