/* Tells words from references. */
#include "tools/sim/text/guess/heading.h"

#include <ctype.h>

#define MAX_HEADING 4096 /* bytes */
#define LINES_AHEAD 16   /* in which the references must start, below a title with a number */

/* Whether this is a word of a language, and no part of a reference. */
static bool is_prose(struct text word)
{
    static const struct layout names = {.base = BASE_NAMES}, hex = {.base = 16};
    unsigned char first = *word.start;
    struct access access = {0};

    word.end -= word.end[-1] == ':' && text_length(word) > 1;
    if (text_is(word, "r/w"))
        return true;
    return (isalpha(first) || first >= 0x80) && !spelling_read_page(&names, word, &access) &&
           !spelling_read_page(&hex, word, &access) && !spelling_mark(word) &&
           !text_is(word, "tick") && !spelling_is_end(word) && !spelling_is_lost(word);
}

/* What the words of a line are. */
struct census {
    size_t words, prose, numbers, kinds;
    bool starts_with_prose, has_numbers_in_a_row;
};

static struct census take_census(struct text line)
{
    struct census census = {0};
    struct text word;
    bool was_plain = false;

    for (const char *end = NULL; string_take_word(&line, &word); census.words++, end = word.end) {
        const char *c = word.start + (ispunct((unsigned char)*word.start) && text_length(word) > 1);
        bool is_number = isdigit((unsigned char)*c);
        bool is_plain = is_number && !text_contains(word, ":") && !text_contains(word, "/");
        /* 2024-01-31 is a date, and not three pages. */
        bool is_in_date = end && *end == '-' && end + 1 == word.start && text_length(word) == 2;

        census.starts_with_prose |= !census.words && is_prose(word);
        census.has_numbers_in_a_row |= is_plain && was_plain && !is_in_date;
        census.prose += is_prose(word);
        census.numbers += is_number;
        census.kinds += spelling_mark(word) != KIND_NONE;
        was_plain = is_plain;
    }
    return census;
}

/* Where the text goes on after its first colon or equals sign; or NULL. */
static const char *after_colon(struct text text)
{
    for (; text.start < text.end && !text_starts_comment(text); text.start++) {
        if (*text.start == ':' ||
            (*text.start == '=' && !text_starts_with(text, "=>") && !text_starts_with(text, "=\"")))
            return text.start + 1;
        if (text_starts_with(text, "\uff1a"))
            return text.start + strlen("\uff1a");
    }
    return NULL;
}

/* Where the references start in "the string is 7 0 1"; or NULL. */
static const char *after_prose(struct text line)
{
    struct text word;

    while (string_take_word(&line, &word))
        if (!is_prose(word))
            return isdigit((unsigned char)*word.start) ? word.start : NULL;
    return NULL;
}

static bool is_label(struct text label, struct text rest, bool has_colon)
{
    struct census before = take_census((struct text){label.start, label.end - has_colon});
    struct census after = take_census(rest);
    bool names_string = (text_contains(label, "string") || text_contains(label, "sequence")) &&
                        !text_contains(label, "length");

    if (after.prose || after_colon(rest) || after.words < (names_string ? 1 : 2))
        return false;
    if (!has_colon)
        return names_string || (after.words > 3 && (text_contains(label, "pages") ||
                                                    text_contains(label, "references")));
    if (text_contains(label, "date") || (text_contains(label, "frames") && before.words == 1))
        return false;
    return before.prose ? !before.has_numbers_in_a_row
                        : before.words == 1 && !before.numbers && text_length(label) <= 4;
}

const char *heading_after_item(struct text line)
{
    struct text rest = line, item;

    if (!text_take_field(&rest, &item) || text_length(item) > 3 ||
        !isalnum((unsigned char)*item.start))
        return NULL;

    bool is_in_brackets = memchr(line.start, '(', item.start - line.start);
    if (item.end[-1] == '.' && text_starts_with(rest, " "))
        return rest.start;
    /* "(a) 7 0 1" has one, but "(7) (0) (1)" has none. */
    return text_starts_with(rest, ") ") &&
                   (!is_in_brackets || isalpha((unsigned char)*item.start)) &&
                   !text_contains(rest, " (")
               ? rest.start + 1
               : NULL;
}

bool heading_take_label(struct text *line)
{
    const char *start = line->start, *item_end = heading_after_item(*line);
    struct census item = take_census((struct text){item_end ? item_end : line->end, line->end});
    bool has_colon = after_colon(*line);

    if (!item.prose && item.words - item.kinds > 3) {
        line->start = item_end;
        return true;
    }
    for (int tries = 0; tries < 3; tries++) {
        start = has_colon ? after_colon((struct text){start, line->end}) : after_prose(*line);
        if (!start)
            break;
        if (is_label((struct text){line->start, start}, (struct text){start, line->end},
                     has_colon)) {
            line->start = start;
            return true;
        }
    }
    return false;
}

bool heading_take_lone_label(struct text *line, struct text below)
{
    struct text label = {line->start, after_colon(*line)}, name = label, word, next;

    if (!label.end || !text_take_field(&name, &word))
        return false;
    while (ispunct((unsigned char)word.end[-1]) && text_length(word) > 1)
        word.end--;

    struct text rest = {label.end, line->end};
    struct census value = take_census(rest);
    if (!text_is_among(word, "pages refs references addresses trace input ") || value.prose ||
        !value.words || take_census((struct text){label.start, label.end - 1}).words > 1)
        return false;
    do {
        if (!text_take_line(&below, &next))
            return false;
    } while (text_is_blank(next));

    struct census row = take_census(next);
    bool is_column = !row.prose && row.words - row.kinds <= 1;
    *line = is_column ? rest : *line;
    return is_column;
}

/* "Trace 2" is a title if the rows below do not look like it, as they would below "bash 2". */
static bool differs_from_rows(struct text title, size_t words, struct text below)
{
    struct text line;

    for (int i = 0; i < LINES_AHEAD && text_take_line(&below, &line); i++) {
        if (text_is_blank(line))
            continue;

        bool has_label = heading_take_label(&line);
        struct census row = take_census(line);
        if (!row.starts_with_prose)
            return has_label || row.words != words || row.kinds || after_colon(title) ||
                   take_census(title).prose > 1;
    }
    return false;
}

/* Whether the next line has a number under each of so many words, as below "i,x,page". */
static bool is_above_numbers(size_t words, struct text below)
{
    struct text line;
    struct census row = take_census(text_take_line(&below, &line) ? line : below);

    return row.words == words && row.numbers == words;
}

bool heading_is(struct text line, struct text below)
{
    if (text_length(line) > MAX_HEADING || memchr(line.start, '\0', text_length(line)))
        return false;

    /* A damaged reference, such as "12x", "-1" or "xyz R", must not pass for a heading. */
    struct census census = take_census(line);
    if (!census.numbers)
        return census.prose * 2 > census.words ||
               (census.prose && is_above_numbers(census.words, below)) ||
               (census.prose && (text_contains(line, "page") || text_contains(line, "addr")) &&
                census.words <= 2 * census.prose + 2);
    return census.starts_with_prose && !census.has_numbers_in_a_row && !census.kinds &&
           differs_from_rows(line, census.words, below);
}

bool heading_is_one_column(struct text line)
{
    struct text name;

    return text_take_field(&line, &name) && text_is_empty(line) &&
           text_is_among(name, "page address addr vpn ");
}
