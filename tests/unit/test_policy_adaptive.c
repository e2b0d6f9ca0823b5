/*
 * The adaptive policy: its account against a real LRU, and each rule on the pattern that needs it.
 */
#include "tests/unit/owner.h"

#define FRAMES 200

/* Adaptive and LRU, given the same references. */
struct race {
    struct owner adaptive, lru;
    uint64_t seed;
};

static int start(void **state)
{
    static struct race race;

    race = (struct race){owner_create("adaptive", FRAMES, FRAMES),
                         owner_create("lru", FRAMES, FRAMES), 1};
    *state = &race;
    return 0;
}

static int finish(void **state)
{
    struct race *race = *state;

    owner_destroy(&race->adaptive);
    owner_destroy(&race->lru);
    return 0;
}

#define RACE_TEST(name) TEST_BETWEEN(start, name, finish)

static uint64_t value(const struct race *race, const char *name)
{
    return owner_value(&race->adaptive, name).number;
}

/* In the exact view, the gains and losses are all that separates the two. */
static void touch(struct race *race, uint32_t page)
{
    owner_reference(&race->adaptive, page);
    owner_reference(&race->lru, page);
    assert_int_equal(race->adaptive.faults + value(race, "gains"),
                     race->lru.faults + value(race, "losses"));
}

static void loop(struct race *race, uint32_t first, uint32_t pages, unsigned passes)
{
    for (uint32_t i = 0; i < pages * passes; i++)
        touch(race, first + i % pages);
}

/* A working set that only just fits and keeps moving, which is where LRU is best. */
static void drift(struct race *race, uint32_t first, unsigned references)
{
    for (unsigned i = 0; i < references; i++)
        touch(race, first + i / 8 + random_below(&race->seed, FRAMES * 3 / 4));
}

static unsigned faults_in_loop(struct race *race, uint32_t first, uint32_t pages)
{
    unsigned before = race->adaptive.faults;

    loop(race, first, pages, 1);
    return race->adaptive.faults - before;
}

RACE_TEST(account_is_exact_on_any_mixture)
{
    struct race *race = *state;

    for (unsigned i = 0; i < 60; i++) {
        uint32_t first = random_below(&race->seed, 3 * FRAMES);

        if (random_below(&race->seed, 2))
            loop(race, first, 1 + random_below(&race->seed, 2 * FRAMES), 3);
        else
            drift(race, first, 500);
    }
    assert_true(value(race, "gains") > FRAMES && value(race, "losses") > FRAMES);
}

TEST(loop_of_any_length_is_protected_from_its_first_pass)
{
    for (uint32_t pages = FRAMES + 1; pages < 20 * FRAMES; pages *= 2) {
        start(state);
        loop(*state, 0, pages, 1);
        assert_in_range(faults_in_loop(*state, 0, pages), 1, pages - (FRAMES - 5));
        finish(state);
    }
}

RACE_TEST(early_reuse_takes_the_advance_back)
{
    struct race *race = *state;

    loop(race, 0, 100, 1);
    assert_int_equal(value(race, "limit"), 100);
    /* All but the six pages that came in during the last five faults. */
    loop(race, 0, 100, 2);
    assert_int_equal(value(race, "limit"), 6);
}

RACE_TEST(freeing_and_refilling_frames_builds_no_surplus)
{
    struct owner *owner = &((struct race *)*state)->adaptive;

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
    struct race *race = *state;

    drift(race, 0, 40000);
    assert_in_range(race->adaptive.faults, 1, race->lru.faults * 103 / 100);
}

RACE_TEST(finds_a_loop_after_ordinary_locality)
{
    struct race *race = *state;

    drift(race, 0, 20000);
    loop(race, 10000, 2 * FRAMES, 5);
    assert_in_range(faults_in_loop(race, 10000, 2 * FRAMES), FRAMES, FRAMES + 10);
}

/* Turning back loses 195 faults against an advance of 25, and 64 of LRU's faults repay one. */
RACE_TEST(deepest_debt_is_repaid)
{
    struct race *race = *state;

    loop(race, 0, 2 * FRAMES, 1);
    for (uint32_t i = 0; i < FRAMES; i++)
        touch(race, 2 * FRAMES - 1 - i);
    loop(race, 10000, 2 * FRAMES, 25);
    assert_int_equal(value(race, "limit"), 0);
    loop(race, 10000, 2 * FRAMES, 10);
    assert_in_range(faults_in_loop(race, 10000, 2 * FRAMES), FRAMES, FRAMES + 10);
}

RACE_TEST(new_working_set_displaces_a_protected_loop)
{
    struct race *race = *state;

    loop(race, 0, 2 * FRAMES, 10);
    loop(race, 10000, FRAMES / 4, 2);
    assert_int_equal(faults_in_loop(race, 10000, FRAMES / 4), 0);
}

/* Each page is used again twenty steps on, so a reserve of five frames would fault on it twice. */
RACE_TEST(reserve_grows_to_hold_what_a_loop_comes_back_to)
{
    struct race *race = *state;

    for (uint32_t i = 0; i < 10 * 2 * FRAMES; i++) {
        touch(race, (i + 20) % (2 * FRAMES));
        touch(race, i % (2 * FRAMES));
    }
    assert_in_range(value(race, "reserve"), 10, FRAMES / 2);
    assert_in_range(race->adaptive.faults, 1, race->lru.faults * 3 / 4);
}
