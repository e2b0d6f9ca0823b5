/* Cuts lines into cells with the user's regular expression. */
#include "tools/sim/text/match.h"

#define MAX_LINE 16384 /* the time to search a line grows with the square of its length */

/* Returns how often the line matches, up to twice. A group that took no part gives an empty cell.
 */
static unsigned cut_line(const regex_t *pattern, struct text line, struct row *row)
{
    regmatch_t groups[TRACE_MAX_COLUMNS + 1];
    char copy[MAX_LINE + 1];

    line.start += text_starts_with(line, "\ufeff") ? strlen("\ufeff") : 0;
    snprintf(copy, sizeof copy, "%.*s", (int)text_length(line), line.start);
    row->width = 0;
    if (regexec(pattern, copy, pattern->re_nsub + 1, groups, 0) != 0)
        return 0;
    for (; row->width < pattern->re_nsub; row->width++) {
        regmatch_t group = groups[row->width + 1];

        row->cells[row->width] =
            group.rm_so < 0 || group.rm_eo < group.rm_so
                ? text_of("")
                : text_trim((struct text){line.start + group.rm_so, line.start + group.rm_eo});
    }

    const char *rest = copy + groups[0].rm_eo;
    return 1 + (*rest && regexec(pattern, rest, 0, NULL, REG_NOTBOL) == 0);
}

static bool holds_page(char role, struct text cell)
{
    return (role == ROLE_PAGE || role == ROLE_ADDRESS) && text_length(cell);
}

char *match_pages(const struct trace_options *options, struct text lines)
{
    char *pages = allocate(text_length(lines) + 2, 1), *end = pages;
    struct text line;
    struct row row;

    while (text_take_line(&lines, &line)) {
        cut_line(options->match, line, &row);
        for (unsigned i = 0; i < row.width; i++) {
            if (holds_page(options->columns[i], row.cells[i])) {
                end = mempcpy(end, row.cells[i].start, text_length(row.cells[i]));
                *end++ = '\n';
                break;
            }
        }
    }
    if (end > pages)
        return pages;
    free(pages);
    return NULL;
}

static bool refuse_cell(struct reader *reader, enum role role, struct text cell)
{
    bool is_number = holds_page(role, cell) && reader->layout.base != BASE_NAMES;

    return reader_fail(reader, "--match takes '%s' for the %s, which it cannot be%s",
                       text_excerpt(cell).text, role_names[role],
                       !is_number                  ? ""
                       : reader->layout.base == 10 ? " in --base 10"
                                                   : " in --base 16");
}

/* A process is added to the trace only with its first page, so it waits in the reader. */
static bool read_process(struct reader *reader, const struct row *row)
{
    for (unsigned i = 0; i < row->width; i++) {
        struct access access;

        if (reader->options->columns[i] != ROLE_PROCESS || !text_length(row->cells[i]))
            continue;
        if (!row_read_cell(&reader->layout, ROLE_PROCESS, row->cells[i], &access))
            return refuse_cell(reader, ROLE_PROCESS, row->cells[i]);
        snprintf(reader->process, sizeof reader->process, "%.*s", (int)text_length(access.process),
                 access.process.start);
    }
    return true;
}

static bool read_reference(struct reader *reader, const struct row *row)
{
    const char *roles = reader->options->columns;
    struct access access = {.count = 1};

    for (unsigned i = 0; i < row->width; i++)
        if (text_length(row->cells[i]) &&
            !row_read_cell(&reader->layout, roles[i], row->cells[i], &access))
            return refuse_cell(reader, roles[i], row->cells[i]);
    if (strchr(roles, ROLE_PROCESS) && !reader->process[0])
        return reader_fail(reader, "--match finds a page here, but no process on this line or "
                                   "above it; add a line that names the first process");
    access.process = text_of(reader->process);
    return lines_add_access(reader, &access);
}

bool match_read(struct reader *reader, struct text line)
{
    struct text page = text_of("");
    struct row row;

    if (text_length(line) > MAX_LINE)
        return reader_fail(reader, "longer than the limit of %d bytes for --match", MAX_LINE);
    if (memchr(line.start, '\0', text_length(line)))
        return reader_fail(reader, "it has a zero byte, so the file is damaged or is not text");

    unsigned matches = cut_line(reader->options->match, line, &row);
    for (unsigned i = 0; i < row.width; i++) {
        if (!holds_page(reader->options->columns[i], row.cells[i]))
            continue;
        if (text_length(page))
            return reader_fail(reader, "two groups of --match give a page, and only one may");
        page = row.cells[i];
    }
    if (!read_process(reader, &row))
        return false;
    if (text_length(page) ? text_is(page, "tick") : !text_is_blank(line) && row_is_tick(line))
        return lines_add_tick(reader);
    if (!text_length(page)) {
        reader->unmatched_lines += !text_is_empty(line);
        return true;
    }
    reader->lines_matched_twice += matches > 1;
    return spelling_is_end(page) ? lines_close_trace(reader) : read_reference(reader, &row);
}
