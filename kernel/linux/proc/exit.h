/* Linux's part in the end of a process, and how its parent hears of it. */
#pragma once

#include "kernel/linux/proc/state.h"

/* The steps of the current process's exit, in order. The first takes its files and its memory. */
void exit_release(void);
void exit_signal_orphans(void);
void exit_tell_parent(void);

/* What a parent learns of a child. */
struct news {
    int wait_status;
    struct signal_cause cause;
    struct usage usage;
};

/* Takes waitid's options. Returns a pid, 0 under WNOHANG, or a negated errno. */
int process_wait(int selector, unsigned options, struct news *news);
