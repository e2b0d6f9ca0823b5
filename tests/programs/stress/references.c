/* Makes each kind of reference that a recorder could get wrong, over more pages than a window. */
#include "tests/programs/check.h"

#define PAGES  40
#define BYTES  (PAGES * 4096)
#define PASSES 3

static char *map_with(int protection, int flags)
{
    char *pages = mmap(NULL, BYTES, protection, ANONYMOUS | flags, -1, 0);

    CHECK(pages != MAP_FAILED);
    return pages;
}

/* Four pages of data in one instruction. */
static void copy_across_edges(char *to, const char *from)
{
    for (int page = 1; page < PAGES; page++) {
        char *target = to + page * 4096 - 2;
        const char *source = from + page * 4096 - 1;

        __asm__ volatile("movsl" : "+D"(target), "+S"(source) : : "memory");
    }
}

/* "mov eax, 7; ret", with the first instruction on two pages. */
static void run_across_edges(char *code)
{
    static const unsigned char function[] = {0xb8, 7, 0, 0, 0, 0xc3};

    for (int page = 1; page < PAGES; page++)
        memcpy(code + page * 4096 - 2, function, sizeof(function));
    for (int page = 1; page < PAGES; page++)
        CHECK(((int (*)(void))(code + page * 4096 - 2))() == 7);
}

/* The kernel's own copies, and pages of a file that no page table maps. */
static void go_through_a_file(int file, char *buffer)
{
    CHECK(pwrite(file, buffer, BYTES, 0) == BYTES);
    CHECK(pread(file, buffer, BYTES, 0) == BYTES);
}

int main(void)
{
    char *data = map_with(READ_WRITE, MAP_POPULATE);
    char *code = map_with(READ_WRITE | PROT_EXEC, 0);
    char *locked = map_with(READ_WRITE, MAP_LOCKED);
    int file = open("/tmp/pages", O_RDWR | O_CREAT, 0600);

    /* The moved pages keep their names, which the new pages at their old address get too. */
    char *moved = mremap(data, BYTES, BYTES, MREMAP_MAYMOVE | MREMAP_FIXED, map_with(PROT_NONE, 0));
    CHECK(moved != MAP_FAILED);
    CHECK(mmap(data, BYTES, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == data);

    for (int pass = 0; pass < PASSES; pass++) {
        copy_across_edges(data, moved);
        copy_across_edges(locked, data);
        run_across_edges(code);
        go_through_a_file(file, moved);
    }
    return 0;
}
