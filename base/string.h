/* The part of C's <string.h> that the kernel and the user programs need. */
#pragma once

#include "base/types.h"

#if __STDC_HOSTED__
#include <string.h> /* the parsers are also compiled for the host, to be fuzzed there */
#else
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);
size_t strlen(const char *text);
size_t strnlen(const char *text, size_t limit);
int strcmp(const char *a, const char *b);
char *strchr(const char *text, int wanted);
#endif

static inline bool string_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}
