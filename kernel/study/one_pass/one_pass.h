/*
 * Under the boot option one-pass, this run stands for many runs in other frames. That is true only
 * while the program does the same in all of them, so the kernel watches for reasons why it may not.
 * Call these only under that option, except for one_pass_refuse() and one_pass_finish().
 */
#pragma once

#include "kernel/proc/process.h"

void one_pass_start(void);
void one_pass_finish(void);

/* Powers off with this reason, if the option is on. */
void one_pass_refuse(const char *reason);

/* The program has entered the kernel; or is about to leave it after a system call. */
void one_pass_enter_kernel(void);
void one_pass_end_call(uint32_t number, int result);

/* Returns false if the instruction must run again before its fault is handled. */
bool one_pass_may_fault(void);
void one_pass_end_fault(const struct fault *fault);
