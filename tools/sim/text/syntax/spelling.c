/* Marks for writes, names of pages, and the punctuation of a typed string. */
#include "tools/sim/text/syntax/spelling.h"

#include <ctype.h>

enum kind spelling_mark(struct text word)
{
    if (text_length(word) == 1) {
        char letter = *word.start | 0x20;

        return letter == 'r' ? KIND_READ : letter == 'w' ? KIND_WRITE : KIND_NONE;
    }
    if (text_length(word) < 4 || isdigit((unsigned char)*word.start))
        return KIND_NONE;
    return text_is_among(word, "read load ")     ? KIND_READ
           : text_is_among(word, "write store ") ? KIND_WRITE
                                                 : KIND_NONE;
}

enum kind spelling_kind(struct text cell)
{
    enum kind kind = spelling_mark(cell);

    if (kind || !text_length(cell) || isdigit((unsigned char)*cell.start))
        return kind;
    if (text_length(cell) == 1) {
        char letter = *cell.start | 0x20;

        return letter == 'l' || letter == 'i' || letter == 'x' ? KIND_READ
               : letter == 's' || letter == 'm'                ? KIND_WRITE
                                                               : KIND_NONE;
    }
    return text_is_among(cell, "rd ld get fetch ifetch instr exec execute ") ? KIND_READ
           : text_is_among(cell, "wr st set put modify rw ")                 ? KIND_WRITE
                                                                             : KIND_NONE;
}

/* Whether the word is a letter, or letters and then digits. */
static bool is_name(struct text word)
{
    const char *c = word.start;

    while (c < word.end && (isalpha((unsigned char)*c) || (*c == '_' && c > word.start)))
        c++;
    if (c == word.start || c == word.end)
        return c - word.start == 1;
    while (c < word.end && isdigit((unsigned char)*c))
        c++;
    return c == word.end && text_length(word) <= TRACE_MAX_NAME;
}

/* A spreadsheet may save 1040 as 1040.0, and as 1,040 in a cell that is known to be one. */
static bool read_formatted(struct text cell, uint64_t *number)
{
    static const char *const marks[] = {",", "'", " ", "\u00a0", "\u202f", NULL};
    const char *point = memchr(cell.start, '.', text_length(cell));

    if (point && !text_is_among((struct text){point, cell.end}, ".0 .00 "))
        return false;
    cell.end = point ? point : cell.end;

    struct text group = {cell.start, cell.start};
    while (group.end < cell.end && isdigit((unsigned char)*group.end))
        group.end++;
    if (!text_to_number(group, 10, number) || (group.end < cell.end && text_length(group) > 3))
        return false;
    while ((cell.start = group.end) < cell.end) {
        uint64_t digits;
        size_t mark = text_prefix_among(cell, marks);

        if (!mark || text_length(cell) < mark + 3)
            return false;
        group.start = cell.start + mark;
        group.end = group.start + 3;
        if (!text_to_number(group, 10, &digits) || *number >= UINT64_MAX / 1000)
            return false;
        *number = *number * 1000 + digits;
    }
    return true;
}

static bool read_bare(const struct layout *layout, struct text word, struct access *access)
{
    access->name = word;
    if (layout->base == BASE_NAMES)
        return layout->takes_any_name ? name_is_valid(word) : is_name(word);
    if (text_to_number(word, layout->base, &access->number))
        return true;
    if (layout->takes_0x && text_length(word) > 2 && (word.start[1] | 0x20) == 'x')
        return text_to_number(word, 16, &access->number);
    return layout->base == 10 && read_formatted(word, &access->number);
}

static bool read_marked(const struct layout *layout, struct text word, struct access *access)
{
    struct text first = {word.start, word.start + 1}, last = {word.end - 1, word.end};
    enum kind kind = *last.start == '*' ? KIND_WRITE : spelling_mark(last);

    /* After a letter only a change of case shows a mark: Aw is a write, but "or" is a word. */
    if (layout->base == BASE_NAMES && isalpha((unsigned char)*last.start) &&
        isalpha((unsigned char)last.start[-1]) &&
        !(islower((unsigned char)*last.start) && isupper((unsigned char)last.start[-1])))
        return false;
    if (layout->base == 16 && *last.start != '*' && !text_has_digit(word))
        return false; /* "bar" is no read of page ba */
    if (kind)
        word.end -= 1 + (text_length(word) > 2 && (word.end[-2] == ':' || word.end[-2] == '/'));
    else if (layout->base != BASE_NAMES && (kind = spelling_mark(first)))
        word.start += 1 + (word.start[1] == ':');
    if (!kind || !read_bare(layout, word, access))
        return false;
    access->is_write |= kind == KIND_WRITE;
    return true;
}

bool spelling_read_page(const struct layout *layout, struct text word, struct access *access)
{
    if (text_length(word) > 1 && word.end[-1] == '*')
        return read_marked(layout, word, access);
    return text_length(word) && (read_bare(layout, word, access) ||
                                 (text_length(word) > 1 && read_marked(layout, word, access)));
}

/* The length of the dash, or of the arrow, that starts the text; or 0. */
static size_t dash_at(struct text text)
{
    const unsigned char *c = (const unsigned char *)text.start;

    if (*c != 0xe2 || text_length(text) < 3)
        return *c == '-';
    /* U+2010 to U+2015 are hyphens and dashes, and U+2212 is the minus sign. */
    return (c[1] == 0x80 && c[2] >= 0x90 && c[2] <= 0x95) || (c[1] == 0x88 && c[2] == 0x92) ? 3 : 0;
}

static size_t arrow_at(struct text text)
{
    static const char *const arrows[] = {"=>",     "\u2192", "\u21d2", "\u27f6",
                                         "\u2794", "\u279c", NULL};

    return *text.start == '=' || *text.start == '\xe2' ? text_prefix_among(text, arrows) : 0;
}

bool spelling_is_lost(struct text word)
{
    return text_is_among(word, "nan n/a null inf infinity ") ||
           (text_length(word) && isdigit((unsigned char)*word.start) && text_contains(word, "e+"));
}

bool spelling_is_end(struct text word)
{
    return text_length(word) && dash_at(word) && dash_at(word) + 1 == text_length(word) &&
           word.end[-1] == '1';
}

static size_t joint_at(struct text text)
{
    return dash_at(text) + arrow_at(text);
}

static void drop_full_stop(struct text *word, struct text rest)
{
    size_t length = text_length(*word);
    size_t stop = length && word->end[-1] == '.'                       ? 1
                  : length >= 3 && !memcmp(word->end - 3, "\u3002", 3) ? 3
                                                                       : 0;
    struct text next;

    if (stop && !text_take_field(&rest, &next))
        word->end -= stop;
}

bool string_take_word(struct text *line, struct text *word)
{
    const char *start = line->start;

    while (text_take_until(line, word, joint_at) || (line->start < line->end && joint_at(*line))) {
        size_t joint = line->start < line->end ? joint_at(*line) : 0;
        bool is_after_bracket = line->start > start && line->start[-1] == ')'; /* as in 3(W)-1 */

        if (!text_length(*word) && !is_after_bracket && dash_at(*line) &&
            joint < text_length(*line) && isdigit((unsigned char)line->start[joint]))
            text_take_field(line, word); /* a negative number */
        else
            line->start += joint;
        drop_full_stop(word, *line);
        if (text_length(*word) &&
            (isdigit((unsigned char)*word->start) || !text_is_among(*word, "and then & ")))
            return true;
    }
    return false;
}

/* Where the first of these brackets is in the text, or NULL. */
static const char *find_bracket(struct text text, const char *plain, const char *wide,
                                const char *angled)
{
    for (; text.start < text.end; text.start++)
        if ((*text.start && strchr(plain, *text.start)) || text_starts_with(text, wide) ||
            text_starts_with(text, angled))
            return text.start;
    return NULL;
}

bool string_take_group(struct text *line, struct text *group)
{
    const char *before = line->start;

    if (!string_take_word(line, group))
        return false;
    if (find_bracket((struct text){before, group->start}, "([{<", "\uff08", "\u27e8")) {
        struct text rest = {group->start, line->end};
        const char *bracket = find_bracket(rest, ")]}>", "\uff09", "\u27e9");

        /* What an unclosed bracket holds is taken too, or each would start another search. */
        group->end = line->start = bracket ? bracket : line->end;
    }
    return true;
}
