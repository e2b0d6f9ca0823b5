/* Tells Lackey's records from other output, and from records that are damaged. */
#include "tools/sim/text/syntax/lackey.h"

#include "tools/sim/text/syntax/row.h"

#define LACKEY_DIGITS 8 /* it pads addresses to this many */

/* A pointer to one of the C library's own tests would cost a call for each character. */
static inline bool is_space(unsigned char c)
{
    return c == ' ' || c == '\t';
}

static inline bool is_digit(unsigned char c)
{
    return c - (unsigned)'0' < 10;
}

static inline bool is_hex_digit(unsigned char c)
{
    return is_digit(c) | ((c | 0x20u) - 'a' < 6);
}

/* Takes the digits, or the spaces, off the end of the text. */
static inline struct text take_last(struct text *text, bool (*is_wanted)(unsigned char))
{
    struct text taken = {text->end, text->end};

    while (taken.start > text->start && is_wanted((unsigned char)taken.start[-1]))
        taken.start--;
    text->end = taken.start;
    return taken;
}

static bool is_lackey_kind(char c)
{
    return c == 'I' || c == 'L' || c == 'S' || c == 'M';
}

/* From the right, since output with no newline of its own comes before a record on its line. */
static bool read_record(struct text line, struct access *access)
{
    take_last(&line, is_space);
    if (!text_length(take_last(&line, is_digit)) || !text_length(line) || *--line.end != ',')
        return false;

    struct text address = take_last(&line, is_hex_digit);
    if (!text_length(take_last(&line, is_space)) || !text_length(line) ||
        !is_lackey_kind(*--line.end) || !text_to_number(address, 16, &access->number))
        return false;
    access->is_write = *line.end == 'S' || *line.end == 'M';
    return text_length(address) >= LACKEY_DIGITS ? !text_starts_comment(line) : text_is_empty(line);
}

enum log_line lackey_read_line(struct text line, struct access *access)
{
    const struct layout layout = {&formats[FORMAT_LACKEY], "kan", .base = 16};
    struct text rest = line, kind, address;

    *access = (struct access){.count = 1};
    if (read_record(line, access))
        return LOG_REFERENCE;
    if (!text_take_field(&rest, &kind) || text_length(kind) > 1 || !is_lackey_kind(*kind.start))
        return LOG_OUTPUT;
    if (!text_take_field(&rest, &address))
        return kind.start > line.start ? LOG_DAMAGED : LOG_OUTPUT;
    if (text_length(address) < LACKEY_DIGITS ||
        (!text_has_digit(address) && !text_to_number(address, 16, &access->number)))
        return LOG_OUTPUT; /* such as "I am done" */
    return row_read(&layout, line, access) ? LOG_REFERENCE : LOG_DAMAGED;
}

bool lackey_is_log(struct text lines)
{
    size_t records = 0, others = 0, banners = 0;
    bool has_stray_kind = false; /* a letter alone: with no banner, what is left of a record */
    struct access access;
    struct text line;

    for (int i = 0; text_take_line(&lines, &line) && (i < 1000 || (banners && !records)); i++) {
        if (text_starts_with(line, "==") && text_has_digit(line))
            banners++;
        else if (text_contains(line, ",") && lackey_read_line(line, &access) == LOG_REFERENCE)
            records += text_starts_with(line, "I  ") || line.start[0] == ' ';
        else if (text_length(line) == 1 && is_lackey_kind(*line.start))
            has_stray_kind = true;
        else
            others += !text_is_blank(line) && !text_starts_with(line, "SB ");
    }
    return banners ? records > 0 : records > others && !has_stray_kind;
}
