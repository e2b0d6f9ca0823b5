/* Finds the files that exec must map: a script's interpreter, an executable, and its loader. */
#pragma once

#include "kernel/linux/fs/path.h"
#include "kernel/proc/exec.h"

struct program {
    struct node *node;         /* of the main one */
    struct image main, loader; /* the second has no contents if the program is static */
};

/*
 * Reads the headers of all that is needed to run `path` below the address `limit`. A script changes
 * `arguments`. Returns 0 or a negated errno, and may explain it in `why_not`.
 */
int program_find(const char *path, struct arguments *arguments, vaddr_t limit,
                 struct program *program, struct text *why_not);
