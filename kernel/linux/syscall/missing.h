/* Tells the user when a program meets something that Linux has and this kernel lacks. */
#pragma once

#include "base/types.h"

/* Prints one line, unless it was printed before. `what` is a literal, such as "a lease". */
void missing_report(const char *what);

/* For a call that has no handler, with its first arguments. Returns -ENOSYS. */
int missing_call(uint32_t number, uint32_t first, uint32_t second);
