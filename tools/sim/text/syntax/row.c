/* Cuts a line into cells, as a spreadsheet would or at any separator, and reads them. */
#include "tools/sim/text/syntax/row.h"

#define LACKEY_DIGITS 8 /* it pads addresses to this many */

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

/* Whether a row may end before this column. */
static bool may_be_missing(const struct layout *layout, enum role role)
{
    if (role == ROLE_KIND) /* a table may mark only its writes */
        return !layout->format->columns;
    return role == ROLE_NUMBER || (role == ROLE_UNUSED && cut_is_delimiter(layout->cut));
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

enum log_line row_read_lackey(struct text line, struct access *access)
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

bool rows_are_lackey_log(struct text lines)
{
    size_t records = 0, others = 0, banners = 0;
    bool has_stray_kind = false; /* a letter alone: with no banner, what is left of a record */
    struct access access;
    struct text line;

    for (int i = 0; text_take_line(&lines, &line) && (i < 1000 || (banners && !records)); i++) {
        if (text_starts_with(line, "==") && text_has_digit(line))
            banners++;
        else if (text_contains(line, ",") && row_read_lackey(line, &access) == LOG_REFERENCE)
            records += text_starts_with(line, "I  ") || line.start[0] == ' ';
        else if (text_length(line) == 1 && is_lackey_kind(*line.start))
            has_stray_kind = true;
        else
            others += !text_is_blank(line) && !text_starts_with(line, "SB ");
    }
    return banners ? records > 0 : records > others && !has_stray_kind;
}
