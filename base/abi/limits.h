/* Linux's resource limits. */
#pragma once

#include <stdint.h>

enum {
    RLIMIT_CPU = 0,
    RLIMIT_FSIZE = 1,
    RLIMIT_DATA = 2,
    RLIMIT_STACK = 3,
    RLIMIT_CORE = 4,
    RLIMIT_NPROC = 6,
    RLIMIT_NOFILE = 7,
    RLIMIT_MEMLOCK = 8,
    RLIMIT_AS = 9,
    RLIMIT_SIGPENDING = 11,
    RLIMIT_RTPRIO = 14,
    RLIMIT_KINDS = 16,
};

#define RLIM_INFINITY UINT32_MAX

/* The soft limit is the one that applies. A process may move it as far as the hard one. */
struct limit {
    uint32_t soft, hard;
};
