/* Small cases for the policies that detect patterns, worked out from their definitions. */
#include "tests/unit/owner.h"

static void expect_pattern(const char *spec, uint32_t frames, const char *references,
                           const char *victims, const char *pattern)
{
    struct owner owner = owner_after(spec, frames, references, victims);

    assert_string_equal(owner_value(&owner, "pattern").word, pattern);
    owner_destroy(&owner);
}

TEST(dear_detects_each_pattern)
{
    const char *spec = "dear:period=4:sublists=2";

    expect_pattern(spec, 3, "abcd e", "ab", "undetected");
    /* The second period uses no old page, so MRU takes over. */
    expect_pattern(spec, 3, "abcd efgh ij", "abcdehi", "sequential");
    /* Sorted by backward distance the sublists are dc and ba, with forward means 3.5 and 1.5. */
    expect_pattern(spec, 3, "abcd abcd abcd", "abcdadc", "looping");
    /* The same sublists, with means 1.5 and 3.5. */
    expect_pattern(spec, 3, "abcd dcba e", "adc", "clustered");
    /*
     * By backward distance, da and cb both have a mean of 2.5. By frequency, cd have 3.5 and
     * ab 1.5. LFU then takes d, which was used 3 times, where LRU would take a.
     */
    expect_pattern("dear:period=8:sublists=2", 4, "aabbbcad abcdbbdc e", "d", "probabilistic");
}

TEST(dear_returns_to_lru_when_a_loop_ends)
{
    expect_pattern("dear:period=4:sublists=2", 4, "abcd abcd dcba e", "d", "clustered");
}

/* The digits are one file, and the letters another. */
TEST(afc_looks_at_files_only_when_the_program_has_no_pattern)
{
    expect_pattern("afc:period=4:sublists=2", 3, "a0b1 a0b1 a0b1", "a0b1a1b", "looping");
    /* The letters loop with a period of 10. The digits are clustered, and 3 has been idle for 6. */
    expect_pattern("afc:period=8:sublists=2", 8, "abcd0123 a32bc10d e", "d", "undetected");
    expect_pattern("dear:period=8:sublists=2", 8, "abcd0123 a32bc10d e", "a", "undetected");
    /* The letters are sequential, so their frames are worth nothing. */
    expect_victims("afc:period=4:sublists=2", 4, "0000 0abc d", "c");
    expect_victims("dear:period=4:sublists=2", 4, "0000 0abc d", "0");
}

TEST(ubm_evicts_from_sequences_first)
{
    /* a and b are other pages, and the sequence is known from c on. Its head is spared. */
    expect_victims("ubm", 5, "abcde f g", "de");
    expect_victims("ubm:k=9", 5, "abcde f g", "ab");
    expect_victims("ubm", 5, "acegi k m", "ac");
    /* A head that has long been idle is not spared. */
    expect_victims("ubm", 4, "abc x ax ax a z", "c");
    /* Two sequences can take turns. */
    expect_victims("ubm:k=2", 6, "ap bq cr d", "b");
    /* abcd is a loop by now, so the later sequence gives the victim. */
    expect_victims("ubm", 9, "abcd abcd pqrst u", "s");
}

TEST(ubm_evicts_from_the_slowest_loop)
{
    struct owner owner = owner_after("ubm", 12, "pqrstu abcdef pqrstu abcdef abcdef", "");

    assert_int_equal(owner_value(&owner, "looping").number, 8);
    /* No ghost has been hit, so the other pages gain nothing and go first. */
    for (const char *page = "pqabtsredc"; *page; page++)
        assert_int_equal(owner_evict(&owner), *page);
    owner_destroy(&owner);
}

/*
 * Every second reference goes to a loop of 100 pages, whose frames gain 1/200. The 5 ghosts gain as
 * much when 1 reference in 40 hits them, so the other pages should settle near 500 faults.
 */
TEST(ubm_balances_the_marginal_gains)
{
    struct owner owner = owner_create("ubm", 32, 32);
    unsigned other_faults = 0;
    uint64_t seed = 1;

    for (uint32_t i = 0; i < 10000; i++) {
        owner_reference(&owner, i % 100);

        unsigned before = owner.faults;
        owner_reference(&owner, 1000 + 10 * random_below(&seed, 8));
        other_faults += owner.faults - before;
    }
    assert_in_range(other_faults, 400, 700);
    assert_in_range(owner_value(&owner, "looping").number, 22, 26);
    owner_destroy(&owner);
}
