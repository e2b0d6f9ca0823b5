/* The partitioned scope: who is charged for a shared frame, and changes of scope. */
#include "kernel/study/partitioned.h"
#include "mm/operations/fork.h"
#include "mm/replace/scope.h"
#include "tests/kernel/self_test.h"

/* Returns a child that shares page 0. */
static struct space *share_a_page(void)
{
    test_configure("scope=partitioned");
    test_write(0, 1);
    return fork_space(current->space, &current->counters);
}

static struct space *payer_of(uint32_t page)
{
    return pte_is_resident(test_entry(page)) ? pte_frame(test_entry(page))->owner : NULL;
}

/* Faults `count` times, with page 0 in use all the while. */
static void fault_beside_shared_page(uint32_t count)
{
    for (uint32_t i = 1; i <= count; i++) {
        test_read(0);
        test_read(i);
    }
}

SELF_TEST(a_shared_frame_is_charged_to_the_process_that_brought_it_in)
{
    struct space *child = share_a_page();
    REQUIRE(child);
    struct space *parent = test_switch_to(child);

    fault_beside_shared_page(4);
    CHECK(payer_of(0) == parent);
    test_switch_to(parent);
    space_destroy(child);
}

SELF_TEST(a_sharer_takes_over_the_charge_when_the_payer_copies)
{
    struct space *child = share_a_page();
    REQUIRE(child);

    test_write(0, 2);
    struct space *parent = test_switch_to(child);
    CHECK(payer_of(0) == child);
    test_switch_to(parent);
    CHECK(payer_of(0) == parent);
    space_destroy(child);
}

SELF_TEST(a_sharer_takes_over_the_charge_from_an_idle_payer)
{
    struct space *child = share_a_page();
    REQUIRE(child);
    struct space *parent = test_switch_to(child);

    fault_beside_shared_page(100);
    CHECK(payer_of(0) == child);
    CHECK_EQUAL(test_count(COUNT_SWAP_INS), 0);
    test_switch_to(parent);
    space_destroy(child);
}

SELF_TEST(resident_pages_survive_a_change_of_scope)
{
    for (uint32_t i = 0; i < TEST_FRAMES; i++)
        test_write(i, i + 1);
    test_configure("scope=partitioned");
    test_configure("policy=clock");
    test_configure("scope=global");
    for (uint32_t i = 0; i < TEST_FRAMES; i++)
        CHECK_EQUAL(test_read(i), i + 1);
    CHECK_EQUAL(test_count(COUNT_FAULTS), TEST_FRAMES);
}

/* Each allocation fails in turn, until the change gets through. */
SELF_TEST(a_change_of_scope_that_fails_leaves_the_old_one)
{
    struct paging_settings wanted = scope_in_force()->settings;
    uint32_t failing = 0;
    bool has_changed = false;

    test_write(0, 1);
    wanted.scope = &partitioned_scope;
    for (uint32_t free = frame_count(FRAME_FREE); !has_changed && failing < free;) {
        CHECK_EQUAL(frame_count(FRAME_FREE), free);
        CHECK(scope_in_force()->settings.scope == NULL);
        failing += 1 + failing / 8; /* a large machine's table has a thousand pages */
        frame_fail_after(failing);
        has_changed = scope_start(&wanted);
    }
    frame_fail_after(0);
    CHECK(has_changed && failing > 1);
    test_evict_all();
    CHECK_EQUAL(test_read(0), 1);
}
