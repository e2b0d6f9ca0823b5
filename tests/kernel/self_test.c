/* Runs each test in a fresh address space. */
#include "tests/kernel/self_test.h"

#include "base/log.h"
#include "kernel/proc/exit.h"
#include "kernel/start/first_process.h"
#include "kernel/start/options.h"
#include "kernel/start/refusal.h"
#include "mm/counters.h"
#include "tests/kernel/fixtures.h"

extern const struct self_test self_tests_start[], self_tests_end[];

static unsigned failed_checks;

void self_test_check(const char *file, int line, const char *what, uint32_t found,
                     uint32_t expected)
{
    if (found == expected)
        return;
    if (MAX(found, expected) < MIB)
        log_printf("# %s:%d: %s: expected %u, found %u\n", file, line, what, expected, found);
    else /* an address or an entry, not a count */
        log_printf("# %s:%d: %s: expected 0x%x, found 0x%x\n", file, line, what, expected, found);
    failed_checks++;
}

static void set_up(void)
{
    struct region memory = {
        .start = TEST_START,
        .end = test_address(TEST_PAGES),
        .protection = PROT_READ | PROT_WRITE,
    };

    test_configure("policy=lru frames=16 scope=global sampler=fast");
    counters_reset();
    test_switch_to(space_create(&current->counters, DEFAULT_STACK_LIMIT, NULL));
    CHECK_EQUAL(range_add(current->space, memory), 0);
}

static void tear_down(void)
{
    process_set_space(NULL);
    test_configure(""); /* so that the layers have their observer again */
    hides_pages = false;

    uint32_t slots_left_after_the_test = swap_used();
    uint32_t frames_left_after_the_test = frame_count(FRAME_PAGEABLE);
    CHECK_EQUAL(slots_left_after_the_test, 0);
    CHECK_EQUAL(frames_left_after_the_test, 0);
}

/* The counts are printed so that they can be compared between emulators. */
static void run_test(const struct self_test *test, int number)
{
    unsigned failed_before = failed_checks;

    if (test->is_bare) {
        counters_reset();
        test->run();
    } else {
        set_up();
        test->run();
        tear_down();
    }
    log_printf("%s %d - %s # %u faults, %u writebacks\n",
               failed_checks == failed_before ? "ok" : "not ok", number, test->name,
               test_count(COUNT_FAULTS), test_count(COUNT_WRITEBACKS));
}

static void run_all(void)
{
    log_printf("1..%d\n", (int)(self_tests_end - self_tests_start));
    for (const struct self_test *test = self_tests_start; test < self_tests_end; test++)
        run_test(test, test - self_tests_start + 1);
}

static const struct self_test *find_test(const char *name)
{
    const struct self_test *test = self_tests_start;

    while (!string_equal(test->name, name))
        if (++test == self_tests_end)
            refuse_to_boot("no self test is called '%.80s'; see tests/kernel", name);
    return test;
}

/* The names have commas between them. A failure ends the run, as it may have damaged the kernel. */
static void run_only(const char *list)
{
    static char names[TEST_NAME_SIZE];
    int count = 1;

    memcpy(names, list, sizeof(names));
    for (char *comma = names; (comma = strchr(comma, ',')); count++)
        *comma++ = '\0';
    log_printf("1..%d\n", count);

    const char *name = names;
    for (int number = 1; number <= count && !failed_checks; number++, name += strlen(name) + 1)
        run_test(find_test(name), number);
}

void self_test_main(void)
{
    if (settings->crash)
        test_crash();
    else if (settings->only_test[0])
        run_only(settings->only_test);
    else
        run_all();
    process_exit(WAIT_EXITED(failed_checks > 0));
}
