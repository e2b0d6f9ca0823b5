/* fork, vfork and clone. */
#pragma once

#include "kernel/linux/proc/state.h"

/* An address that is 0 is not wanted. */
struct fork_options {
    vaddr_t stack;       /* for the child */
    vaddr_t pid_address; /* in the child's memory, for its pid */
    int exit_signal;     /* that the parent gets when the child ends, or 0 */
    bool lends_space;    /* as vfork: the child has the parent's memory until exec or exit */
};

/* The child is ready to return 0 from the system call. Returns its pid, or a negated errno. */
int process_fork(struct fork_options options);

/* For exec and exit, before the current process's space is destroyed. A borrowed one goes back. */
void fork_leave_space(void);
