/* A script starts with a line such as "#!/bin/sh -e", which names the program that reads it. */
#pragma once

#include "kernel/proc/initial_stack.h"

#define SCRIPT_LINE_SIZE 256 /* Linux reads no further */

/*
 * `line` is the start of the script at `path`, filled out with zeros, and is cut into words. The
 * first argument gives way to the interpreter, its option if it has one, and `path`. With no
 * `path`, the first argument is the script's path already.
 * Returns 0, -E2BIG, or -ENOEXEC if the line names no interpreter.
 */
int script_change_arguments(char line[SCRIPT_LINE_SIZE], const char *path,
                            struct arguments *arguments);
