/* The disk's queue, against times worked out by hand and against a disk that is run tick by tick.
 */
#include "mm/disk/queue.h"
#include "mm/disk/writer.h"
#include "tests/unit/unit.h"

/* A tick is a microsecond. */
static struct disk new_disk(void)
{
    return (struct disk){.request_time = 100, .page_time = 10, .ticks_per_second = 1000000};
}

TEST(a_request_takes_its_start_and_its_pages_after_those_before_it)
{
    struct disk disk = new_disk();
    uint32_t first = disk_add(&disk, 1), second = disk_add(&disk, 32);

    disk_advance(&disk, 1000);
    assert_int_equal(disk_done_at(&disk, first, 1000), 1110);
    assert_int_equal(disk_done_at(&disk, second, 1000), 1530);
    assert_int_equal(disk_done_at(&disk, first, 1110), 0);
    assert_int_equal(disk.requests, 2);
}

TEST(a_deferred_request_yields_until_it_has_begun)
{
    struct disk disk = new_disk();

    disk_add(&disk, 1);
    disk_defer(&disk, 10);
    disk_advance(&disk, 0);

    uint32_t early = disk_add(&disk, 1);
    disk_advance(&disk, 50);
    assert_int_equal(disk_done_at(&disk, early, 50), 220);

    uint32_t late = disk_add(&disk, 1);
    disk_advance(&disk, 221);
    assert_int_equal(disk_done_at(&disk, early, 221), 0);
    assert_int_equal(disk_done_at(&disk, late, 221), 220 + 200 + 110);
}

TEST(a_deferred_request_that_is_needed_is_served_once)
{
    struct disk disk = new_disk();
    uint32_t deferred = disk_defer(&disk, 10), ticket = disk_hurry(&disk, deferred);

    assert_int_equal(disk_hurry(&disk, deferred), ticket);
    disk_advance(&disk, 0);
    assert_int_equal(disk_done_at(&disk, ticket, 0), 200);
    disk_advance(&disk, 201);
    ticket = disk_add(&disk, 1);
    disk_advance(&disk, 201);
    assert_int_equal(disk_done_at(&disk, ticket, 201), 311);
    assert_int_equal(disk.requests, 2);
}

TEST(whoever_needs_a_deferred_request_in_progress_waits_for_its_end)
{
    struct disk disk = new_disk();
    uint32_t deferred = disk_defer(&disk, 10);

    disk_advance(&disk, 0);
    disk_advance(&disk, 150);

    uint32_t ticket = disk_hurry(&disk, deferred);
    disk_advance(&disk, 150);
    assert_int_equal(disk_done_at(&disk, ticket, 150), 200);
    disk_advance(&disk, 200);
    assert_int_equal(disk_hurry(&disk, deferred), 0);
}

TEST(no_deferred_work_is_lost_when_the_disk_is_never_idle)
{
    struct disk disk = new_disk();
    uint32_t last = 0, count = 3 * DISK_MAX_DEFERRED;

    for (uint32_t i = 0; i < count; i++)
        last = disk_defer(&disk, 1);
    last = disk_hurry(&disk, last);
    disk_advance(&disk, 0);
    assert_int_equal(disk_done_at(&disk, last, 0), (count - DISK_MAX_DEFERRED + 1) * 110);
    disk_advance(&disk, 1000000);
    assert_int_equal(disk.empty_at, count * 110);
}

TEST(a_request_of_one_page_keeps_its_time_however_long_the_queue)
{
    struct disk disk = new_disk();

    for (uint32_t i = 0; i < 10 * DISK_REMEMBERED; i++)
        disk_add(&disk, 1);
    disk_advance(&disk, 0);
    for (uint32_t ticket = 1; ticket <= 10 * DISK_REMEMBERED; ticket++)
        assert_int_equal(disk_done_at(&disk, ticket, 0), ticket * 110);
}

TEST(parts_of_a_tick_add_up)
{
    struct disk disk = {.request_time = 1, .ticks_per_second = 1193182};
    uint64_t now = 0;

    for (uint32_t i = 0; i < 1000000; i++) {
        uint32_t ticket = disk_add(&disk, 1);

        disk_advance(&disk, now);
        now = disk_done_at(&disk, ticket, now);
    }
    assert_int_equal(now, 1193182);
}

#define REQUESTS 200

struct request {
    uint32_t arrives, pages, ticket, ends;
    bool is_deferred;
};

static struct request *next_to_serve(struct request *requests, uint32_t now)
{
    struct request *deferred = NULL;

    for (struct request *each = requests; each < requests + REQUESTS; each++) {
        if (each->ends || each->arrives > now)
            continue;
        if (!each->is_deferred)
            return each;
        deferred = deferred ? deferred : each;
    }
    return deferred;
}

static void serve_tick_by_tick(struct request *requests)
{
    for (uint32_t now = 0, served = 0; served < REQUESTS;) {
        struct request *next = next_to_serve(requests, now);

        now += next ? 100 + 10 * next->pages : 1;
        if (next) {
            next->ends = now;
            served++;
        }
    }
}

TEST(seeded_requests_end_when_a_plain_disk_would_end_them)
{
    for (uint32_t seed = 1; seed <= 50; seed++) {
        struct request requests[REQUESTS];
        struct disk disk = new_disk();
        unsigned short chance[3] = {seed};

        for (uint32_t i = 0, now = 0; i < REQUESTS; i++, now += 1 + nrand48(chance) % 500) {
            requests[i] = (struct request){.arrives = now, .pages = 1 + nrand48(chance) % 20};
            requests[i].is_deferred = nrand48(chance) % 3 == 0;
        }
        serve_tick_by_tick(requests);
        for (struct request *each = requests; each < requests + REQUESTS; each++) {
            disk_advance(&disk, each->arrives);
            each->ticket = (each->is_deferred ? disk_defer : disk_add)(&disk, each->pages);
            disk_advance(&disk, each->arrives);
            for (struct request *old = requests; old <= each; old++)
                if (!old->is_deferred)
                    assert_int_equal(disk_done_at(&disk, old->ticket, each->arrives),
                                     old->ends > each->arrives ? old->ends : 0);
        }
    }
}

TEST(page_out_is_two_numbers_in_order_or_none)
{
    static const char *const bad[] = {"",         "8",     "8:",           ":8",    "0:8",
                                      "9:8",      "8:32:", "8:32x",        "-1:32", "8:4097",
                                      "nonesuch", "no",    "4294967304:32"};
    struct page_out read;

    assert_true(page_out_parse("8:32", &read) && read.low == 8 && read.high == 32);
    for (size_t i = 0; i < ARRAY_LENGTH(bad); i++)
        assert_false(page_out_parse(bad[i], &read));
    assert_true(page_out_parse("none", &read) && !read.high);
}
