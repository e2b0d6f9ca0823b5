/*
 * Reads the values of options. `text` is what the user typed, or NULL if the option was left out,
 * which gives 0 or the default. A bad value ends the program, with a message that names the option.
 */
#pragma once

#include "tools/sim/text/syntax/format.h"

/* Whether the text is a decimal number within these bounds. This one leaves the message to you. */
bool parse_is_number(const char *text, uint32_t low, uint32_t high, uint32_t *number);

uint32_t parse_number(const char *option, const char *text, uint32_t low, uint32_t high,
                      uint32_t fallback);

/* The position of the text in `words`, which ends with NULL. */
unsigned parse_word(const char *option, const char *text, const char *const *words);

/* Reads "100ns" or "8 ms", and gives nanoseconds. */
double parse_time(const char *option, const char *text);

/* The fields of a `struct trace_options`. */
const struct format *parse_format(const char *text);
uint64_t parse_page_size(const char *text);
unsigned parse_base(const char *text);

/* With --match, several groups may have one role: each is for another kind of line. */
void parse_columns(const char *text, bool may_repeat, char columns[TRACE_MAX_COLUMNS + 1]);
