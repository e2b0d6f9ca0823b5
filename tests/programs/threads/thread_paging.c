/*
 * Threads and a slow disk, for the kernel alone. Each case wants lru or mru, --disk-latency 100000,
 * at most 64 frames, and a quantum so long that only a wait changes the thread. The times are the
 * guest's own, which are the same in every run.
 */
#include <sys/resource.h>

#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define LATENCY    100000000LL /* in nanoseconds */
#define COLD_PAGES 200
#define CALL_PAGES 5

static char *cold;
static int ends[2];
static int64_t asked_at;

static long pages_read(void)
{
    struct rusage usage;

    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_majflt;
}

/* Afterwards only the cold pages can fault. The first of them are in swap, and no frame is dirty.
 */
static void prepare(void)
{
    CHECK(mlockall(MCL_CURRENT) == 0 && pipe(ends) == 0);
    cold = map_pages(COLD_PAGES);
    memset(cold, 1, COLD_PAGES * PAGE);
    CHECK(munmap(cold + COLD_PAGES / 2 * PAGE, COLD_PAGES / 2 * PAGE) == 0);
}

/* Begins `first` in another thread, and returns as soon as that has to wait. */
static struct thread *begin(void (*first)(void))
{
    struct thread *thread = start(first);

    prepare();
    asked_at = nanoseconds(CLOCK_MONOTONIC);
    reach(1);
    sched_yield();
    return thread;
}

static bool has_waited(void)
{
    return nanoseconds(CLOCK_MONOTONIC) - asked_at >= LATENCY;
}

static void touch(void)
{
    await(1);
    CHECK(peek(cold) == 1 && has_waited());
}

static void touch_in_a_call(void)
{
    int file = open("/dev/zero", O_RDONLY);

    await(1);
    CHECK(read(file, cold, CALL_PAGES * PAGE) == CALL_PAGES * PAGE && has_waited());
}

ON_REQUEST(the_others_run_while_one_waits)
{
    struct thread *first = begin(touch);
    unsigned char is_in;

    CHECK(mincore(cold, PAGE, &is_in) == 0 && is_in && !has_waited());
    join(first);
}

ON_REQUEST(a_second_thread_waits_for_the_same_page)
{
    struct thread *first = begin(touch);
    long before = pages_read();

    CHECK(!has_waited() && peek(cold) == 1 && has_waited() && pages_read() == before);
    join(first);
}

ON_REQUEST(a_second_thread_waits_in_a_call)
{
    struct thread *first = begin(touch);

    CHECK(!has_waited() && write(ends[1], cold, 1) == 1 && has_waited());
    join(first);
}

ON_REQUEST(the_first_page_of_a_call_is_waited_for)
{
    struct thread *first = begin(touch_in_a_call);

    CHECK(!has_waited() && peek(cold) == 0 && has_waited());
    join(first);
}

ON_REQUEST(the_last_page_of_a_call_is_waited_for)
{
    struct thread *first = begin(touch_in_a_call);

    CHECK(!has_waited() && peek(cold + (CALL_PAGES - 1) * PAGE) == 0 && has_waited());
    join(first);
}

ON_REQUEST(mprotect_does_not_hasten_a_page)
{
    struct thread *first = begin(touch);

    CHECK(mprotect(cold, PAGE, PROT_READ) == 0);
    CHECK(!has_waited() && peek(cold) == 1 && has_waited());
    join(first);
}

ON_REQUEST(mremap_does_not_hasten_a_page)
{
    struct thread *first = begin(touch);
    char *moved = mremap(cold, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_pages(1));

    /* The first thread needs a page there when it tries again. */
    CHECK(mremap(cold + (COLD_PAGES / 2 - 1) * PAGE, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED,
                 cold) == cold);
    CHECK(!has_waited() && peek(moved) == 1 && has_waited());
    join(first);
}

ON_REQUEST(fork_does_not_hasten_a_page)
{
    struct thread *first = begin(touch);

    if (!must_fork())
        _exit(0);
    CHECK(!has_waited() && peek(cold) == 1 && has_waited());
    join(first);
}

#define TOUCHERS 4

static atomic_int touchers;

static void touch_own_page(void)
{
    await(1);
    CHECK(peek(cold + touchers++ * PAGE) == 0);
}

/* MRU would evict the page that another thread has just asked for, which would be read again. */
ON_REQUEST(every_awaited_page_stays)
{
    struct thread *threads[TOUCHERS];

    for (unsigned i = 0; i < TOUCHERS; i++)
        threads[i] = start(touch_own_page);
    CHECK(mlockall(MCL_CURRENT) == 0);

    /* Under MRU the first pages take the frames for good, and the later ones go to swap. */
    char *memory = memset(map_pages(COLD_PAGES), 0, COLD_PAGES * PAGE);
    long before = pages_read();

    cold = memory + COLD_PAGES / 2 * PAGE;
    reach(1);
    for (unsigned i = 0; i < TOUCHERS; i++)
        join(threads[i]);
    CHECK(pages_read() - before == TOUCHERS);
}
