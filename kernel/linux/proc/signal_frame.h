/* Calling a program's signal handler, and coming back from it. */
#pragma once

#include "kernel/linux/proc/state.h"

/* Arranges for the running thread to run the handler of `signal`, which is pending. */
void signal_frame_enter(int signal);

/* The running thread's stack for handlers, with flags that say whether it is in use. */
struct signal_stack signal_frame_stack(void);

/* Puts back what the handler interrupted. Returns what was in eax. */
int signal_frame_return(void);
