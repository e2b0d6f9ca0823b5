/*
 * Uses up one thing after another, on a machine with 16 MiB of RAM and SWAP pages of swap. Each is
 * used up twice: getting as far the second time shows that it was all given back.
 */
#include "tests/programs/cases.h"

#define FRAMES     32
#define SWAP       500
#define LOCK_LIMIT (8u << 20)

/* Runs `use` in a child, which adds a byte to a pipe for each step. Returns the steps. */
static int steps_until(int status, void (*use)(int steps))
{
    static char bytes[PAGE];
    int ends[2], steps = 0;

    CHECK(pipe(ends) == 0);
    ENDS_WITH(status, use(ends[1]));
    close(ends[1]);
    for (int more; (more = read(ends[0], bytes, sizeof(bytes))) > 0;)
        steps += more;
    close(ends[0]);
    return steps;
}

static void twice(int status, void (*use)(int steps), int at_least)
{
    int first = steps_until(status, use);

    /* It can differ by the frames that happened to hold clean pages. */
    CHECK(first >= at_least && steps_until(status, use) >= first - (status ? FRAMES : 0));
}

static void step(int steps)
{
    CHECK(write(steps, "", 1) == 1);
}

static void dirty_pages(int steps)
{
    for (char *page = map_pages(4000);; page += PAGE, step(steps))
        poke(page, 1);
}

static void dirty_pages_in_read(int steps)
{
    int zero = open("/dev/zero", O_RDONLY);

    for (char *page = map_pages(4000);; page += PAGE, step(steps))
        CHECK(read(zero, page, PAGE) == PAGE);
}

CASE(swap)
{
    twice(SIGKILL, dirty_pages, SWAP - 50);
    twice(SIGKILL, dirty_pages_in_read, SWAP - 50);
}

CASE(swap_when_the_largest_process_is_asleep)
{
    int ends[2];
    char byte;

    CHECK(pipe(ends) == 0);

    pid_t hog = must_fork();
    memset(map_pages(300), 1, hog ? 0 : 300 * PAGE);
    if (hog == 0) {
        step(ends[1]);
        pause();
    }
    CHECK(read(ends[0], &byte, 1) == 1);
    CHECK(is_filled(memset(map_pages(300), 2, 300 * PAGE), 300 * PAGE, 2));
    CHECK(status_of(hog) == SIGKILL);
}

/* The pages are only read, so it is the tables alone that take room. */
static void touch_every_table(void)
{
    for (char *next; (next = mmap(NULL, TABLE_SPAN, PROT_READ, ANONYMOUS, -1, 0)) != MAP_FAILED;)
        peek(next);
}

/* The C library's fork writes to several pages, and swap would run out before the processes do. */
static pid_t bare_fork(void)
{
    return (pid_t)syscall(SYS_fork);
}

static void fork_in_a_group(int steps)
{
    require_faultline();
    CHECK(setpgid(0, 0) == 0);
    for (pid_t child; (child = bare_fork()) >= 0; step(steps))
        if (child == 0)
            pause();
    CHECK(errno == EAGAIN || errno == ENOMEM);
    CHECK(signal(SIGTERM, SIG_IGN) != SIG_ERR && kill(0, SIGTERM) == 0);
    while (wait(NULL) > 0)
        continue;
}

static void fork_with_every_table(int steps)
{
    touch_every_table();
    fork_in_a_group(steps);
}

CASE(process_slots)
{
    twice(0, fork_in_a_group, 125);
}

CASE(page_tables_in_fork)
{
    twice(0, fork_with_every_table, 1);
}

CASE(page_tables_in_a_fault)
{
    pid_t children[5];
    int gate[2], killed = 0;
    char byte;

    CHECK(pipe(gate) == 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++) {
        if ((children[i] = must_fork()) == 0) {
            touch_every_table();
            close(gate[1]);
            _exit(read(gate[0], &byte, 1));
        }
    }
    close(gate[1]);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
        killed += status_of(children[i]) == SIGKILL;
    CHECK(killed >= 1 && killed < 5);
}

static void open_pipes(int steps)
{
    for (int ends[2]; pipe(ends) == 0;)
        step(steps);
    CHECK(errno == EMFILE);
}

CASE(descriptors)
{
    twice(0, open_pipes, 120);
}

/* Each generation holds 200 files of its own, until the kernel's table is full. */
static void open_files(int steps)
{
    for (int opened = 0; open("/dev/null", O_RDONLY) >= 0; step(steps)) {
        if (++opened % 200)
            continue;

        pid_t child = must_fork();
        if (child)
            _exit(status_of(child) != 0);
        for (int number = steps + 1; number < 256; number++)
            close(number);
    }
    CHECK(errno == ENFILE);
}

CASE(open_files_in_all)
{
    twice(0, open_files, 1000);
}

CASE(regions)
{
    char *memory = map_pages(80000), *next = memory;

    while (mprotect(next, PAGE, PROT_NONE) == 0)
        next += 2 * PAGE;
    CHECK(errno == ENOMEM && next > memory + 30000 * PAGE);
    ENDS_WITH(0, poke(memory + PAGE, 1));
    CHECK(munmap(memory, 80000 * PAGE) == 0);
    poke(map_pages(1), 1);
}

CASE(locked_pages)
{
    char *memory = map_pages(LOCK_LIMIT / PAGE + 1);

    CHECK(setuid(1) == 0); /* root may lock more */
    FAILS(mlock(memory, LOCK_LIMIT + 1), ENOMEM);
    CHECK(mlock(memory, LOCK_LIMIT) == 0);
    FAILS(mlock(memory + LOCK_LIMIT, 1), ENOMEM);
    CHECK(munmap(memory, LOCK_LIMIT) == 0 && mlock(memory + LOCK_LIMIT, 1) == 0);
}

/* For 1,000 frames: more pages than either they or swap can hold, but not more than both. */
ON_REQUEST(frames_and_swap_together)
{
    size_t size = (1000 + SWAP - 100) * PAGE;
    char *memory = memset(map_pages(size / PAGE), 1, size);

    CHECK(is_filled(memory, size, 1) && is_filled(memory, size, 1));
}

ON_REQUEST(fork_bomb)
{
    require_faultline();
    for (;;)
        if (bare_fork() < 0)
            CHECK(write(STDOUT_FILENO, "full\n", 5) == 5 && pause());
}
