/*
 * Replaces the current process's program, in two steps. A layer finds the file: see layer_exec().
 */
#pragma once

#include "base/text.h"
#include "kernel/proc/initial_stack.h"
#include "mm/space/space.h"

#define PATH_SIZE 4096

/* The caller's strings. They must outlive the old memory, and are too large for a stack. */
struct exec_request {
    char path[PATH_SIZE];
    struct arguments arguments;
    struct text why_not; /* says more, where the errno alone would puzzle a user */
    char reason[400];    /* its buffer */
};

/* An executable file, and what its headers say. */
struct image {
    struct object *contents;
    struct executable elf;
};

/* Returns one with no strings, for kmem_free(); or NULL. */
struct exec_request *exec_request_create(void);

/*
 * Makes a space that holds the program and an empty stack, and that is to take the place of
 * `replaced`, if that is not NULL. Returns 0 or a negated errno, and changes no process.
 */
int exec_load(struct exec_request *request, const struct image *image, uint32_t stack_limit,
              const struct space *replaced, struct space **space);

/* One part of that, which a program's loader needs too. */
int exec_add_segments(struct space *space, const struct image *image);

/*
 * Starts the program, when the process has that space. There is no old program to return an error
 * to, so a failure kills the process.
 */
void exec_start(const struct exec_request *request, const struct executable *elf,
                const struct stack_extras *extras);
