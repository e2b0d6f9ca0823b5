/* Tests that run inside the kernel, as its first process, and print TAP. */
#pragma once

#include "base/string.h"
#include "kernel/proc/process.h"
#include "mm/fault/mapping.h"
#include "mm/operations/lifetime.h"
#include "mm/operations/ranges.h"
#include "mm/store/swap_cache.h"

/* Each test starts with this much writable memory, none of it touched, under LRU. */
#define TEST_FRAMES 16u
#define TEST_PAGES  2048u
#define TEST_START  0x10000000u

struct self_test {
    const char *name;
    void (*run)(void);
    bool is_bare;
};

#define DEFINE_TEST(name, is_bare)                                                                 \
    static void name(void);                                                                        \
    static const struct self_test name##_entry                                                     \
        __attribute__((used, section("self_tests"))) = {#name, name, is_bare};                     \
    static void name(void)

/* Defines a test. The linker gathers them, so there is no list to edit. */
#define SELF_TEST(name) DEFINE_TEST(name, false)

/* One that gets no address space, and so can pass in a kernel that cannot make one yet. */
#define BARE_TEST(name) DEFINE_TEST(name, true)

/* A failed check fails the test, which goes on, so that it can clean up. */
#define CHECK(condition)             self_test_check(__FILE__, __LINE__, #condition, !!(condition), true)
#define CHECK_EQUAL(found, expected) self_test_check(__FILE__, __LINE__, #found, found, expected)

/* Ends the test at once, where going on would follow a null pointer. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            self_test_check(__FILE__, __LINE__, #condition, false, true);                          \
            return;                                                                                \
        }                                                                                          \
    } while (0)

void self_test_check(const char *file, int line, const char *what, uint32_t found,
                     uint32_t expected);

/* In helpers.c. Pages are numbered from TEST_START, and touched through user addresses. */
vaddr_t test_address(uint32_t page);
void test_write(uint32_t page, uint32_t value);
uint32_t test_read(uint32_t page);
pte_t test_entry(uint32_t page);
uint32_t test_count(enum counter counter);

/* Applies boot options, and starts the policy again. */
void test_configure(const char *words);

/* Fills the next frames to be handed out with bytes that are not zero. */
void test_soil_free_frames(void);

/* Pushes every page out, by reading pages that no test uses otherwise. */
void test_evict_all(void);

/* Makes the process use `space`, and returns the one that it used before. */
struct space *test_switch_to(struct space *space);

/* In crash.c: panics in the way that the option crash= names. */
void test_crash(void);
