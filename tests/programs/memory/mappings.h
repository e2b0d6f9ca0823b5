/* What the tests of the mapping calls share: files to map, and questions about a page. */
#pragma once

#include <setjmp.h>

#include "tests/programs/handlers.h"

#define LAST_PAGE ((char *)-PAGE) /* which no program can map */
#define SOME_USER 54321

/* Three descriptors of one file that has no name. */
struct scratch {
    int both, reader, writer;
};

/* Each byte of page i holds i + 1. */
static inline struct scratch scratch_file(size_t size)
{
    char path[] = "/tmp/mapped-XXXXXX", page[PAGE];
    struct scratch file = {.both = mkstemp(path)};

    file.reader = open(path, O_RDONLY);
    file.writer = open(path, O_WRONLY);
    CHECK(file.both >= 0 && unlink(path) == 0);
    for (size_t at = 0; at < size; at += PAGE)
        CHECK(write(file.both, memset(page, at / PAGE + 1, PAGE),
                    size - at < PAGE ? size - at : PAGE) > 0);
    return file;
}

static inline char *number_pages(char *memory, unsigned pages)
{
    for (unsigned i = 0; i < pages; i++)
        memset(memory + i * PAGE, 1 + i, PAGE);
    return memory;
}

static inline bool is_numbered(const char *memory, unsigned pages, int first)
{
    while (pages && is_filled(memory + (pages - 1) * PAGE, PAGE, first + pages - 1))
        pages--;
    return pages == 0;
}

/* The start of so many pages where nothing is mapped. */
static inline char *free_pages(unsigned pages)
{
    char *memory = map_pages(pages);

    CHECK(munmap(memory, pages * PAGE) == 0);
    return memory;
}

static inline int byte_in_file(int file, off_t offset)
{
    char byte;

    return pread(file, &byte, 1, offset) == 1 ? byte : -1;
}

static inline bool is_mapped(char *page)
{
    return mincore(page, PAGE, &(unsigned char){0}) == 0;
}

static inline bool is_resident(char *page)
{
    unsigned char answer;

    CHECK(mincore(page, PAGE, &answer) == 0);
    return answer & 1;
}

static inline bool is_locked(char *page)
{
    return msync(page, PAGE, MS_INVALIDATE) < 0 && errno == EBUSY;
}

static sigjmp_buf before_touch;

static inline void leave_touch(int signal, siginfo_t *details, void *context)
{
    note(signal, details, context);
    siglongjmp(before_touch, signal);
}

/* The signal that a touch raises, or 0. Its details are in `noted`. A write changes nothing. */
static inline int touch(char *address, bool writes)
{
    handle_with_details(SIGSEGV, leave_touch);
    handle_with_details(SIGBUS, leave_touch);
    noted.si_signo = 0;
    if (sigsetjmp(before_touch, true) == 0) {
        char byte = peek(address);

        if (writes)
            poke(address, byte);
    }
    handle(SIGSEGV, SIG_DFL, 0);
    handle(SIGBUS, SIG_DFL, 0);
    return noted.si_signo;
}

static inline void set_limit(int kind, rlim_t value)
{
    CHECK(setrlimit(kind, &(struct rlimit){value, value}) == 0);
}

/* Sets RLIMIT_AS or RLIMIT_DATA so that just so many more pages can be mapped. */
static inline void limit_growth(int kind, unsigned pages)
{
    struct rlimit limit = {0, RLIM_INFINITY};
    void *memory = MAP_FAILED;

    while (memory == MAP_FAILED) {
        limit.rlim_cur += PAGE;
        CHECK(setrlimit(kind, &limit) == 0);
        memory = mmap(NULL, pages * PAGE, READ_WRITE, ANONYMOUS, -1, 0);
    }
    CHECK(munmap(memory, pages * PAGE) == 0);
}

/* The limit does not bind root. */
static inline void limit_locked_pages(unsigned pages)
{
    set_limit(RLIMIT_MEMLOCK, pages * PAGE);
    CHECK(geteuid() != 0 || setuid(SOME_USER) == 0);
}

/* Makes regions until the kernel allows no more. Returns the middle of one of three pages. */
static inline char *use_up_regions(void)
{
    const unsigned most = 1 << 17;
    char *whole = mmap(NULL, 3 * PAGE, PROT_READ, SHARED_ANONYMOUS, -1, 0);
    char *memory = mmap(NULL, most * PAGE, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0);
    unsigned page = 0;

    CHECK(whole != MAP_FAILED && memory != MAP_FAILED);
    while (page < most &&
           mprotect(memory + page * PAGE, PAGE, page % 2 ? PROT_READ : READ_WRITE) == 0)
        page++;
    if (page == most) {
        puts("# this Linux allows more regions than the test makes");
        exit(0);
    }
    CHECK(errno == ENOMEM);
    return whole + PAGE;
}
