/* The fast sampler's short cuts must change neither what a sample holds, nor its order. */
#include "mm/replace/sampler.h"
#include "mm/replace/scope.h"
#include "tests/kernel/fixtures.h"

#define CODE_PAGE 1

static struct frame *heard[8];
static unsigned heard_count;

static void hear(enum scope_event event, UNUSED struct space *space, struct frame *frame)
{
    if (event == PAGE_USED && heard_count < ARRAY_LENGTH(heard))
        heard[heard_count++] = frame;
}

/* Returns the number of pages in the sample. */
static unsigned take_sample(vaddr_t instruction)
{
    heard_count = 0;
    scope_observe(hear);
    sampler_collect(instruction);
    return heard_count;
}

static struct frame *use_new_page(uint32_t page)
{
    struct frame *frame = test_give_page(page);

    test_read(page);
    return frame;
}

static void fault_in_code_page(void)
{
    use_new_page(CODE_PAGE);
    CHECK_EQUAL(take_sample(test_address(CODE_PAGE)), 1);
}

SELF_TEST(an_instruction_that_is_retried_uses_its_page)
{
    fault_in_code_page();
    sampler_resume(test_address(CODE_PAGE));
    test_read(CODE_PAGE);
    CHECK_EQUAL(take_sample(0), 1);
}

SELF_TEST(an_instruction_that_still_waits_has_not_used_its_page)
{
    fault_in_code_page();
    CHECK_EQUAL(take_sample(0), 0);
}

SELF_TEST(a_signal_handler_does_not_use_the_page_that_it_interrupts)
{
    fault_in_code_page();
    sampler_resume(test_address(CODE_PAGE + 1));
    CHECK_EQUAL(take_sample(0), 0);
}

SELF_TEST(another_process_at_the_same_address_is_no_retry)
{
    struct space *other = test_another_space();

    fault_in_code_page();

    struct space *own = test_switch_to(other);
    sampler_resume(test_address(CODE_PAGE));
    CHECK_EQUAL(take_sample(0), 0);
    test_switch_to(own);
    space_destroy(other);
}

SELF_TEST(a_sample_goes_from_the_oldest_space_and_the_lowest_address)
{
    struct space *other = test_another_space();
    struct frame *high = use_new_page(TABLE_ENTRIES), *low = use_new_page(0);
    struct space *own = test_switch_to(other);
    struct frame *younger = use_new_page(0);

    CHECK_EQUAL(take_sample(0), 3);
    CHECK(heard[0] == low && heard[1] == high && heard[2] == younger);
    test_switch_to(own);
    space_destroy(other);
}
