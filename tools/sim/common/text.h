/* Cuts UTF-8 text into lines, and lines into fields, however people end and separate them. */
#pragma once

#include <string.h>

#include "base/types.h"

/* Put in place of a # that starts no comment. An excerpt shows it as # again. */
#define TEXT_PLAIN_HASH '\x1f'

/* A piece of someone else's buffer, with no terminator. The text_take functions shorten it. */
struct text {
    const char *start, *end;
};

static inline struct text text_of(const char *string)
{
    return (struct text){string, string + strlen(string)};
}

static inline size_t text_length(struct text text)
{
    return text.end - text.start;
}

static inline bool text_is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* Takes the first line off a block. A line ends with LF, CR LF or CR. */
bool text_take_line(struct text *block, struct text *line);

/* Takes the first field off a line. False if only separators or a comment are left. */
bool text_take_field(struct text *line, struct text *field);

/* The same, but the field also ends at any punctuation for which `stop_at` is not 0. */
bool text_take_until(struct text *line, struct text *field, size_t (*stop_at)(struct text rest));

/* The text without the spaces, quotes and the like at its ends. */
struct text text_trim(struct text text);

/* Whether a comment starts the text. */
bool text_starts_comment(struct text text);

/* Whether a line holds separators only; and whether it is that or a comment. */
bool text_is_empty(struct text line);
bool text_is_blank(struct text line);

/* Whether the text is this lower-case word, in either case; and whether it holds it anywhere. */
bool text_is(struct text text, const char *word);
bool text_contains(struct text text, const char *word);

/* Whether the text is one of these lower-case words, each of which has a space after it. */
bool text_is_among(struct text text, const char *words);

bool text_equals(struct text a, struct text b);
bool text_starts_with(struct text text, const char *prefix);
bool text_has_digit(struct text text);
uint64_t text_hash(struct text text);

/* The length of the first of these prefixes, which end with NULL, that starts the text; or 0. */
size_t text_prefix_among(struct text text, const char *const *prefixes);

/* Reads a number of up to 64 bits in base 10 or 16. Base 16 allows 0x before it. */
bool text_to_number(struct text field, unsigned base, uint64_t *number);

/* The start of the text, fit to be shown in a message. */
struct excerpt {
    char text[48];
};
struct excerpt text_excerpt(struct text text);

/* Prints to the end of the string in an array. What does not fit is left out. */
#define APPEND(array, ...) text_append(array, sizeof(array), __VA_ARGS__)
void text_append(char *string, size_t size, const char *format, ...) PRINTF_LIKE(3);
