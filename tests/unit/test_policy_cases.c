/* Small cases worked out from each policy's definition, and naive models of those that are lazy. */
#include "mm/policy/lib/recency.h"
#include "tests/unit/owner.h"

TEST(baselines)
{
    expect_victims("fifo", 3, "abc a d b e", "ab");
    expect_victims("lru", 3, "abc a d b e", "bca");
    expect_victims("mru", 3, "abc a d b e", "ab");
    /* d clears every bit and takes a's place; b is referenced again, so e passes it. */
    expect_victims("clock", 3, "abc a d b e", "ac");
}

TEST(counting_policies)
{
    /*
     * The counts are a 3, b 2, c 2, and c reached its count first. New pages then evict each other.
     */
    expect_victims("lfu", 3, "abc aacb d e f", "cde");
    /* The hand spares a and c, and goes on to the new pages before it comes back to a. */
    expect_victims("sieve", 3, "abc ac d e", "bd");
    /* At d's fault a is 101, b 010 and c 100. At e's, c is 010 and a 010: the hand is at c. */
    expect_victims("aging:bits=3", 3, "abc a d e", "bc");
    /* The first round clears the bits and the second finds b clean. Then c, and only then A. */
    expect_victims("nru", 3, "Abc d e f", "bca");
}

TEST(policies_with_ghosts)
{
    /* a returns while remembered, joins Am, and outlives the pages that came after it. */
    expect_victims("2q", 4, "abcd e a fghi", "abcdef");
    /* Two hits move a to the main queue; one is not enough for b, but its ghost is. */
    expect_victims("s3-fifo:small=25", 4, "abcd aab e b fgh", "bcdef");
    /* a and b are in T2. c's ghost raises p to 1, so that T2 gives up a, whose ghost lowers it. */
    expect_victims("arc", 3, "abab c d c a", "cad");
    /* CAR evicts before it raises p, so d goes in place of a. */
    expect_victims("car", 3, "abab c d c", "cd");
    /* a and b are LIR. c returns while a is still idle, so they change places and a soon goes. */
    expect_victims("lirs", 4, "abcd e c f g", "cdea");
}

TEST(clock_pro_promotes_within_the_test_period)
{
    /* a and b are hot, so a scan passes through the two cold frames. */
    expect_victims("clock-pro", 4, "abcd efg", "cde");
    /* The cold hand finds c referenced in its test period. c becomes hot, and a cold. */
    expect_victims("clock-pro", 4, "abcd c e f", "da");
    /* The same happens when c comes back as a ghost. If a was referenced, the hand takes b. */
    expect_victims("clock-pro", 4, "abcd e c f g", "cdea");
    expect_victims("clock-pro", 4, "abcd a e c f g", "cdeb");
    /* The hot hand has then passed d's ghost, so d comes back cold and soon goes again. */
    expect_victims("clock-pro", 4, "abcd a e c d f g", "cdebd");
}

TEST(clock_pro_adapts_its_cold_frames)
{
    struct owner owner = owner_after("clock-pro", 8, "abcdefgh i g", "gh");

    assert_int_equal(owner_value(&owner, "mc").number, 3);
    assert_int_equal(owner_value(&owner, "hot").number, 5);
    /* Test periods that end with no reuse take the frame away again. */
    for (uint32_t i = 0; i < 20; i++)
        owner_reference(&owner, 1000 + i);
    assert_int_equal(owner_value(&owner, "mc").number, 2);
    assert_int_equal(owner_value(&owner, "ghosts").number, 8);
    owner_destroy(&owner);
}

TEST(seq_evicts_behind_the_head)
{
    expect_victims("seq:L=3:M=2", 5, "abcde f g h", "def");
    expect_victims("seq:L=3:M=2", 5, "zyxwv u t s", "wvu");
    /* No sequence is longer than L, or no faults are adjacent: LRU. */
    expect_victims("seq:L=8:M=2", 5, "abcde f g h", "abc");
    expect_victims("seq:L=3:M=2", 5, "acegi k m o", "ace");
    /* A fault on d cuts the sequence back to abc, which is too short. */
    expect_victims("seq:L=3:M=2", 5, "abcde f d", "da");
    /* Of two sequences, the one whose second latest fault is later gives the victim. */
    expect_victims("seq:L=2:M=1:N=2", 7, "abcd pqr e", "q");
    expect_victims("seq:L=2:M=1:N=2", 7, "abc pqr d e", "d");
}

TEST(seq_keeps_a_long_sequence_when_its_table_is_full)
{
    struct owner owner = owner_create("seq", 400, 400);

    for (uint32_t i = 0; i <= 400; i++)
        owner_reference(&owner, i < 50 ? i : 10 * i);
    assert_int_equal(owner.victim, 49 - 20);
    owner_destroy(&owner);
}

TEST(eelru_evicts_early_on_a_loop_and_then_stops)
{
    struct owner owner = owner_create("eelru", 32, 32);
    uint64_t seed = 1;

    /* Every reference is at position 48, so l is 48, and the earliest e keeps most: 30 of 46. */
    for (uint32_t i = 0; i < 48 * 10; i++)
        owner_reference(&owner, i % 48);
    assert_int_equal(owner_value(&owner, "e").number, 2);
    assert_int_equal(owner_value(&owner, "l").number, 48);
    owner.faults = 0;
    for (uint32_t i = 0; i < 48 * 46; i++)
        owner_reference(&owner, i % 48);
    assert_in_range(owner.faults, 48 * 15, 48 * 17);

    for (unsigned i = 0; i < 3000; i++)
        owner_reference(&owner, 100 + random_below(&seed, 32));
    assert_int_equal(owner_value(&owner, "e").number, 0);
    owner_destroy(&owner);
}

TEST(eelru_is_lru_on_a_loop_beyond_its_stack)
{
    struct owner owner = owner_create("eelru", 32, 32);

    for (uint32_t i = 0; i < 81 * 10; i++)
        owner_reference(&owner, i % 81);
    assert_int_equal(owner.faults, 81 * 10);
    owner_destroy(&owner);
}

TEST(random_is_even_and_follows_its_seed)
{
    struct owner owners[] = {owner_create("random", 4, 4), owner_create("random:seed=2", 4, 4)};
    unsigned newest_evicted = 0, agreed = 0;

    for (uint32_t i = 0; i < 4004; i++) {
        owner_reference(&owners[0], i);
        owner_reference(&owners[1], i);
        newest_evicted += owners[0].victim == i - 1;
        agreed += owners[0].victim == owners[1].victim;
    }
    assert_in_range(newest_evicted, 900, 1100);
    assert_in_range(agreed, 1, 2000);
    owner_destroy(&owners[0]);
    owner_destroy(&owners[1]);
}

/* The textbooks' clock face: an array of frames, all of which are searched or shifted. */
#define FACE 9

struct face {
    struct slot {
        uint32_t number, counter;
        bool referenced, dirty;
    } slots[FACE];
    unsigned hand;
};

static unsigned naive_nru(struct face *face)
{
    for (unsigned step = 0;; step++) {
        struct slot *slot = &face->slots[(face->hand + step) % FACE];
        bool second_round = step / FACE % 2;

        if (!slot->referenced && slot->dirty == second_round)
            return slot - face->slots;
        slot->referenced &= !second_round;
    }
}

static unsigned naive_aging(struct face *face)
{
    unsigned victim = face->hand;

    for (unsigned step = 0; step < FACE; step++) {
        struct slot *slot = &face->slots[(face->hand + step) % FACE];

        slot->counter = slot->counter >> 1 | slot->referenced << 3;
        slot->referenced = false;
        if (slot->counter < face->slots[victim].counter)
            victim = slot - face->slots;
    }
    return victim;
}

static void compare_with_face(const char *spec, unsigned (*choose)(struct face *), bool ticks)
{
    struct owner owner = owner_create(spec, FACE, FACE);
    struct face face = {0};
    uint64_t seed = 1;

    for (uint32_t i = 0; i < 20000; i++) {
        uint32_t number = i < FACE ? i : random_below(&seed, FACE + 1 + i / 1000);
        bool write = random_below(&seed, 8) < i / 100 % 9;
        unsigned at = 0;

        owner_reference(&owner, number)->dirty |= write;
        while (i >= FACE && at < FACE && face.slots[at].number != number)
            at++;
        if (i < FACE) {
            if (ticks)
                choose(&face);
            face.slots[at = i].number = number;
        } else if (at == FACE) {
            at = choose(&face);
            assert_int_equal(owner.victim, face.slots[at].number);
            face.slots[at] = (struct slot){.number = number};
            face.hand = (at + 1) % FACE;
        }
        face.slots[at].referenced = true;
        face.slots[at].dirty |= write;
    }
    owner_destroy(&owner);
}

TEST(lazy_policies_equal_the_textbooks)
{
    compare_with_face("nru", naive_nru, false);
    compare_with_face("aging:bits=4", naive_aging, true);
}

TEST(recency_gives_stack_positions)
{
    enum {
        DEPTH = 70,
        PAGES = 100
    };
    uint32_t memory[64] = {0}, stamps[PAGES] = {0}, used_at[PAGES] = {0};
    struct recency recency;
    uint64_t seed = 1;

    assert_true(recency_size(DEPTH) <= sizeof memory);
    recency_init(&recency, memory, DEPTH);
    for (uint32_t now = 1; now < 10000; now++) {
        uint32_t page = random_below(&seed, PAGES), position = 0;

        for (unsigned i = 0; i < PAGES; i++)
            position += used_at[i] >= used_at[page];
        if (position <= DEPTH)
            assert_int_equal(recency_position(&recency, stamps[page]), position);
        else
            assert_true(recency_position(&recency, stamps[page]) > DEPTH);

        used_at[page] = now;
        recency_remove(&recency, stamps[page]);
        stamps[page] = recency_push(&recency);
        if (!recency_has_run_out(&recency))
            continue;
        for (unsigned i = 0; i < PAGES; i++)
            stamps[i] = recency_renumbered(&recency, stamps[i]);
        recency_restart(&recency);
    }
}
