/*
 * Decides whether a file is a string or a table, and what a table's columns hold. It goes by what
 * most lines look like, so that a damaged line is reported as damage, wherever it is. Where a guess
 * could change the counts without anyone noticing, the user is asked for an option instead.
 */
#include "tools/sim/text/guess/detect.h"

#include "tools/sim/text/guess/columns.h"
#include "tools/sim/text/guess/detect_numbers.h"
#include "tools/sim/text/guess/detect_readings.h"
#include "tools/sim/text/guess/detect_string.h"

/* A file with fewer rows than this, or with at least as many columns, is a string. */
#define TABLE_ROWS     8
#define STRING_COLUMNS 8

static bool settle_table(struct layout *layout, struct sample *sample, enum meaning meaning,
                         bool has_kinds)
{
    size_t column = strcspn(layout->columns, "ga");
    const struct values *values = &sample->table.columns[column];
    struct row row;

    layout->cut = sample->table.cut;
    row_cut(&row, sample->table.first_row, layout->cut);
    if (!detect_numbers(layout, sample, values, meaning, has_kinds,
                        column < row.width ? row.cells[column] : sample->table.first_row))
        return false;
    layout->columns[column] = layout->page_size ? ROLE_ADDRESS : ROLE_PAGE;
    return true;
}

/* A table whose columns a heading or --columns has named. */
static bool take_columns(struct layout *layout, struct sample *sample, const char *columns)
{
    *layout = (struct layout){
        &formats[sample->table.cut == CUT_INTO_PAIRS ? FORMAT_PAIRS : FORMAT_TABLE],
        .has_digit_kinds = true,
    };
    snprintf(layout->columns, sizeof layout->columns, "%s", columns);
    return settle_table(layout, sample, strchr(columns, ROLE_PAGE) ? MEANS_PAGES : MEANS_ADDRESSES,
                        true);
}

static bool take_given_columns(struct layout *layout, struct sample *sample)
{
    struct table_survey *table = &sample->table;
    size_t width = strlen(sample->options->columns);
    bool is_steady = table->width == width && table->full_rows == table->rows;

    /* Cells that are empty, or that hold spaces, show only when a row is cut at its delimiter. */
    if (table->cut == CUT_LOOSELY && !is_steady && width > 1) {
        survey_table(sample, columns_delimiter(table->first_row));
        if (table->most_width != width)
            survey_table(sample, CUT_LOOSELY);
    }
    return take_columns(layout, sample, sample->options->columns);
}

static bool take_pairs(struct layout *layout, struct sample *sample)
{
    const struct values *columns = sample->table.columns;
    const char *roles = values_are_kinds(&columns[1]) && sample->table.width == 3   ? "pkg"
                        : values_are_kinds(&columns[0]) && sample->table.width == 3 ? "kpg"
                                                                                    : "pgk";

    *layout = (struct layout){.format = &formats[FORMAT_PAIRS]};
    snprintf(layout->columns, sizeof layout->columns, "%s", roles);
    return settle_table(layout, sample, MEANS_EITHER,
                        values_look_like_addresses(&columns[strcspn(roles, "g")]));
}

/* Whether a column beside an address can be passed over: sizes, times, or always the same. */
static bool is_harmless(const struct table_survey *table, unsigned column)
{
    const struct values *values = &table->columns[column];

    return column >= table->width ||
           (values_are_numbers(values) &&
            (values->distinct == 1 ||
             (!values_are_hex(values) && !values_may_be_processes(values))));
}

static const struct format *find_kind_first(const struct sample *sample)
{
    const struct values *columns = sample->table.columns;
    bool is_alone = sample->table.width == 2, has_commas = sample->string.has_commas;

    if (columns[0].marks * 2 > columns[0].count)
        return is_alone ||
                       (values_look_like_addresses(&columns[1]) && is_harmless(&sample->table, 2))
                   ? &formats[FORMAT_RW_FIRST]
                   : NULL;
    if (!is_alone && (columns[2].hexes ||
                      (!values_look_like_addresses(&columns[1]) && columns[1].fewest_digits < 8)))
        return NULL;
    /* These two mean the same; only the name is at stake. Lackey has a third kind, the fetch. */
    return &formats[is_alone || has_commas || columns[0].distinct > 2 ? FORMAT_LACKEY
                                                                      : FORMAT_UCSD];
}

/* The format that a tool writes with such columns, or NULL. */
static const struct format *find_format(const struct sample *sample)
{
    const struct table_survey *table = &sample->table;
    const struct values *first = &table->columns[0], *second = first + 1, *third = first + 2;

    if (table->width > 4 || !second->count)
        return NULL;
    /* No tool gives its addresses names. */
    for (unsigned i = 0; table->width > 2 && i < table->width; i++)
        if (values_are_names(first + i) && !values_are_kinds(first + i))
            return NULL;
    if (values_are_kinds(second) && !values_are_kinds(first)) {
        if (table->width <= 2)
            return &formats[FORMAT_ADDRESS_RW];

        bool has_pointer = text_contains(table->first_row, ":") && first->most_digits > 4;
        if (table->width == 3 && values_look_like_addresses(first) && is_harmless(table, 2) &&
            !has_pointer && !values_look_like_addresses(third))
            return &formats[FORMAT_ADDRESS_RW];
        if (values_look_like_addresses(third) && is_harmless(table, 3) &&
            values_are_numbers(first) && (has_pointer || is_harmless(table, 0) || first->prefixed))
            return &formats[FORMAT_PIN];
    }
    if (table->width < 2 || table->width > 3)
        return NULL;
    if (values_are_kinds(first) && !values_are_kinds(second))
        return find_kind_first(sample);
    /* With no 0, which is a read, the first column is as likely to be a process. */
    bool is_hex = values_are_hex(second) || (second->hexes && second->fewest_digits > 3);
    if (first->decimals == first->count && first->most <= 2 && is_hex &&
        !values_are_names(second) && (!first->least || first->distinct == 1) &&
        (table->width == 2 || values_are_numbers(third)))
        return &formats[FORMAT_DINERO];
    return NULL;
}

static bool take_format(struct layout *layout, struct sample *sample, const struct format *format)
{
    bool is_alone = sample->table.width <= 2 && format != &formats[FORMAT_DINERO];
    const struct values *columns = sample->table.columns;

    *layout = layout_of(format, sample->options);
    layout->has_spare_column = sample->table.width > 2 && format != &formats[FORMAT_PIN];
    if (!is_alone)
        return !text_contains(sample->heading, "page") || text_contains(sample->heading, " ") ||
               detect_refuse_table(sample);
    if (!settle_table(layout, sample, MEANS_EITHER, true))
        return false;
    if (layout->page_size)
        return true;

    /* They are pages after all. What follows a mark in some rows may be one more, or a value. */
    if (columns[1].kinds == sample->table.rows && columns[2].decimals > columns[3].marks)
        return detect_refuse_table(sample);
    layout->columns[2] = '\0';
    if (format != &formats[FORMAT_ADDRESS_RW]) {
        layout->format = &formats[layout->base == 10 ? FORMAT_RW_DECIMAL : FORMAT_TABLE];
    } else if (!sample->string.words.marks || layout->base == BASE_NAMES) {
        layout->format = &formats[FORMAT_TABLE];
    } else {
        layout->format = &formats[layout->base == 10 ? FORMAT_DECIMAL : FORMAT_HEX];
        layout->columns[0] = '\0';
    }
    return true;
}

/* Whether two columns hold such different things that they cannot be parts of one string. */
static bool columns_differ(const struct table_survey *table, bool by_values)
{
    const struct values *end = table->columns + (by_values ? table->width : table->most_width);

    for (const struct values *a = table->columns; a < end; a++)
        for (const struct values *b = table->columns; b < end; b++)
            if ((a->prefixed == a->count && b->decimals == b->count) ||
                (a->hexes && a->fewest_digits > 3 && b->decimals == b->count &&
                 b->most_digits < 3) ||
                (by_values && values_are_numbers(a) && values_are_numbers(b) &&
                 (a->most < b->least || (values_count_up(a) && b->falls))))
                return true;
    return false;
}

static bool is_table(const struct sample *sample)
{
    const struct table_survey *table = &sample->table;
    const struct values *words = &sample->string.words, *first = &table->columns[0];
    bool is_steady = table->full_rows == table->rows;
    bool is_even = table->width > 1 && table->full_rows * 4 >= table->rows * 3;
    bool is_long = is_even && table->rows >= TABLE_ROWS;

    if (table->most_width < 2 ||
        table->most_width > (is_even ? TRACE_MAX_COLUMNS : STRING_COLUMNS - 1) ||
        sample->string.chains > table->rows * 2)
        return false;
    if (sample->options->format == &formats[FORMAT_TABLE] ||
        (is_long && table->width < STRING_COLUMNS && (is_steady || columns_differ(table, true))))
        return true;
    if (values_are_names(words) || (table->rows == 1 && !words->hexes))
        return false;

    /* Whatever their size, these are no strings: "1 R 0x1200", "1 0x1200", and numbered rows. */
    unsigned kinds = 0;
    for (const struct values *column = first; column < first + table->width; column++)
        kinds += column->kinds == column->count && column->count * 4 >= table->rows * 3;
    return (kinds == 1 && (table->width > 2 || values_are_numbers(first + 2))) ||
           (table->rows > 1 && !kinds && columns_differ(table, false)) ||
           (is_long && words->keys >= table->rows) ||
           (is_steady && table->width == 2 && table->rows >= 5 && !first->falls &&
            first->distinct == table->rows && first->most - first->least == table->rows - 1);
}

/* Whether the heading has a cell for each column, although it does not say which is the page. */
static bool has_unknown_heading(const struct sample *sample)
{
    char delimiter = columns_delimiter(sample->heading);
    struct row names;

    row_cut(&names, sample->heading, delimiter);
    return delimiter != CUT_LOOSELY && names.width == sample->table.width &&
           names.width <= TRACE_MAX_COLUMNS && sample->table.rows > 1 &&
           sample->table.full_rows == sample->table.rows;
}

/* Finds the cut under which the heading names the columns. If none does, the cut stays loose. */
static bool find_named_columns(struct sample *sample, char *columns)
{
    char delimiter =
        columns_delimiter(text_length(sample->heading) ? sample->heading : sample->comment);

    if (sample->table.cut == CUT_LOOSELY && delimiter != CUT_LOOSELY &&
        memchr(sample->lines.start, delimiter, text_length(sample->lines))) {
        survey_table(sample, delimiter);
        if (columns_from_heading(sample, columns))
            return true;
        survey_table(sample, CUT_LOOSELY);
    }
    return columns_from_heading(sample, columns);
}

/* Cuts at the delimiter if that keeps "1,040" whole, or gives ragged rows one width. */
static void prefer_delimiter(struct sample *sample)
{
    struct table_survey *table = &sample->table;
    struct text lines = sample->lines;
    char delimiter = columns_delimiter(table->first_row);
    bool is_quoted = memchr(lines.start, '"', text_length(lines));

    if (table->rows < 2 || (!is_quoted && (table->full_rows == table->rows || !delimiter)))
        return;
    survey_table(sample, delimiter ? delimiter : ',');

    const struct values *first = &table->columns[0];
    bool is_better = table->width > 1
                         ? table->rows >= TABLE_ROWS
                         : first->decimals == first->count && sample->string.grouped_lines > 0;
    if (!is_better || table->full_rows < table->rows)
        survey_table(sample, CUT_LOOSELY);
}

static bool detect(struct layout *layout, struct sample *sample)
{
    const struct format *format = sample->options->format;
    const struct string_survey *string = &sample->string;
    struct table_survey *table = &sample->table;
    char columns[TRACE_MAX_COLUMNS + 1];

    if (format && format <= &formats[FORMAT_DIGITS] && !sample->options->columns[0])
        return (format != &formats[FORMAT_DIGITS] || detect_no_sizes(sample)) &&
               detect_string(layout, sample);

    bool has_pairs = format == &formats[FORMAT_PAIRS] ||
                     (string->pairs > string->unpaired &&
                      (string->pairs > 1 || text_contains(sample->lines, "(")));
    survey_table(sample, has_pairs ? CUT_INTO_PAIRS : CUT_LOOSELY);
    if (!sample->options->columns[0] && find_named_columns(sample, columns))
        return take_columns(layout, sample, columns);
    if (!detect_no_sizes(sample))
        return false;
    if (sample->options->columns[0])
        return take_given_columns(layout, sample);
    if (has_pairs)
        return take_pairs(layout, sample);

    if (values_are_names(&string->words) &&
        (text_contains(sample->lines, "(w)") || text_contains(sample->lines, "(r)")))
        return detect_string(layout, sample);

    bool are_letters = values_are_names(&string->words) && table->rows < TABLE_ROWS &&
                       string->words.marks < table->rows && string->words.most_digits < 4;
    bool has_address =
        string->words.hexes || (string->words.has_padding && string->words.most_digits >= 8);
    if (!are_letters && (table->rows > 1 || table->width == 2 || has_address) &&
        (format = find_format(sample)))
        return take_format(layout, sample, format);
    prefer_delimiter(sample);
    if (table->cut != CUT_LOOSELY && table->width == 1) {
        *layout = (struct layout){&formats[FORMAT_TABLE], .columns = {ROLE_PAGE}};
        return settle_table(layout, sample, MEANS_EITHER, false);
    }
    if (is_table(sample) || has_unknown_heading(sample))
        return detect_refuse_table(sample);
    return detect_string(layout, sample);
}

bool detect_layout(struct layout *layout, struct sample *sample)
{
    const struct format *format = sample->options->format;

    if (format && format->columns) {
        *layout = layout_of(format, sample->options);
        return true;
    }

    survey_string(sample);

    bool is_known = detect(layout, sample);
    struct text lines = sample->lines, first;
    if (is_known && layout->cut == CUT_INTO_PAIRS && string_take_group(&lines, &first))
        layout->has_kinds_first = spelling_mark(first);
    return is_known;
}
