/* The log of Valgrind's tool Lackey: references, mixed with whatever the program printed. */
#pragma once

#include "tools/sim/text/syntax/spelling.h"

enum log_line {
    LOG_OUTPUT, /* something that Valgrind or the program printed */
    LOG_REFERENCE,
    LOG_DAMAGED
};

/* Reads a line of Lackey's log, such as " L 0401ab70,8". */
enum log_line lackey_read_line(struct text line, struct access *access);

/* Whether these lines, from the top of a file, are such a log. */
bool lackey_is_log(struct text lines);
