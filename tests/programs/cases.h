/*
 * The main function of a program that is a list of cases. Each runs in a child of its own, and
 * the program prints "ok NAME" or "not ok NAME" for it. An argument chooses one case.
 */
#pragma once

#include "tests/programs/check.h"

#define OWN_PROGRAM "/proc/self/exe"

static struct test_case {
    const char *name;
    void (*run)(void);
    bool is_listed;
} cases[64];
static unsigned case_count;

#define ADD_CASE(name, is_listed)                                                                  \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        cases[case_count++] = (struct test_case){#name, name, is_listed};                          \
    }                                                                                              \
    static void name(void)

#define CASE(name) ADD_CASE(name, true)

/* Runs only when it is named, and then in the first process. */
#define ON_REQUEST(name) ADD_CASE(name, false)

/* Runs a statement in a child, and checks the child's wait status. */
#define ENDS_WITH(status, statement)                                                               \
    do {                                                                                           \
        if (is_child_else_wait(status, __FILE__, __LINE__)) {                                      \
            statement;                                                                             \
            _exit(0);                                                                              \
        }                                                                                          \
    } while (0)

static inline bool is_child_else_wait(int status, const char *file, int line)
{
    pid_t child = must_fork();

    if (child && status_of(child) != status)
        fail(file, line, "the child ended in another way");
    return child == 0;
}

static char **program_words;

static bool passes(const struct test_case *one)
{
    pid_t child = must_fork();

    if (child == 0) {
        one->run();
        exit(0);
    }

    int status = status_of(child);
    dprintf(STDOUT_FILENO, status ? "not ok %s: status %#x\n" : "ok %s\n", one->name, status);
    return status == 0;
}

int main(int count, char **words)
{
    unsigned passed = 0, failed = 0;

    program_words = words;
    for (const struct test_case *one = cases; one < cases + case_count; one++) {
        if (count > 1 ? strcmp(words[1], one->name) != 0 : !one->is_listed)
            continue;
        if (!one->is_listed) {
            one->run();
            return 0;
        }
        ++*(passes(one) ? &passed : &failed);
    }
    return failed || !passed;
}
