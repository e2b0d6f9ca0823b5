/* The learned policy beside LRU: its account, what it learns, and its explanations. */
#include "mm/policy/lib/values.h"
#include "tests/unit/race.h"

#define FRAMES 100

static void finish(struct race *race, unsigned most_faults)
{
    assert_in_range(race->tested.faults, 0, most_faults);
    race_end(race);
}

static int32_t slope(const struct race *race, const char *feature)
{
    const struct policy *policy = race->tested.policy;
    struct policy_term term;

    for (unsigned i = 0; policy->type->learnt(policy, i, &term); i++)
        if (!strcmp(term.feature, feature))
            return term.points;
    abort();
}

TEST(it_starts_as_lru)
{
    expect_victims("learned", 4, "abcdefghij", "abcdef");
}

/* The optimum makes 150 faults, and then about 50 a pass. */
TEST(a_loop_teaches_it_to_keep_old_pages)
{
    struct race race = race_start("learned", FRAMES);

    assert_true(slope(&race, "log-age") > 0);
    loop(&race, 0, 150, 60);
    assert_true(slope(&race, "log-age") < 0);
    finish(&race, (150 + 59 * 50) * 110 / 100);
}

/* All but the awaited pages are forgotten before they come back. */
TEST(it_learns_a_loop_that_is_longer_than_its_history)
{
    struct race race = race_start("learned", FRAMES);

    loop(&race, 0, 20 * FRAMES, 20);
    finish(&race, 20 * 20 * FRAMES - 10 * FRAMES);
}

TEST(a_long_scan_does_not_stop_it_learning)
{
    struct race race = race_start("learned", FRAMES);

    loop(&race, 1000, 5000, 1);
    loop(&race, 0, 150, 40);
    finish(&race, 5000 + 150 * 40 / 2);
}

TEST(dead_pages_make_way_for_a_loop_that_fits)
{
    struct race race = race_start("learned", 300);

    loop(&race, 0, 212, 20);
    loop(&race, 212, 294, 100);
    finish(&race, race.lru.faults * 110 / 100);
}

/* Each phase makes what the one before has taught wrong. */
TEST(it_falls_back_to_lru_when_it_is_losing)
{
    struct race race = race_start("learned", FRAMES);

    for (uint32_t phase = 0; phase < 30; phase++) {
        loop(&race, 1000 * phase, 130, 2);
        loop(&race, 1000 * phase + 500, 90, 10);
    }
    assert_true(value(&race, "fallbacks") > 0);
    finish(&race, race.lru.faults * 108 / 100);
}

/* LRU lets the stream push out the pages that are picked at random. */
TEST(it_tells_a_stream_from_pages_that_are_used_again)
{
    struct race race = race_start("learned", FRAMES);

    for (uint32_t step = 0; step < 5000; step++) {
        touch(&race, 1000 + step);
        touch(&race, random_below(&race.seed, 80));
    }
    assert_true(race.lru.faults > 7000);
    finish(&race, 5600);
}

static int32_t bonus_of_victim(const struct race *race)
{
    const struct policy *policy = race->tested.policy;
    struct policy_term term;

    for (unsigned i = 0; policy->type->why(policy, i, &term); i++)
        if (!strcmp(term.feature, "bonus"))
            return term.points;
    return 0;
}

/* Fills the frames. The older half of the pages has no file, and the newer half has one. */
static struct race start_with_a_file(bool is_written)
{
    struct race race = race_start("learned", FRAMES);

    loop(&race, 0, FRAMES, 1);
    for (uint32_t number = FRAMES / 2; number < FRAMES; number++) {
        owner_find(&race.tested, number)->from_file = true;
        owner_find(&race.tested, number)->dirty = is_written;
    }
    touch(&race, FRAMES);
    return race;
}

TEST(a_page_of_a_file_goes_before_older_ones_unless_it_was_written)
{
    struct race clean = start_with_a_file(false), written = start_with_a_file(true);

    assert_in_range(clean.tested.victim, FRAMES / 2, FRAMES - 1);
    assert_int_equal(bonus_of_victim(&clean), 1800);
    assert_int_equal(written.tested.victim, 0);
    assert_int_equal(bonus_of_victim(&written), 0);
    finish(&clean, FRAMES + 1);
    finish(&written, FRAMES + 1);
}

/* Every page is a file's, and they are picked at random, so some bets are lost. */
TEST(losses_use_up_the_bonus_of_a_file)
{
    struct race race = race_start("learned", FRAMES);

    for (uint32_t step = 0; step < 20000; step++) {
        uint32_t number = random_below(&race.seed, 2 * FRAMES);

        touch(&race, number);
        owner_find(&race.tested, number)->from_file = true;
        if (race.tested.victim != NO_VICTIM)
            assert_int_equal(bonus_of_victim(&race),
                             1800 - 5 * min_u32(value(&race, "losses"), 360));
    }
    assert_true(value(&race, "losses") > 360);
    finish(&race, race.lru.faults * 105 / 100);
}

TEST(falling_back_spares_every_page_that_lru_holds)
{
    struct race race = race_start("learned", FRAMES);
    unsigned checked = 0;

    for (uint32_t step = 0; step < 20000; step++) {
        touch(&race, step / 40 + random_below(&race.seed, FRAMES + 10));
        if (race.tested.victim != NO_VICTIM && value(&race, "by")) {
            assert_null(owner_find(&race.lru, race.tested.victim));
            checked++;
        }
    }
    assert_true(checked > 0);
    finish(&race, race.lru.faults * 105 / 100);
}

TEST(every_term_of_a_score_has_a_name_and_a_value)
{
    struct race race = race_start("learned", FRAMES);
    const struct policy *policy = race.tested.policy;
    struct policy_term term;

    assert_false(policy->type->why(policy, 0, &term));
    for (uint32_t step = 0; step < 5000; step++) {
        unsigned count = 0;

        touch(&race, random_below(&race.seed, 1 + random_below(&race.seed, 4 * FRAMES)));
        for (; policy->type->why(policy, count, &term); count++) {
            assert_true(term.feature && term.value[0] && !strpbrk(term.value, " ,;"));
            assert_true(term.value[0] != ':' && term.value[strlen(term.value) - 1] != ':');
        }
        assert_int_equal(count, race.tested.faults > FRAMES ? 16 : 0);
    }
    finish(&race, race.lru.faults);
}
