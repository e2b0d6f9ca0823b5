/* The first process, which runs the program that the command line names. */
#pragma once

#include "kernel/proc/initial_stack.h"

/* `words` is the program and its arguments, up to NULL. */
void first_process_create(char **words);

/* Appends zero-terminated strings, and returns how many. Refuses to boot if they do not fit. */
uint32_t first_process_add_strings(struct arguments *arguments, const char *strings, uint32_t size);

/* Runs in place of a program for the options selftest and crash. It is in tests/kernel. */
void self_test_main(void);
