/* Small cases for two-list and mglru, worked out from the source of Linux 6.1. */
#include "tests/unit/owner.h"

TEST(two_list_activates_on_the_second_look)
{
    /* The fault set a's accessed bit already, so a hit before the first look adds nothing. */
    expect_victims("two-list", 4, "abcd a e", "a");
    /* e's fault marks b, c and d. Only b is used again, so it becomes active and outlives e. */
    expect_victims("two-list", 4, "abcd e b f g h", "acde");
}

TEST(two_list_keeps_half_of_the_pages_inactive)
{
    /* b, c and d become active, which is too many. b goes back, and is the first page unused. */
    struct owner owner = owner_after("two-list", 4, "abcd e bcd f", "ab");

    assert_int_equal(owner_value(&owner, "active").number, 2);
    owner_destroy(&owner);
}

TEST(two_list_compares_refault_distances_with_the_active_list)
{
    /* b and c are active. d returns after 2 evictions, and a after 3 and 2 activations. */
    struct owner near = owner_after("two-list", 6, "abcdef g bc h d", "ade");
    struct owner far = owner_after("two-list", 6, "abcdef g bc h a", "ade");

    assert_int_equal(owner_value(&near, "active").number, 3);
    assert_int_equal(owner_value(&far, "active").number, 2);
    /* The lists are equally long, so it is the refault that makes b inactive. */
    owner_reference(&near, 'i');
    assert_int_equal(owner_value(&near, "active").number, 2);
    owner_destroy(&near);
    owner_destroy(&far);
}

TEST(mglru_evicts_by_generation)
{
    /*
     * abcd start in generation 3. Two agings make that old enough, so e joins 5. At f's fault b is
     * found in use and joins 5 too. That is then over half of the pages, so g opens generation 6.
     */
    struct owner owner = owner_after("mglru", 4, "abcd e b f g", "acd");

    assert_int_equal(owner_value(&owner, "min_seq").number, 3);
    assert_int_equal(owner_value(&owner, "max_seq").number, 6);
    owner_destroy(&owner);
    expect_victims("mglru", 4, "abcd e b f g h i", "acdeb");
}

TEST(mglru_aging_takes_the_accessed_bits)
{
    /* The aging at g's fault moves d behind e, b and f. */
    expect_victims("mglru", 4, "abcd e b f d g h i j", "acebfd");
    /* A hit on a page of the youngest generation does not move it. LRU would keep a. */
    expect_victims("mglru", 4, "abcd a e", "a");
}
