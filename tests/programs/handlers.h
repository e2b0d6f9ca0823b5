/* Helpers for the tests that handle and block signals. */
#pragma once

#include "tests/programs/cases.h"

static volatile sig_atomic_t handled;
static siginfo_t noted;

static inline void count(int signal)
{
    handled += signal > 0;
}

static inline void handle(int signal, void (*handler)(int), int flags)
{
    CHECK(sigaction(signal, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL) ==
          0);
}

static inline void handle_with_details(int signal, void (*handler)(int, siginfo_t *, void *))
{
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO};

    CHECK(sigaction(signal, &action, NULL) == 0);
}

static inline void note(int signal, siginfo_t *details, UNUSED void *context)
{
    noted = *details;
    count(signal);
}

static inline sigset_t set_of(int signal)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, signal);
    return set;
}

static inline void mask(int how, int signal)
{
    sigset_t set = set_of(signal);

    CHECK(sigprocmask(how, &set, NULL) == 0);
}

static inline bool is_pending(int signal)
{
    sigset_t set;

    CHECK(sigpending(&set) == 0);
    return sigismember(&set, signal);
}
