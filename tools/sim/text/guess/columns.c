/* Gives columns their roles by their names, as far as their values agree. */
#include "tools/sim/text/guess/columns.h"

#include <ctype.h>

#define ROLE_UNKNOWN '?'
#define ROLE_KEY     'y' /* the page, unless a column has a plainer name for it */

char columns_delimiter(struct text line)
{
    char best = CUT_LOOSELY;
    unsigned most = 1;
    struct row row;

    for (const char *delimiter = "\t;|,"; *delimiter; delimiter++) {
        row_cut(&row, line, *delimiter);
        if (row.width > most) {
            most = row.width;
            best = *delimiter;
        }
    }
    return best;
}

/* The first entry that has a word of a column's name gives its role: "page size" is no page. */
static const struct {
    char role;
    const char *words;
} vocabulary[] = {
    {ROLE_COUNT, "count npages nblocks "},
    {ROLE_UNUSED,
     "size bytes length len time timestamp ts t tick clock cycle cycles step seq index "
     "idx fault faults hit miss frame frames victim evicted replaced offset pc ip "
     "instruction instr physical phys paddr cpu core thread tid version "},
    {ROLE_PROCESS, "process proc pid processid asid task job program processo proceso prozess "
                   "processus "},
    {ROLE_ADDRESS, "address addresses addr vaddr va adresse "},
    {ROLE_PAGE, "page pages pageno pagenum pagenumber pageid pg vpn pagina p\u00e1gina seite "},
    {ROLE_KIND, "kind op operation rw r w type access mode action write iswrite dirty modified "},
    {ROLE_KEY, "block blocks blk lbn lba pfn reference ref key object obj id "},
};

/* Takes the first word off a name such as "page_id", "PageNo" or "Page #". */
static bool take_name_word(struct text *name, struct text *word)
{
    const unsigned char *c = (const unsigned char *)name->start;
    const unsigned char *end = (const unsigned char *)name->end;

    while (c < end && !isalpha(*c))
        c++;
    word->start = (const char *)c;
    while (c < end && (isalpha(*c) || *c >= 0x80))
        if (++c < end && islower(c[-1]) && isupper(*c))
            break;
    word->end = name->start = (const char *)c;
    return text_length(*word);
}

static char role_of_name(struct text name)
{
    for (size_t i = 0; i < ARRAY_LENGTH(vocabulary); i++) {
        struct text rest = name, word;

        while (take_name_word(&rest, &word))
            if (text_is_among(word, vocabulary[i].words))
                return vocabulary[i].role;
    }
    return text_contains(name, "addr") ? ROLE_ADDRESS : ROLE_UNKNOWN;
}

static void replace_role(char *columns, char role, char by)
{
    for (char *column = strchr(columns, role); column; column = strchr(column + 1, role))
        *column = by;
}

/* The role that a column's values allow it; or 0 if they contradict its name. */
static char checked_role(char role, struct text name, const struct values *values)
{
    bool is_flag =
        values->flags == values->count || (values->decimals == values->count && values->most <= 2);

    if (role == ROLE_KIND && !values_are_kinds(values)) {
        if (is_flag && !text_contains(name, "read"))
            return ROLE_KIND;
        return is_flag || text_is_among(name, "op operation kind rw r/w ") ? 0 : ROLE_UNUSED;
    }
    if (values->marks * 2 > values->count && role != ROLE_PROCESS)
        return role == ROLE_PAGE || role == ROLE_ADDRESS ? 0 : ROLE_KIND;
    if (role == ROLE_KEY && values->distinct > 1 && values->decimals && !values->falls)
        return ROLE_UNUSED; /* it numbers the rows */
    return role == ROLE_COUNT && (values_count_up(values) || !values->least) ? ROLE_UNUSED : role;
}

/* Leaves one column for the page or the address. False if there is none, or a choice. */
static bool settle_roles(char *columns, bool prefers_addresses)
{
    if (strchr(columns, ROLE_PAGE) && strchr(columns, ROLE_ADDRESS))
        replace_role(columns, prefers_addresses ? ROLE_PAGE : ROLE_ADDRESS, ROLE_UNUSED);
    replace_role(columns, ROLE_KEY, strpbrk(columns, "ga") ? ROLE_UNUSED : ROLE_PAGE);
    replace_role(columns, ROLE_UNKNOWN, ROLE_UNUSED);
    for (const char *role = columns; *role; role++)
        if (*role != ROLE_UNUSED && strchr(role + 1, *role))
            return false;
    return strpbrk(columns, "ga");
}

bool columns_from_heading(const struct sample *sample, char *columns)
{
    const struct table_survey *table = &sample->table;
    bool is_comment = !text_length(sample->heading);
    bool is_delimited = cut_is_delimiter(table->cut);
    struct row names;

    row_cut(&names, is_comment ? sample->comment : sample->heading, table->cut);
    /* Only a delimiter shows which cells of a short row are empty. */
    if (names.width < 2 || names.width > TRACE_MAX_COLUMNS || names.width < table->width ||
        table->most_width < (is_delimited ? 1 : 2) ||
        (!is_delimited && names.width != table->most_width && names.width != table->width))
        return false;

    memset(columns, 0, TRACE_MAX_COLUMNS + 1);
    for (unsigned i = 0; i < names.width; i++) {
        char role = role_of_name(names.cells[i]);

        /* "My page trace" is a title, even above three columns. */
        if (role == ROLE_UNKNOWN && (!is_delimited || is_comment) && text_length(names.cells[i]))
            return false;
        if (!(columns[i] = checked_role(role, names.cells[i], &table->columns[i])))
            return false;
    }
    if (!is_delimited && strchr(columns, ROLE_KEY) && strchr(columns, ROLE_PAGE))
        return false; /* "page reference" */
    return settle_roles(columns, sample->options->page_size);
}
