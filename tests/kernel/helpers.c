/* What the self tests do to memory. The faults that this causes are real ones. */
#include "base/words.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/layer.h"
#include "kernel/start/refusal.h"
#include "kernel/start/settings.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"
#include "tests/kernel/self_test.h"

vaddr_t test_address(uint32_t page)
{
    return TEST_START + page * PAGE_SIZE;
}

void test_write(uint32_t page, uint32_t value)
{
    CHECK_EQUAL(user_write(test_address(page), &value, sizeof(value)), 0);
}

uint32_t test_read(uint32_t page)
{
    uint32_t value = 0;

    CHECK_EQUAL(user_read(&value, test_address(page), sizeof(value)), 0);
    return value;
}

pte_t test_entry(uint32_t page)
{
    pte_t *entry = page_table_find(&current->space->map, test_address(page));

    return entry ? *entry : PTE_EMPTY;
}

uint32_t test_count(enum counter counter)
{
    return total_counters.of[counter];
}

void test_configure(const char *words)
{
    char line[128], reason[REFUSAL_SIZE], *split[8];
    struct text copy = text_in(line, sizeof(line)), error = text_in(reason, sizeof(reason));

    text_add(&copy, "%s", words);
    CHECK(words_split(line, split, ARRAY_LENGTH(split), &error) >= 0 &&
          options_parse(split, false, &layer_options, &error) && layer_check_settings(&error) &&
          settings_apply(true, &error));
}

void test_soil_free_frames(void)
{
    struct frame *frames[8];

    for (unsigned i = 0; i < ARRAY_LENGTH(frames); i++) {
        frames[i] = frame_alloc(FRAME_KERNEL);
        memset(frame_contents(frames[i]), 0xa4, PAGE_SIZE);
    }
    for (unsigned i = 0; i < ARRAY_LENGTH(frames); i++)
        frame_free(frames[i]);
}

void test_evict_all(void)
{
    for (uint32_t i = 1; i <= 2 * scope_frames(); i++)
        test_read(TEST_PAGES - i);
}

struct space *test_switch_to(struct space *space)
{
    struct space *before = current->space;

    current->space = space;
    space_activate(space);
    return before;
}
