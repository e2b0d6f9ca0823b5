/*
 * bustle SEED WORKERS STEPS: processes that share pages and files, and that do whatever can come
 * between a fault and its retry: they are preempted, take signals from timers, fork, exec and die.
 * It checks no data. The tests compare what the kernel reports of it.
 */
#include <sys/time.h>

#include "tests/programs/stress/hints.h"

#define AREA_PAGES 12
#define TABLES     3 /* over which a worker's own pages are spread */

static char *spread, *moving, *shared, *mapped;
static int file;
static volatile unsigned rings;

static char *any_page(char *area)
{
    return area + below(AREA_PAGES) * PAGE;
}

/* Has a page of code to itself, so the page that it interrupts is not used while it runs. */
__attribute__((aligned(PAGE), section("handler"))) static void on_alarm(UNUSED int signal)
{
    shared[rings++ % AREA_PAGES * PAGE]++;
}

/*
 * The delays run from much less than a time slice to much more. A timer rings only once, because
 * one that rang faster than the disk could bring in its handler would leave no time for the steps.
 */
static void wind_up(int which)
{
    struct itimerval timer;

    CHECK(getitimer(which, &timer) == 0);
    if (timerisset(&timer.it_value))
        return;
    timer.it_value.tv_usec = (20 + below(20)) << below(10);
    CHECK(setitimer(which, &timer, NULL) == 0);
}

static void touch_pages(void)
{
    for (unsigned left = 1 + below(8); left; left--) {
        char *areas[] = {spread + below(TABLES) * TABLE_SPAN, moving, shared, mapped};
        char *area = areas[below(ARRAY_LENGTH(areas))], *page = any_page(area);

        hint_on_memory(area, AREA_PAGES, 6);
        hint_on_file(file, AREA_PAGES, 20);
        if (below(2))
            poke(page, 1);
        else
            peek(page);
    }
}

static void compute(void)
{
    for (volatile unsigned left = below(100000); left;)
        left--;
}

static void use_file(void)
{
    off_t offset = below(AREA_PAGES) * PAGE;

    CHECK(pwrite(file, any_page(moving), PAGE, offset) == PAGE);
    CHECK(pread(file, any_page(shared), PAGE, offset) == PAGE);
}

static void move_area(void)
{
    moving = mremap(moving, AREA_PAGES * PAGE, AREA_PAGES * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED,
                    map_pages(AREA_PAGES));
    CHECK(moving != MAP_FAILED);
}

static void lock_a_page(void)
{
    char *page = any_page(below(2) ? moving : mapped);

    CHECK(mlock(page, PAGE) == 0);
    poke(page, 1);
    CHECK(munlock(page, PAGE) == 0);
}

static void nap(void)
{
    usleep(below(300));
}

static void fork_and_wait(void)
{
    pid_t child = must_fork();

    if (child == 0) {
        touch_pages();
        _exit(0);
    }
    touch_pages();
    status_of(child);
}

static void fork_and_kill(void)
{
    pid_t child = must_fork();

    if (child == 0)
        for (;;)
            touch_pages();
    sched_yield();
    CHECK(kill(child, SIGKILL) == 0);
    status_of(child);
}

/* The new program is this one, with no arguments. */
static void start_a_program(void)
{
    pid_t child = below(2) ? fork() : vfork(); /* NOLINT(clang-analyzer-*) */

    if (child == 0) {
        execl("/proc/self/exe", "bustle", NULL);
        _exit(1);
    }
    CHECK(child > 0); /* NOLINT(clang-analyzer-unix.Vfork) */
    status_of(child);
}

/* The file's pages stay in memory when their writer has gone. */
static int leave_a_file(void)
{
    static const char text[3 * PAGE];

    return write(open("/tmp/left", O_WRONLY | O_CREAT, 0600), text, sizeof(text)) != sizeof(text);
}

static _Noreturn void work(unsigned steps)
{
    static void (*const actions[])(void) = {compute, use_file,      move_area,     lock_a_page,
                                            nap,     fork_and_wait, fork_and_kill, start_a_program};

    spread = map_pages(TABLES * TABLE_SPAN / PAGE);
    moving = map_pages(AREA_PAGES);
    CHECK(signal(SIGALRM, on_alarm) != SIG_ERR && signal(SIGPROF, on_alarm) != SIG_ERR);
    while (steps--) {
        wind_up(ITIMER_REAL);
        wind_up(ITIMER_PROF);
        touch_pages();
        if (below(3) == 0)
            actions[below(ARRAY_LENGTH(actions))]();
    }
    _exit(0);
}

int main(int count, char **words)
{
    int status, failures = 0;

    if (count == 1)
        return leave_a_file();
    CHECK(count == 4);
    file = memfd_create("bustle", 0);
    CHECK(ftruncate(file, AREA_PAGES * PAGE) == 0);
    mapped = map(AREA_PAGES, MAP_SHARED, file, 0);
    shared = map(AREA_PAGES, SHARED_ANONYMOUS, -1, 0);
    for (int worker = 0; worker < atoi(words[2]); worker++) {
        dice = atoi(words[1]) * 1000 + worker;
        if (must_fork() == 0)
            work(atoi(words[3]));
    }
    while (wait(&status) > 0)
        failures += status != 0;
    return failures != 0;
}
