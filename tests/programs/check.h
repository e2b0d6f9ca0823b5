/* What the test programs share: checks that end the process, seeded dice, and children. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/types.h"

#define PAGE             4096u
#define TABLE_SPAN       (4 * MIB) /* what one page table maps */
#define READ_WRITE       (PROT_READ | PROT_WRITE)
#define ANONYMOUS        (MAP_PRIVATE | MAP_ANONYMOUS)
#define SHARED_ANONYMOUS (MAP_SHARED | MAP_ANONYMOUS)

/* Faultline's own calls. */
enum {
    SYS_configure = 1000,
    SYS_counters,
    SYS_show
};

#define CHECK(condition)  ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define FAILS(call, code) CHECK((errno = 0, (long)(call) == -1 && errno == (code)))

static inline _Noreturn void fail(const char *file, int line, const char *what)
{
    fprintf(stderr, "%s:%d: pid %d, errno %d: failed: %s\n", file, line, getpid(), errno, what);
    _exit(1);
}

/* For a program that would harm a real machine. */
static inline void require_faultline(void)
{
    struct utsname names;

    CHECK(uname(&names) == 0 && strcmp(names.sysname, "Faultline") == 0);
}

/* For the few clauses that Linux has changed since the release that Faultline follows. */
static inline bool is_release_6_1(void)
{
    struct utsname names;

    return uname(&names) == 0 && strncmp(names.release, "6.1.", 4) == 0;
}

static uint64_t dice;

/* SplitMix64, so that every seed is a good one. */
static inline uint32_t roll_from(uint64_t *state)
{
    uint64_t mixed = *state += 0x9e3779b97f4a7c15;

    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed >> 32;
}

static inline uint32_t roll(void)
{
    return roll_from(&dice);
}

static inline uint32_t below(uint32_t limit)
{
    return (uint64_t)roll() * limit >> 32;
}

/* For reading and writing. */
static inline char *map(unsigned pages, int flags, int file, unsigned first_page)
{
    char *memory = mmap(NULL, pages * PAGE, READ_WRITE, flags, file, first_page * PAGE);

    CHECK(memory != MAP_FAILED);
    return memory;
}

static inline char *map_pages(uint32_t count)
{
    return map(count, ANONYMOUS, -1, 0);
}

static inline pid_t must_fork(void)
{
    pid_t child = fork();

    CHECK(child >= 0);
    return child;
}

/* The wait status, without the bit for a core dump, which depends on the host's settings. */
static inline int status_of(pid_t child)
{
    int status;

    CHECK(waitpid(child, &status, 0) == child);
    return status & ~WCOREFLAG;
}

static inline struct stat64 facts(int file)
{
    struct stat64 found;

    CHECK(fstat64(file, &found) == 0);
    return found;
}

/* These two are accesses that the compiler can neither drop nor warn of. */
static inline char peek(const volatile void *volatile address)
{
    return *(const volatile char *)address; /* NOLINT(clang-analyzer-core.NullDereference) */
}

static inline void poke(volatile void *volatile address, char value)
{
    *(volatile char *)address = value; /* NOLINT(clang-analyzer-core.NullDereference) */
}

static inline bool is_filled(const char *memory, size_t size, char value)
{
    while (size && memory[size - 1] == value)
        size--;
    return size == 0;
}

/* Dirties more pages than the tests give frames, so that what was resident goes to swap. */
static inline void crowd_out(void)
{
    char *crowd = map_pages(100);

    for (unsigned i = 0; i < 300; i++)
        poke(crowd + i % 100 * PAGE, 1);
    CHECK(munmap(crowd, 100 * PAGE) == 0);
}
