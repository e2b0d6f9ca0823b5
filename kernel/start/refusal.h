/* Stops the kernel with a message, when bad input keeps the first program from starting. */
#pragma once

#include "base/text.h"

#define REFUSAL_SIZE 480

/* For a bad command line or initrd: prints one line and powers off. */
_Noreturn void refuse_to_boot(const char *format, ...) PRINTF_LIKE(1);
