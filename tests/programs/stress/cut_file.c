/*
 * cut_file HOW PAGES: makes a file, cuts it down to nothing, and prints how many instructions the
 * cutting took. Under QEMU's -icount the time-stamp counter counts them, the kernel's too.
 */
#include "tests/programs/stress/hints.h"

static int file;
static unsigned pages;

static void touch_all(int flags)
{
    char *memory = map(pages, flags, file, 0);

    for (unsigned page = 0; page < pages; page++)
        poke(memory + page * PAGE, 1);
}

/* Pages that `read` finds resident wait in the next sample, and must be taken out of it. */
static void read_all(bool backwards)
{
    char byte;

    for (unsigned i = 0; i < pages; i++)
        CHECK(pread(file, &byte, 1, (backwards ? pages - 1 - i : i) * PAGE) == 1);
}

int main(int count, char **words)
{
    CHECK(count == 3);

    const char *how = words[1];
    bool is_at_once = strcmp(how, "at-once") == 0;

    pages = atoi(words[2]);
    file = memfd_create("cut", 0);
    CHECK(ftruncate(file, pages * PAGE) == 0);
    touch_all(MAP_SHARED);
    if (strcmp(how, "private") == 0)
        touch_all(MAP_PRIVATE);
    if (strcmp(how, "read") == 0 || is_at_once)
        read_all(!is_at_once);

    uint64_t start = __builtin_ia32_rdtsc();
    for (unsigned left = is_at_once ? 1 : pages; left--;) {
        hint_on_file(file, pages, 1);
        CHECK(ftruncate(file, left * PAGE) == 0);
        if (strcmp(how, "to-and-fro") == 0)
            CHECK(pwrite(file, "", 1, left * PAGE) == 1 && ftruncate(file, left * PAGE) == 0);
    }
    printf("%llu\n", (unsigned long long)(__builtin_ia32_rdtsc() - start));
    return 0;
}
