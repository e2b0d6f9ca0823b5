/* The event log as a kernel uses it: several instances and address spaces, and a small buffer. */
#include "mm/policy/lib/event_log.h"
#include "tests/unit/owner.h"

#define MAX_FRAMES 8

static struct event_log event_log;
static char text[1 << 16];
static size_t length, writes;

static void collect(UNUSED void *context, const char *piece, size_t count)
{
    assert_in_range(count, 1, EVENT_LOG_BUFFER_SIZE);
    assert_int_equal(piece[count - 1], '\n');
    assert_true(length + count < sizeof text);
    memcpy(text + length, piece, count);
    text[length += count] = '\0';
    writes++;
}

static int start(UNUSED void **state)
{
    length = writes = 0;
    event_log_start(&event_log, collect, NULL, "some:K=1", 3, "sampled");
    return 0;
}

#define LOG_TEST(name) TEST_BETWEEN(start, name, NULL)

static struct policy *attach(const char *name, uint32_t capacity, uint32_t instance)
{
    struct policy *policy = policy_on_heap(name, capacity, MAX_FRAMES);

    event_log_attach(&event_log, policy, instance);
    return policy;
}

static void fault(struct policy *policy, struct policy_page *page, uint32_t space, uint32_t number)
{
    page->key = (struct page_key){space, number};
    policy_fault(policy, page->key);
    if (policy->resident == policy->capacity)
        policy_evict(policy);
    policy_insert(policy, page);
}

static void assert_log(const char *events)
{
    const char *header = "faultline-events 1 policy=some:K=1 frames=3 view=sampled\n";

    event_log_finish(&event_log);
    assert_memory_equal(text, header, strlen(header));
    assert_string_equal(text + strlen(header), events);
}

LOG_TEST(instances_and_spaces_are_named_when_they_change)
{
    struct policy *first = attach("lru", 2, 1), *second = attach("lru", 1, 2);
    struct policy_page pages[3] = {{.dirty = true}};

    fault(first, &pages[0], 1, 0x8048);
    fault(first, &pages[1], 1, 0xbffff);
    fault(second, &pages[2], 12, 0x8048);
    policy_hit(first, &pages[1]);
    policy_resize(first, 1);
    policy_evict(first);
    policy_remove(second, &pages[2]);
    policy_remove(first, &pages[1]);
    policy_insert(second, &pages[1]);
    assert_log("p1 c2 p2 c1 p1 s1 f8048 i\n"
               "fbffff i\n"
               "p2 s12 f8048 i\n"
               "p1 s1 hbffff c1 w8048 p2 s12 r8048 p1 s1 rbffff p2 ibffff\n"
               "end\n");
    free(first);
    free(second);
}

LOG_TEST(values_are_logged_when_they_change)
{
    struct policy *policy = attach("lru-war", 2, 0);
    struct policy_page pages[3] = {0};

    fault(policy, &pages[0], 0, 1);
    fault(policy, &pages[1], 0, 2);
    policy_hit(policy, &pages[0]);
    fault(policy, &pages[2], 0, 3);
    assert_log("c2 W=0 inertia=0 N=0 TC=5 C=5 L=1 state=filling f1 i\n"
               "f2 i\n"
               "h1 W=2 f3 W=0 state=lru-tendency e2 i\n"
               "end\n");
    free(policy);
}

LOG_TEST(pages_may_have_names_of_64_bits)
{
    static const uint64_t numbers[] = {UINT64_MAX, (uint64_t)1 << 32};
    struct policy *policy = attach("fifo", 1, 0);
    struct policy_page pages[2] = {0};

    event_log_rename_pages(&event_log, numbers, 10);
    fault(policy, &pages[0], 0, 0);
    event_log_time(&event_log, 7);
    fault(policy, &pages[1], 0, 1);
    assert_log("c1 b10 f18446744073709551615 i\nt7 f4294967296 e18446744073709551615 i\nend\n");
    free(policy);
}

LOG_TEST(a_sample_larger_than_the_buffer_loses_nothing)
{
    struct policy *policy = attach("lru", 1, 0);
    struct policy_page page = {0};
    unsigned hits = 0;

    fault(policy, &page, 0, 0xabcde);
    for (int i = 0; i < 5000; i++)
        policy_hit(policy, &page);
    event_log_finish(&event_log);
    for (char *word = strtok(text, " \n"); word; word = strtok(NULL, " \n"))
        hits += !strcmp(word, "habcde");
    assert_int_equal(hits, 5000);
    assert_true(writes > 5);
    free(policy);
}

LOG_TEST(a_finished_log_hears_nothing)
{
    struct policy *policy = attach("lru", 1, 0);
    struct policy_page page = {0};

    event_log_finish(&event_log);
    fault(policy, &page, 0, 1);
    assert_log("c1\nend\n");
    free(policy);
}
