/* Linux's signal numbers, and the status that wait4 reports; but for those in core.h. */
#pragma once

#include <stdint.h>

#include "base/abi/core.h"

enum {
    SIGHUP = 1,
    SIGINT = 2,
    SIGPIPE = 13,
    SIGALRM = 14,
    SIGTERM = 15,
    SIGCHLD = 17,
    SIGCONT = 18,
    SIGSTOP = 19,
    SIGTSTP = 20,
    SIGTTIN = 21,
    SIGTTOU = 22,
    SIGURG = 23,
    SIGXCPU = 24,
    SIGXFSZ = 25,
    SIGVTALRM = 26,
    SIGPROF = 27,
    SIGWINCH = 28,
    SIGIO = 29,
    SIGRTMIN = 32,
    SIGNAL_LAST = 64,
};

/* Why a signal was sent: siginfo_t's si_code. */
enum {
    SI_TKILL = -6,
    SI_TIMER = -2,
    SI_USER = 0,
    SI_KERNEL = 0x80,

    CLD_EXITED = 1,
    CLD_KILLED = 2,
    CLD_STOPPED = 5,
    CLD_CONTINUED = 6,
};

/* The part of siginfo_t that follows the signal's number and an unused error. */
struct signal_cause {
    int32_t code;
    union {
        uint32_t address; /* of a fault */
        struct {
            uint32_t pid, user, value; /* the sender, and its message or a child's status */
        };
        struct {
            uint32_t timer, overrun; /* for SI_TIMER, which has a value too */
        };
    };
};

/* siginfo_t */
struct signal_details {
    uint32_t signal, error;
    struct signal_cause cause;
    uint32_t unused[26];
};

/* stack_t: where the handlers that ask for SA_ONSTACK run. */
struct signal_stack {
    uint32_t base, flags, size;
};

#define SS_ONSTACK  1
#define SS_DISABLE  2
#define MINSIGSTKSZ 2048

#define SIG_DFL 0
#define SIG_IGN 1

#define SA_NOCLDSTOP 0x00000001
#define SA_NOCLDWAIT 0x00000002
#define SA_ONSTACK   0x08000000
#define SA_RESTART   0x10000000
#define SA_NODEFER   0x40000000
#define SA_RESETHAND 0x80000000

struct signal_action {
    uint32_t handler, flags, restorer, mask[2];
};

#define WUNTRACED  0x2
#define WEXITED    0x4
#define WCONTINUED 0x8
#define WNOWAIT    0x01000000
#define WNOTHREAD  0x20000000 /* only the children of the calling thread */
#define WALL       0x40000000
#define WCLONE     0x80000000 /* only the children that do not send SIGCHLD */

#define WAIT_STOPPED(signal) ((signal) << 8 | 0x7f)
#define WAIT_CONTINUED       0xffff
