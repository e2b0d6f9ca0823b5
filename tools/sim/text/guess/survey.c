/* Counts the features of a sample. Nothing is decided here. */
#include "tools/sim/text/guess/survey.h"

#include <ctype.h>

#define DISTINCT_AMONG 2048 /* values; comparing each with all before it is slow */

static void note_distinct(struct values *values, struct text word)
{
    if (values->count > DISTINCT_AMONG || values->distinct == SURVEY_DISTINCT)
        return;

    uint64_t hash = text_hash(word);
    for (size_t i = 0; i < values->distinct; i++)
        if (values->seen[i] == hash)
            return;
    values->seen[values->distinct++] = hash;
}

static void note_number(struct values *values, struct text digits, uint64_t decimal)
{
    bool is_first = values->decimals + values->hexes == 1;
    size_t length = text_length(digits);
    uint64_t value;

    if (!text_to_number(digits, 16, &value))
        value = decimal;
    if (length > 2 && (digits.start[1] | 0x20) == 'x')
        values->prefixed++;
    else
        values->has_padding |= length > 2 && *digits.start == '0';
    values->round += value % 0x1000 == 0;
    values->sizes += decimal && !(decimal & (decimal - 1));
    values->falls += value < values->last;
    values->last = value;
    if (is_first || value < values->least)
        values->least = value;
    if (value > values->most)
        values->most = value;
    if (is_first || length < values->fewest_digits)
        values->fewest_digits = length;
    if (length > values->most_digits)
        values->most_digits = length;
}

static void note_word(struct values *values, struct text word, bool is_number)
{
    static const struct layout names = {.base = BASE_NAMES};
    bool is_mark = spelling_mark(word);
    struct access access = {0};

    values->marks += is_mark;
    values->kinds += spelling_kind(word) != KIND_NONE;
    if (spelling_read_page(&names, word, &access)) {
        size_t length = text_length(access.name);

        values->names++;
        values->other_names += !is_number && !is_mark;
        values->short_names +=
            length == 1 || (length <= 3 && isdigit((unsigned char)word.start[1]));
        if (!is_mark)
            values->letters[isupper((unsigned char)*word.start) != 0] |= 1u << (*word.start & 31);
    } else if (!is_number) {
        values->keys++;
        values->flags += text_is_among(word, "true false yes no ");
    }
}

static void note_value(struct values *values, struct text word)
{
    static const struct layout decimal = {.base = 10}, hex = {.base = 16};
    struct access access = {0};
    bool is_number = true;

    values->count++;
    note_distinct(values, word);
    if (spelling_read_page(&decimal, word, &access)) {
        values->decimals++;
        note_number(values, access.name, access.number);
    } else if (spelling_read_page(&hex, word, &access) &&
               (access.name.start == word.start || text_has_digit(word))) {
        values->starts_with_hex |= !values->decimals && text_has_digit(word);
        values->hexes++;
        note_number(values, access.name, 0);
    } else {
        is_number = false;
    }
    if (isalpha((unsigned char)*word.start))
        note_word(values, word, is_number);
    else if (!is_number && (text_length(word) > 24 || *word.start == '/'))
        values->keys++;
}

/* Joined files repeat their heading. */
static bool take_line(const struct sample *sample, struct text *lines, struct text *line)
{
    while (text_take_line(lines, line))
        if (!text_is_blank(*line) && !(text_length(sample->heading) &&
                                       text_equals(text_trim(*line), text_trim(sample->heading))))
            return true;
    return false;
}

/* Whether a field of digits could be one of the groups in 1,234,567 or 1 024. */
static bool is_digit_group(struct text field, bool is_first)
{
    uint64_t number;

    if (text_length(field) > 3 || !text_to_number(field, 10, &number))
        return false;
    return is_first || (text_length(field) == 3 &&
                        (!isblank((unsigned char)field.start[-1]) || *field.start == '0'));
}

static void survey_fields(struct string_survey *survey, struct text line)
{
    struct text field, word;
    size_t fields = 0, groups = 0;
    const char *start = line.start;

    for (; text_take_field(&line, &field); fields++) {
        bool has_dash = text_contains(field, "-") || text_contains(field, "\u2013");
        /* The brackets in 3(W)-4-5 cut a chain into short fields. */
        size_t pages = has_dash && field.start > start && field.start[-1] == ')' ? 3 : 0;

        groups += is_digit_group(field, fields == 0);
        while (has_dash && string_take_word(&field, &word))
            pages += !spelling_mark(word);
        survey->ranges += pages == 2;
        survey->chains += pages > 2;
    }
    survey->single_lines += fields == 1;
    survey->grouped_lines += fields > 1 && groups == fields;
}

static size_t count_pages(struct text group)
{
    struct text word;
    size_t pages = 0;

    while (text_take_field(&group, &word))
        pages += !spelling_mark(word) && !text_is_among(word, "tick * ") && !spelling_is_end(word);
    return pages;
}

static void survey_brackets(struct string_survey *survey, struct text line)
{
    struct text group;

    while (string_take_group(&line, &group)) {
        size_t pages = count_pages(group);

        survey->pairs += pages == 2;
        survey->unpaired += pages && pages != 2;
    }
}

void survey_string(struct sample *sample)
{
    struct string_survey *survey = &sample->string;
    struct text lines = sample->lines, line, word;

    survey->has_commas = memchr(lines.start, ',', text_length(lines));
    for (; take_line(sample, &lines, &line); survey->lines++) {
        if (survey->words.count < DISTINCT_AMONG)
            survey_brackets(survey, line);
        survey_fields(survey, line);
        while (string_take_word(&line, &word)) {
            if (text_is(word, "tick") || spelling_is_end(word))
                continue;
            if (!survey->words.count)
                survey->first_word = word;
            survey->last_word = word;
            survey->even_marks += survey->words.count % 2 == 0 && spelling_mark(word);
            note_value(&survey->words, word);
        }
    }
}

/* The rows that hold references. `line` keeps what is left of a line of pairs. */
static bool take_row(const struct sample *sample, char cut, struct text *lines, struct text *line,
                     struct text *row)
{
    if (cut != CUT_INTO_PAIRS) {
        while (take_line(sample, lines, row))
            if (!row_is_tick(*row) && !row_is_end(*row))
                return true;
        return false;
    }
    do {
        while (string_take_group(line, row))
            if (count_pages(*row))
                return true;
    } while (take_line(sample, lines, line));
    return false;
}

void survey_table(struct sample *sample, char cut)
{
    struct table_survey *survey = &sample->table;
    struct text lines = sample->lines, line = text_of(""), text;
    size_t rows_of_width[TRACE_MAX_COLUMNS + 2] = {0};
    struct text first_of_width[TRACE_MAX_COLUMNS + 2];
    struct row row;

    *survey = (struct table_survey){.cut = cut, .first_row = line};
    for (; take_row(sample, cut, &lines, &line, &text); survey->rows++) {
        row_cut(&row, text, cut);
        for (unsigned i = 0; i < row.width && i < TRACE_MAX_COLUMNS; i++)
            if (text_length(row.cells[i]))
                note_value(&survey->columns[i], row.cells[i]);

        unsigned width = row.width > TRACE_MAX_COLUMNS ? TRACE_MAX_COLUMNS + 1 : row.width;
        if (!rows_of_width[width]++)
            first_of_width[width] = text;
        if (rows_of_width[width] > survey->full_rows) {
            survey->full_rows = rows_of_width[width];
            survey->width = width;
            survey->first_row = first_of_width[width];
        }
        if (width > survey->most_width)
            survey->most_width = width;
    }
}

bool values_are_hex(const struct values *values)
{
    return values->starts_with_hex ||
           (values->hexes > (values->decimals ? 1 : 0) && values->hexes * 20 >= values->decimals);
}

bool values_are_names(const struct values *values)
{
    size_t pages = values->count - values->marks;

    if (values->other_names)
        return values->names * 2 > values->count || values->other_names * 2 > pages;
    /* A to F, or A1 and B2, could be numbers too. If "a" is there beside "A", they are. */
    return values->hexes && values->short_names >= pages && values->count < DISTINCT_AMONG &&
           values->short_names + values->keys == values->count &&
           !(values->letters[0] & values->letters[1]);
}

const char *values_format(const struct values *values)
{
    return values_are_names(values) ? "names" : values_are_hex(values) ? "hex" : "decimal";
}

bool values_look_like_addresses(const struct values *values)
{
    return values_are_numbers(values) && (values_are_hex(values) || values->has_padding ||
                                          (values->round == values->count && values->most > 0));
}

bool values_are_kinds(const struct values *values)
{
    /* L, M and S are pages if other letters are there too. */
    return values->kinds * 2 > values->count &&
           values->names <= values->kinds + 1 + values->count / 20;
}

bool values_are_numbers(const struct values *values)
{
    return (values->decimals + values->hexes) * 2 > values->count;
}

bool values_count_up(const struct values *values)
{
    return values->decimals == values->count && !values->falls && values->distinct >= 8;
}

bool values_may_be_processes(const struct values *values)
{
    bool are_sizes = values->sizes == values->count && values->most >= 4 && values->most <= 0x512;

    return values->distinct > 1 && values->distinct < SURVEY_DISTINCT && !are_sizes &&
           !values_count_up(values) && !values_are_kinds(values) && !values->prefixed &&
           values->hexes <= values->names;
}
