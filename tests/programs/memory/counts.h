/*
 * For cases that count what the kernel does, and so are for the kernel alone. Each sets the options
 * that it needs. The program is locked in memory, so only the pages under test can fault.
 */
#pragma once

#include "tests/programs/memory/mappings.h"
#include "tests/programs/threads/threads.h"

#define FRAMES       64
#define LATENCY      100000000LL /* of the slow disk, in nanoseconds of the guest's own clock */
#define MCL_CHILDREN 0x100       /* Faultline's own: a child keeps the locks */

static inline void configure(const char *settings)
{
    CHECK(syscall(SYS_configure, settings, NULL, 0) == 0);
}

/* Every frame is free afterwards, since whatever the parent had in one is evicted. */
static inline void begin(const char *settings)
{
    configure("read-ahead=none page-out=none disk-latency=0 disk-page-time=0 cache-reads=off");
    configure("scope=global policy=lru frames=64 quantum=10000000");
    CHECK(mlockall(MCL_CURRENT | MCL_CHILDREN) == 0);
    crowd_out();
    configure(settings);
    configure("reset");
}

/* A program that is alone is not shown its waits on its clock, unless it has a timer. */
static inline void slow_down_the_disk(void)
{
    configure("disk-latency=100000");
    alarm(1000);

    /* This waits behind whatever an earlier case has left in the queue. */
    CHECK(madvise(number_pages(map_pages(1), 1), PAGE, MADV_PAGEOUT) == 0);
    configure("reset");
}

/* One of the totals, since the case began or was last reset. */
static inline unsigned counted(const char *name)
{
    static char text[PAGE];
    char label[40];

    CHECK(syscall(SYS_show, 0, 0, memset(text, 0, PAGE), PAGE) > 0);
    snprintf(label, sizeof(label), "\n  %s ", name);
    CHECK(strstr(text, label));
    return atoi(strstr(text, label) + strlen(label));
}

static inline void advise(char *start, unsigned pages, int advice)
{
    CHECK(madvise(start, pages * PAGE, advice) == 0);
}

static inline unsigned resident_pages(char *start, unsigned pages)
{
    unsigned found = 0;

    while (pages--)
        found += is_resident(start + pages * PAGE);
    return found;
}

/* Numbered pages that are all in swap. The counters start again. */
static inline char *swapped_pages(unsigned pages, int flags)
{
    char *memory = number_pages(map(pages, flags, -1, 0), pages);

    advise(memory, pages, MADV_PAGEOUT);
    configure("reset");
    CHECK(resident_pages(memory, pages) == 0);
    return memory;
}

/* From the first page up, unlike is_numbered(). */
static inline void read_in_order(const char *memory, unsigned pages)
{
    for (unsigned i = 0; i < pages; i++)
        CHECK(peek(memory + i * PAGE) == (char)(i + 1));
}
