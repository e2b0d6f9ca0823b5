/* Lines, fields and numbers: the spelling that all trace formats share. */
#include "tools/sim/common/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

bool text_take_line(struct text *block, struct text *line)
{
    const char *c = block->start, *end = block->end;

    if (c == end)
        return false;
    while (c < end && !text_is_line_end(*c))
        c++;
    *line = (struct text){block->start, c};
    if (c < end && *c++ == '\r' && c < end && *c == '\n')
        c++;
    block->start = c;
    return true;
}

static bool starts_with(const char *c, const char *end, const char *prefix)
{
    return (size_t)(end - c) >= strlen(prefix) && !memcmp(c, prefix, strlen(prefix));
}

size_t text_prefix_among(struct text text, const char *const *prefixes)
{
    for (; text.start < text.end && *prefixes; prefixes++)
        if (**prefixes == *text.start && text_starts_with(text, *prefixes))
            return strlen(*prefixes);
    return 0;
}

/* What comes along when a list is pasted from a slide, or when two saved files are joined. */
static const char *const wide_separators[] = {
    "\u00a0", "\u2002", "\u2003", "\u2009", "\u202f", "\u3000", /* spaces */
    "\u200b", "\ufeff",                     /* of no width; the byte-order mark */
    "\u2018", "\u2019", "\u201c", "\u201d", /* curly quotes */
    "\u27e8", "\u27e9",                     /* angle brackets */
    "\u3001", "\uff0c", "\uff1b",           /* East Asian commas and semicolon */
    "\uff08", "\uff09", "\u060c",           /* their brackets; the Arabic comma */
    NULL,
};

enum byte_class {
    ORDINARY,
    SEPARATOR,
    SPECIAL /* may start a comment, or a separator of two bytes */
};

static const unsigned char classes[128] = {
    [' '] = SEPARATOR, ['\t'] = SEPARATOR,   ['\f'] = SEPARATOR, [','] = SEPARATOR,
    [';'] = SEPARATOR, ['|'] = SEPARATOR,    ['"'] = SEPARATOR,  ['\''] = SEPARATOR,
    ['`'] = SEPARATOR, ['['] = SEPARATOR,    [']'] = SEPARATOR,  ['('] = SEPARATOR,
    [')'] = SEPARATOR, ['{'] = SEPARATOR,    ['}'] = SEPARATOR,  ['<'] = SEPARATOR,
    ['>'] = SEPARATOR, ['\x1a'] = SEPARATOR, /* the end of a file in DOS */
    ['#'] = SPECIAL,   ['/'] = SPECIAL,      ['*'] = SPECIAL,    ['='] = SPECIAL,
};

static inline enum byte_class class_of(char c)
{
    return (unsigned char)c < 128 ? classes[(unsigned char)c] : SPECIAL;
}

/* The length of the separator that starts here, or 0. */
static inline size_t separator_at(const char *c, const char *end)
{
    if (class_of(*c) != SPECIAL)
        return class_of(*c) == SEPARATOR;
    if ((unsigned char)*c >= 128)
        return text_prefix_among((struct text){c, end}, wide_separators);
    /* Markdown's bold type, and the ="007" that keeps a spreadsheet from dropping zeros. */
    return starts_with(c, end, "**") || starts_with(c, end, "=\"") ? 2 : 0;
}

/* What a spreadsheet saves in place of a number. It looks like a comment, but a page is missing. */
static bool spreadsheet_error_at(const char *c, const char *end)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!", "#NUM!",
                                         "#NAME?", "#NULL!",  "#ERROR!", NULL};

    return end - c > 1 && isupper((unsigned char)c[1]) &&
           text_prefix_among((struct text){c, end}, errors);
}

static inline bool comment_at(const char *c, const char *end)
{
    return (*c == '#' && !spreadsheet_error_at(c, end)) || (*c == '/' && starts_with(c, end, "//"));
}

static inline const char *skip_separators(const char *c, const char *end)
{
    for (size_t length; c < end && (length = separator_at(c, end));)
        c += length;
    return c;
}

bool text_take_field(struct text *line, struct text *field)
{
    const char *end = line->end, *c = skip_separators(line->start, end);

    field->start = c;
    while (c < end && (class_of(*c) == ORDINARY || (!separator_at(c, end) && !comment_at(c, end))))
        c++;
    field->end = line->start = c;
    return c > field->start;
}

bool text_take_until(struct text *line, struct text *field, size_t (*stop_at)(struct text rest))
{
    const char *end = line->end, *c = skip_separators(line->start, end);

    field->start = c;
    while (c < end &&
           (isalnum((unsigned char)*c) ||
            (!separator_at(c, end) && !comment_at(c, end) && !stop_at((struct text){c, end}))))
        c++;
    field->end = line->start = c;
    return c > field->start;
}

struct text text_trim(struct text text)
{
    const char *end = text.end;

    text.end = text.start = skip_separators(text.start, end);
    for (const char *c = text.start; c < end; c = skip_separators(c, end))
        text.end = ++c;
    return text;
}

bool text_starts_comment(struct text text)
{
    return text.start < text.end && comment_at(text.start, text.end);
}

/* A line such as ```csv, which comes along when a trace is copied out of Markdown. */
static bool is_fence(const char *c, const char *end)
{
    if (!starts_with(c, end, "```"))
        return false;
    for (c += 3; c < end && isalpha((unsigned char)*c);)
        c++;
    return skip_separators(c, end) == end;
}

/* A line such as |---|:--:|, under the heading of a table. */
static bool is_rule(const char *c, const char *end)
{
    size_t dashes = 0;

    for (; c < end && *c && strchr("-:+", *c); c = skip_separators(c + 1, end))
        dashes += *c == '-';
    return c == end && dashes > 1;
}

/*
 * The LIRS traces mark places with *, and people write remarks after it. But "**7** 0 1" and
 * "**Pages:** A B" are references in bold type, and "* 7" may be one.
 */
static bool is_starred_remark(struct text line)
{
    bool is_bold = text_starts_with(line, "**") && !text_starts_with(line, "** ") &&
                   !text_starts_with(line, "***");
    struct text word;
    uint64_t number;

    while (line.start < line.end && (*line.start == '*' || *line.start == ' '))
        line.start++;
    if (is_bold && (text_has_digit(line) || text_contains(line, ":")))
        return false;
    if (!text_take_field(&line, &word))
        return true;
    if (is_bold && text_length(word) > 1 && (word.start[1] == '-' || word.start[1] == '\xe2'))
        return false; /* as in A-B-C, with any dash or arrow */
    return text_length(word) > 2 && !text_has_digit(word) && !text_to_number(word, 16, &number) &&
           !text_is_among(word, "tick read write ");
}

bool text_is_blank(struct text line)
{
    const char *c = skip_separators(line.start, line.end);

    if (c == line.start && c < line.end && isalnum((unsigned char)*c))
        return false;

    const char *star = memchr(line.start, '*', c - line.start + (c < line.end));
    if (c == line.end || comment_at(c, line.end))
        return true;
    if (star)
        return is_starred_remark((struct text){star, line.end});
    /* Valgrind's own lines start with ==. */
    return starts_with(c, line.end, "==") || is_rule(c, line.end) ||
           (c - line.start >= 3 && is_fence(c - 3, line.end));
}

bool text_is_empty(struct text line)
{
    return skip_separators(line.start, line.end) == line.end;
}

bool text_is(struct text text, const char *word)
{
    return text_length(text) == strlen(word) && !strncasecmp(text.start, word, strlen(word));
}

bool text_contains(struct text text, const char *word)
{
    for (; text_length(text) >= strlen(word); text.start++)
        if (!strncasecmp(text.start, word, strlen(word)))
            return true;
    return false;
}

bool text_is_among(struct text text, const char *words)
{
    for (const char *end; (end = strchr(words, ' ')); words = end + 1)
        if ((size_t)(end - words) == text_length(text) &&
            !strncasecmp(text.start, words, end - words))
            return true;
    return false;
}

bool text_equals(struct text a, struct text b)
{
    return text_length(a) == text_length(b) && !memcmp(a.start, b.start, text_length(a));
}

bool text_starts_with(struct text text, const char *prefix)
{
    return starts_with(text.start, text.end, prefix);
}

bool text_has_digit(struct text text)
{
    for (const char *c = text.start; c < text.end; c++)
        if (isdigit((unsigned char)*c))
            return true;
    return false;
}

/* FNV-1a, with its high half folded into the low one. */
uint64_t text_hash(struct text text)
{
    uint64_t hash = 0xcbf29ce484222325;

    for (const char *c = text.start; c < text.end; c++)
        hash = (hash ^ (unsigned char)*c) * 0x100000001b3;
    return hash ^ hash >> 32;
}

/* Too large for any base if it is no digit. A table, since no branch can predict the next one. */
static unsigned digit_value(char c)
{
    static const unsigned char plus_one[256] = {
        ['0'] = 1,  2,  3,  4,  5,  6,  7, 8, 9, 10, /* to 9 */
        ['A'] = 11, 12, 13, 14, 15, 16,              /* to F */
        ['a'] = 11, 12, 13, 14, 15, 16,              /* to f */
    };

    return plus_one[(unsigned char)c] - 1u;
}

bool text_to_number(struct text field, unsigned base, uint64_t *number)
{
    uint64_t value = 0;

    if (base == 16 && text_length(field) > 2 && field.start[0] == '0' &&
        (field.start[1] | 0x20) == 'x')
        field.start += 2;
    for (const char *c = field.start; c < field.end; c++) {
        unsigned digit = digit_value(*c);

        if (digit >= base || __builtin_mul_overflow(value, base, &value) ||
            __builtin_add_overflow(value, digit, &value))
            return false;
    }
    *number = value;
    return field.start < field.end;
}

struct excerpt text_excerpt(struct text text)
{
    struct excerpt excerpt = {0};
    size_t room = sizeof excerpt.text - sizeof "...", length = 0;

    if (text_starts_with(text, "\ufeff"))
        text.start += strlen("\ufeff");
    for (; length < text_length(text) && length < room; length++) {
        unsigned char c = text.start[length];

        excerpt.text[length] = isprint(c) ? c : c == '\t' ? ' ' : c == TEXT_PLAIN_HASH ? '#' : '?';
    }
    if (length < text_length(text))
        memcpy(excerpt.text + length, "...", sizeof "...");
    return excerpt;
}

void text_append(char *string, size_t size, const char *format, ...)
{
    size_t length = strlen(string);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(string + length, size - length, format, arguments);
    va_end(arguments);
}
