/* Cuts a line into cells, as a spreadsheet would or at any separator, and reads them. */
#include "tools/sim/text/syntax/row.h"

/* Takes the text up to the next delimiter that is not in quotes. A comment ends the line. */
static struct text take_delimited(struct text *line, char delimiter)
{
    struct text cell = {line->start, line->start};
    bool is_quoted = false;

    for (; cell.end < line->end && (is_quoted || *cell.end != delimiter); cell.end++) {
        is_quoted ^= *cell.end == '"';
        if (!is_quoted && (*cell.end == '#' || *cell.end == '/') &&
            (cell.end == cell.start || cell.end[-1] == ' ') &&
            text_starts_comment((struct text){cell.end, line->end})) {
            line->end = cell.end;
            break;
        }
    }
    line->start = cell.end + (cell.end < line->end);

    /* What is in quotes is meant as it stands, brackets and all. */
    if (text_length(cell) > 2 && *cell.start == '"' && cell.end[-1] == '"' &&
        cell.start[1] != ' ' && cell.end[-2] != ' ')
        return (struct text){cell.start + 1, cell.end - 1};
    return text_trim(cell);
}

static inline bool take_cell(struct text *line, struct text *cell, char cut)
{
    if (cut_is_delimiter(cut)) {
        if (line->start == line->end)
            return false;
        *cell = take_delimited(line, cut);
        return true;
    }
    if (!text_take_field(line, cell))
        return false;
    cell->end -= cell->end[-1] == ':' && text_length(*cell) > 1; /* as after Pin's first column */
    return true;
}

void row_cut(struct row *row, struct text line, char cut)
{
    struct text cell;

    row->width = 0;
    for (unsigned i = 0; take_cell(&line, &cell, cut); i++) {
        if (i < TRACE_MAX_COLUMNS)
            row->cells[i] = cell;
        if (text_length(cell))
            row->width = i + 1;
    }
}

static bool read_kind(const struct layout *layout, struct text cell, struct access *access)
{
    enum kind kind = spelling_kind(cell);

    if (!kind && layout->has_digit_kinds && text_length(cell) == 1)
        kind = *cell.start == '1'                         ? KIND_WRITE
               : *cell.start == '0' || *cell.start == '2' ? KIND_READ
                                                          : KIND_NONE;
    else if (!kind && layout->has_digit_kinds)
        kind = text_is_among(cell, "true yes ")   ? KIND_WRITE
               : text_is_among(cell, "false no ") ? KIND_READ
                                                  : KIND_NONE;
    access->is_write |= kind == KIND_WRITE;
    return kind || !text_length(cell);
}

static bool read_process(struct text cell, struct access *access)
{
    struct text digits = cell;
    uint64_t number;

    /* 01, 1.0 and 1 are one process. */
    if (text_length(cell) > 2 && text_is((struct text){cell.end - 2, cell.end}, ".0"))
        digits.end -= 2;
    if (text_to_number(digits, 10, &number))
        for (cell = digits; text_length(cell) > 1 && *cell.start == '0';)
            cell.start++;
    else if (spelling_is_lost(cell))
        return false;
    access->process = cell;
    return name_is_valid(cell);
}

static inline bool read_cell(const struct layout *layout, enum role role, struct text cell,
                             struct access *access)
{
    uint64_t unused;

    if (role == ROLE_PAGE || role == ROLE_ADDRESS)
        return (layout->base != BASE_NAMES &&
                text_to_number(cell, layout->base, &access->number)) ||
               spelling_read_page(layout, cell, access);
    if (role == ROLE_KIND)
        return read_kind(layout, cell, access);
    if (role == ROLE_NUMBER)
        return text_to_number(cell, 16, &unused);
    if (role == ROLE_PROCESS)
        return read_process(cell, access);
    if (role == ROLE_COUNT)
        return text_to_number(cell, 10, &access->count) && access->count > 0;
    return true;
}

bool row_read_cell(const struct layout *layout, enum role role, struct text cell,
                   struct access *access)
{
    return read_cell(layout, role, cell, access);
}

/* Whether a row may end before this column. */
static bool may_be_missing(const struct layout *layout, enum role role)
{
    if (role == ROLE_KIND) /* a table may mark only its writes */
        return !layout->format->columns;
    return role == ROLE_NUMBER || role == ROLE_UNUSED;
}

bool row_read(const struct layout *layout, struct text line, struct access *access)
{
    const char *role = layout->columns;
    struct text cell;

    *access = (struct access){.count = 1};
    while (line.start < line.end && take_cell(&line, &cell, layout->cut))
        if (*role ? !read_cell(layout, *role++, cell, access) : text_length(cell) > 0)
            return false;
    for (; *role; role++)
        if (!may_be_missing(layout, *role))
            return false;
    return true;
}

bool row_is_tick(struct text line)
{
    struct text field;
    unsigned ticks = 0, fields = 0;

    if (!memchr(line.start, 'k', text_length(line)) && !memchr(line.start, 'K', text_length(line)))
        return false;
    for (; text_take_field(&line, &field); fields += !text_is(field, "-"))
        ticks += text_is(field, "tick");
    return ticks == 1 && fields <= 2; /* the other is its time */
}

bool row_is_end(struct text line)
{
    struct text field;
    bool is_end = false;

    while (text_take_field(&line, &field))
        if (!(is_end = spelling_is_end(field)))
            break;
    return is_end;
}
