/* The refusal of a table whose columns have no names: its first row under each likely reading. */
#include "tools/sim/text/guess/detect_readings.h"

#define MAX_CHOICES 3 /* of the column that holds the reference */
#define NO_COLUMN   TRACE_MAX_COLUMNS

struct readings {
    const struct sample *sample;
    const struct table_survey *table;
    struct row row;
    unsigned kind;                     /* the column of R and W */
    bool has_shown;                    /* a likelier column */
    char text[sizeof(struct failure)]; /* those shown so far */
};

/* How likely a column is to hold the references; 0 if it cannot. */
static size_t likelihood(const struct values *values)
{
    size_t score = 1 + values->distinct;

    if (values_are_kinds(values) || (!values_are_numbers(values) && !values_are_names(values)))
        return 0;
    if (values->falls || values_are_names(values)) /* times only grow */
        score += 2 * SURVEY_DISTINCT;
    return score + (values_look_like_addresses(values) ? SURVEY_DISTINCT : 0);
}

/* `other` is a second column that the reading uses, for a process or a count; or NO_COLUMN. */
static void show_reading(struct readings *readings, unsigned column, enum role role, unsigned other,
                         enum role other_role)
{
    const struct values *values = &readings->table->columns[column];
    const struct text *cells = readings->row.cells;
    char columns[TRACE_MAX_COLUMNS + 2] = "";

    memset(columns, ROLE_UNUSED, readings->table->width);
    columns[column] = role;
    APPEND(readings->text, "%s", readings->text[0] ? "; " : "");
    if (readings->kind != NO_COLUMN)
        columns[readings->kind] = ROLE_KIND;
    if (other != NO_COLUMN) {
        columns[other] = other_role;
        APPEND(readings->text, other_role == ROLE_PROCESS ? "process %s, " : "count %s, ",
               text_excerpt(cells[other]).text);
    }
    APPEND(readings->text, "%s %s with --columns%c%s", role == ROLE_PAGE ? "page" : "address",
           text_excerpt(cells[column]).text, columns[0] == ROLE_UNUSED ? '=' : ' ',
           columns_spell(columns).text);
    if (role == ROLE_ADDRESS && !values_look_like_addresses(values) &&
        !readings->sample->options->base)
        APPEND(readings->text, " --base 10");
}

static void show_column(struct readings *readings, unsigned column, enum role role)
{
    const struct table_survey *table = readings->table;
    const struct values *next = &table->columns[column + 1];
    bool is_likely = table->columns[column].falls || table->rows < 8 || !readings->has_shown;

    for (unsigned i = 0, shown = 0; i < table->width && shown < 2 && is_likely; i++) {
        if (i != column && values_may_be_processes(&table->columns[i]) &&
            table->columns[i].distinct <= table->columns[column].distinct) {
            show_reading(readings, column, role, i, ROLE_PROCESS);
            shown++;
        }
    }
    show_reading(readings, column, role, NO_COLUMN, ROLE_UNUSED);
    if (role == ROLE_PAGE && column + 1 < table->width && next->decimals == next->count &&
        next->least > 0 && next->most > 1 && next->most < table->columns[column].most &&
        next->most_digits <= 3)
        show_reading(readings, column, role, column + 1, ROLE_COUNT);
}

static void show_columns(struct readings *readings)
{
    const struct table_survey *table = readings->table;
    size_t scores[TRACE_MAX_COLUMNS] = {0};

    for (unsigned i = 0; i < table->width; i++)
        scores[i] = likelihood(&table->columns[i]);
    for (int choice = 0; choice < MAX_CHOICES; choice++) {
        unsigned best = 0;

        for (unsigned i = 0; i < table->width; i++)
            best = scores[i] >= scores[best] ? i : best;
        if (!scores[best] || (choice && table->columns[best].distinct == 1))
            break;
        scores[best] = 0;

        const struct values *values = &table->columns[best];
        bool is_address = !values_are_names(values) && (values_look_like_addresses(values) ||
                                                        readings->sample->options->page_size);
        show_column(readings, best, is_address ? ROLE_ADDRESS : ROLE_PAGE);
        if (!is_address && values->most_digits > 5)
            show_column(readings, best, ROLE_ADDRESS);
        readings->has_shown = true;
    }
}

/* The formats that take the row as it stands. */
static void show_formats(struct readings *readings)
{
    const struct table_survey *table = readings->table;
    const struct values *first = &table->columns[0], *words = &readings->sample->string.words;

    if (table->width <= 3 && first->decimals == first->count && first->most <= 2 &&
        values_are_numbers(&table->columns[1]))
        APPEND(readings->text, "; kind %s, address %s with --format dinero",
               text_excerpt(readings->row.cells[0]).text,
               text_excerpt(readings->row.cells[1]).text);
    if (words->decimals + words->hexes + words->other_names + words->marks >= words->count)
        APPEND(readings->text, "; %u pages of a string with --format %s",
               table->width - (readings->kind != NO_COLUMN), values_format(words));
}

bool detect_refuse_table(const struct sample *sample)
{
    const struct table_survey *table = &sample->table;
    struct readings readings = {sample, table, .kind = NO_COLUMN};

    row_cut(&readings.row, table->first_row, table->cut);
    for (unsigned i = table->width; i-- > 0;)
        if (values_are_kinds(&table->columns[i]))
            readings.kind = i;
    show_columns(&readings);
    if (!readings.text[0])
        APPEND(readings.text, "no reference, unless --columns says where to find it");
    show_formats(&readings);
    return sample_refuse(
        sample, "ambiguous: a table of %u columns, and no heading says what each holds. '%s' is %s",
        table->width, text_excerpt(table->first_row).text, readings.text);
}
