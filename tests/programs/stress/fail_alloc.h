/*
 * Makes the first of the kernel's allocations during an operation fail, then the second, and so
 * on until the operation gets through. Prints how many failed. The kernel's audit finds any leak.
 */
#pragma once

#include "tests/programs/cases.h"
#include "tests/programs/stress/hints.h"

enum {
    SUCCEEDED = 0,
    FAILED_CLEANLY = 77
};

enum victim {
    NOBODY,
    ITSELF,
    ANOTHER
};

static char *memory;

static long configure(const char *settings)
{
    return syscall(SYS_configure, settings, NULL, 0);
}

/* Pages of every kind, in several tables: resident, swapped, dropped, locked and untouched. */
static void fill_memory(void)
{
    memory = map_pages(4 * TABLE_SPAN / PAGE);
    for (unsigned i = 0; i < 3; i++)
        memset(memory + i * TABLE_SPAN, 1 + i, 20 * PAGE);
    CHECK(mlock(memory + TABLE_SPAN, 2 * PAGE) == 0);
    CHECK(!gives_hints || madvise(memory, 20 * PAGE, MADV_WILLNEED) == 0);
}

static void check_memory(void)
{
    for (unsigned i = 0; i < 3; i++)
        CHECK(is_filled(memory + i * TABLE_SPAN, 20 * PAGE, 1 + i));
}

/* Starts the largest process, so that it is the one to be killed when a fault finds no memory. */
static pid_t start_ballast(void)
{
    int status;
    pid_t ballast = must_fork();

    if (ballast == 0) {
        memset(map_pages(150), 1, 150 * PAGE);
        raise(SIGSTOP);
    }
    CHECK(waitpid(ballast, &status, WUNTRACED) == ballast);
    return ballast;
}

static bool was_killed(pid_t ballast)
{
    CHECK(kill(ballast, SIGTERM) == 0);
    return status_of(ballast) == SIGKILL;
}

/* Returns the wait status of a child that tries the operation. */
static int try_with_failure(bool (*operation)(void), unsigned which)
{
    char setting[40];
    pid_t child = must_fork();

    if (child == 0) {
        fill_memory();
        snprintf(setting, sizeof(setting), "fail-alloc=%u", which);
        CHECK(configure(setting) == 0);

        bool succeeded = operation();
        CHECK(configure("fail-alloc=0") == 0);
        check_memory();
        _exit(succeeded ? SUCCEEDED : FAILED_CLEANLY);
    }

    int status = status_of(child);
    CHECK(configure("fail-alloc=0") == 0);
    return status;
}

/* A call must say that it failed. Only a fault, which cannot say so, may kill a process. */
static void fail_each_allocation(bool (*operation)(void), enum victim victim)
{
    unsigned failures = 0;

    for (;; failures++) {
        pid_t ballast = victim == ANOTHER ? start_ballast() : 0;
        int status = try_with_failure(operation, failures + 1);

        if (ballast && was_killed(ballast))
            CHECK(status == SUCCEEDED);
        else if (status == SUCCEEDED)
            break;
        else
            CHECK(status == (victim == ITSELF ? SIGKILL : FAILED_CLEANLY << 8));
    }
    printf("# %u failures\n", failures);
    CHECK(failures > 0);
}

static bool is_success(long result)
{
    CHECK(result >= 0 || errno == ENOMEM || errno == EAGAIN);
    return result >= 0;
}

static bool try_fork(void)
{
    pid_t child = fork();

    if (child == 0) {
        check_memory();
        _exit(0);
    }
    return is_success(child) && status_of(child) == 0;
}

static bool try_exec(void)
{
    return is_success(execl(OWN_PROGRAM, "fail_alloc", "nothing", NULL));
}

ON_REQUEST(nothing)
{
}
