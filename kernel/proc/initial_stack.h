/* What a program finds on its stack when it starts: arguments, environment and auxiliary vector. */
#pragma once

#include "kernel/proc/elf.h"

/* For the strings and the pointers to them together, as on Linux with a small stack. */
#define ARGUMENTS_LIMIT (128 * 1024u)

/* The arguments and then the environment, as terminated strings laid end to end. */
struct arguments {
    char strings[ARGUMENTS_LIMIT];
    uint32_t size;
    uint32_t argument_count, environment_count;
};

/* What a layer has to tell the program. All zeros adds nothing. */
struct stack_extras {
    uint32_t user, effective_user, group, effective_group;
    const void *vector;   /* goes first in the auxiliary vector */
    uint32_t vector_size; /* in bytes */
    const char *names[2]; /* strings that go above the others, and end at STACK_NAMES_END */
    uint32_t names_size;  /* of both, with their terminators */
};

#define STACK_NAMES_END (KERNEL_BASE - sizeof(uint32_t))

/* Writes it all to the current space. Returns the stack pointer, or 0 if memory runs out. */
vaddr_t initial_stack_write(const struct arguments *arguments, const struct executable *program,
                            const struct stack_extras *extras);
