/*
 * How the simulator says what went wrong, which is always in one line. A trace's readers record a
 * failure and return, since their caller adds the file's name. All other code just gives up.
 */
#pragma once

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/types.h"

struct failure {
    char text[2048]; /* empty until something fails */
};

/* Records the cause, unless an earlier one is there. */
void failure_record(struct failure *failure, const char *format, ...) PRINTF_LIKE(2);

/* The same, with the value false, so that a function can end with `return fail(...)`. */
#define fail(...) (failure_record(__VA_ARGS__), false)

/* The same for a cause that lies in one line of a file. `line` is a uint64_t. */
#define fail_at(failure, line, format, ...)                                                        \
    fail(failure, "line %" PRIu64 ": " format, line, ##__VA_ARGS__)

static inline bool failed(const struct failure *failure)
{
    return failure->text[0] != '\0';
}

/* Prints the cause on standard error and exits with status 2. */
_Noreturn void give_up(const char *format, ...) PRINTF_LIKE(1);

/* fopen() for writing, and fclose(). They give up if the file cannot be made, or written whole. */
FILE *open_output(const char *path);
void close_output(FILE *file, const char *name);

/* calloc() and reallocarray(), except that they end the program when memory runs out. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
