/* onlooker WAY: makes some faults, looks at its own paging in that way, and then works to match. */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define PAGE         4096
#define PAGES        64
#define SYS_COUNTERS 1001

static volatile uint8_t pages[PAGES][PAGE] __attribute__((aligned(PAGE)));

static void work(uint32_t steps)
{
    for (uint32_t step = 0; step < steps; step++)
        pages[step % PAGES][0]++;
}

static uint32_t microseconds(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (uint32_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* Runs a "ret" through each mapping of one page that may be run. */
static void run_shared_code(int second_protection)
{
    int file = memfd_create("code", 0);

    if (write(file, "\xc3", 1) != 1)
        return;

    void *first = mmap(NULL, PAGE, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0);
    volatile uint8_t *second = mmap(NULL, PAGE, second_protection, MAP_SHARED, file, 0);
    for (unsigned round = 0; round < 4; round++) {
        work(PAGES / 2 + second[1]);
        ((void (*)(void))(round % 2 && (second_protection & PROT_EXEC) ? (void *)second : first))();
    }
}

/* As on Linux, the copy must not show a later write to its file, even if it was evicted. */
static uint32_t see_through_populated_copy(void)
{
    int file = memfd_create("data", 0);
    volatile uint8_t *copy = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);

    if (write(file, "", 1) != 1 || madvise((void *)copy, PAGE, MADV_POPULATE_WRITE) < 0)
        _exit(1);
    work(PAGES);
    if (pwrite(file, "x", 1, 0) != 1 || copy[0])
        _exit(1);
    return 0;
}

/* One instruction faults again with the same registers, after it has ended. It is no retry. */
static uint32_t fault_alike(void)
{
    static volatile uint32_t rounds;

    for (rounds = 0; rounds < 40; rounds++) {
        __asm__ volatile("movl $219, %%eax; int $0x80\n" /* madvise */
                         "movl $1, -4098(%%ebx)"
                         :
                         : "b"(pages[2]), "c"(8 * PAGE), "d"(MADV_POPULATE_READ), "S"(0), "D"(0)
                         : "eax", "memory");
    }
    return 0;
}

static uint32_t look(const char *way)
{
    uint8_t answer[PAGE] = {0};
    struct rusage usage;

    if (strcmp(way, "mincore") == 0)
        return mincore((void *)pages, sizeof(pages), answer) + answer[0];
    if (strcmp(way, "statm") == 0)
        return read(open("/proc/self/statm", O_RDONLY), answer, sizeof(answer));
    if (strcmp(way, "counters") == 0)
        return syscall(SYS_COUNTERS, 0, answer, sizeof(answer)) + answer[0];
    if (strcmp(way, "cold") == 0 || strcmp(way, "pageout") == 0)
        return madvise((void *)pages, sizeof(pages), *way == 'c' ? MADV_COLD : MADV_PAGEOUT);
    if (strcmp(way, "populate") == 0)
        return see_through_populated_copy();
    if (strcmp(way, "alike") == 0)
        return fault_alike();
    if (strcmp(way, "timer") == 0)
        return alarm(100);
    if (strcmp(way, "rusage") == 0)
        return getrusage(RUSAGE_SELF, &usage) + (usage.ru_majflt > 200 ? 1000 : 0);
    if (strcmp(way, "rdtsc") == 0)
        return __builtin_ia32_rdtsc() % 1021;
    if (strcmp(way, "seed") == 0)
        return microseconds(CLOCK_PROCESS_CPUTIME_ID) % 1021;
    if (strcmp(way, "glance") == 0)
        return microseconds(CLOCK_PROCESS_CPUTIME_ID) == UINT32_MAX;
    if (strcmp(way, "deadline") == 0)
        for (uint32_t start = microseconds(CLOCK_MONOTONIC);
             microseconds(CLOCK_MONOTONIC) - start < 5000;)
            work(PAGES);
    else
        run_shared_code(PROT_READ | (strcmp(way, "twice") == 0 ? PROT_EXEC : PROT_WRITE));
    return 0;
}

int main(int count, char **words)
{
    if (count != 2)
        return fputs("usage: onlooker WAY\n", stderr), 2;
    work(8 * PAGES);
    work(look(words[1]));
    return 0;
}
