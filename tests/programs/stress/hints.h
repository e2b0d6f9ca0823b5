/*
 * Hints, for the stress programs to give between their steps. None may change a byte. They are
 * given if HINTS is in the environment, and with HINTS=settings the kernel's settings change too.
 */
#pragma once

#include "tests/programs/check.h"

static bool gives_hints, changes_settings;
static uint64_t hint_dice; /* apart from the program's, so that it takes the same steps */

__attribute__((constructor)) static void look_for_hints(void)
{
    const char *wish = getenv("HINTS");

    gives_hints = wish;
    changes_settings = wish && strcmp(wish, "settings") == 0;
}

static inline uint32_t pick_hint(uint32_t limit)
{
    hint_dice += dice;
    return roll_from(&hint_dice) % limit;
}

static inline void change_a_setting(void)
{
    static const char *const choices[] = {
        "read-ahead=none",
        "read-ahead=auto",
        "read-ahead=sequential",
        "read-ahead=fixed:pages=100000",
        "page-out=none",
        "page-out=1:2",
        "page-out=8:4096",
        "frames=12",
        "frames=31",
        "frames=90",
        "policy=lru",
        "policy=arc",
        "policy=clock",
        "scope=global",
        "scope=partitioned",
        "load-control=none",
        "load-control=pff",
        "disk-latency=0 disk-page-time=0",
        "disk-latency=100 disk-page-time=10",
        "cache-reads=off",
        "cache-reads=on",
        "quantum=300",
    };

    CHECK(syscall(SYS_configure, choices[pick_hint(ARRAY_LENGTH(choices))], NULL, 0) == 0);
}

/* Once in `rarity` calls. The range may have holes and locked pages. */
static inline void hint_on_memory(char *start, uint32_t pages, uint32_t rarity)
{
    static const int kinds[] = {MADV_NORMAL,   MADV_RANDOM,   MADV_SEQUENTIAL, MADV_WILLNEED,
                                MADV_WILLNEED, MADV_WILLNEED, MADV_COLD,       MADV_PAGEOUT};

    if (!gives_hints || pick_hint(rarity))
        return;
    if (changes_settings && pick_hint(4) == 0)
        change_a_setting();
    else if (pick_hint(8) == 0)
        CHECK(msync(start, pages * PAGE, MS_SYNC) == 0 || errno == ENOMEM);
    else
        CHECK(madvise(start, pages * PAGE, kinds[pick_hint(ARRAY_LENGTH(kinds))]) == 0 ||
              errno == ENOMEM || errno == EINVAL);
}

static inline void hint_on_file(int file, uint32_t pages, uint32_t rarity)
{
    if (!gives_hints || pick_hint(rarity))
        return;

    uint32_t choice = pick_hint(POSIX_FADV_NOREUSE + 4);
    uint32_t offset = pick_hint(pages * PAGE), size = pick_hint(2) * pick_hint(pages * PAGE);
    if (choice <= POSIX_FADV_NOREUSE)
        CHECK(posix_fadvise(file, offset, size, choice) == 0);
    else if (choice == POSIX_FADV_NOREUSE + 1)
        CHECK(readahead(file, offset, size) == 0);
    else
        CHECK((choice & 1 ? fsync(file) : syncfs(file)) == 0);
}
