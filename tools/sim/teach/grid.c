/* Lays out a grid. Every text is escaped, since the names of pages come from the user. */
#include "tools/sim/teach/grid.h"

#include <assert.h>
#include <stdarg.h>
#include <string.h>

#include "tools/sim/common/failure.h"

#define GAP 2

/* In characters. LaTeX puts more room between columns, and its page is narrow. */
static const size_t page_widths[] = {
    [STYLE_TEXT] = 100, [STYLE_MARKDOWN] = 100, [STYLE_LATEX] = 64};

/* A tabular cannot run over the end of a page. */
#define LATEX_ROWS 40

static void append(char **text, const char *format, va_list arguments)
{
    size_t length = *text ? strlen(*text) : 0;
    va_list copy;

    va_copy(copy, arguments);
    size_t more = vsnprintf(NULL, 0, format, copy) + 1;
    va_end(copy);
    *text = reallocate(*text, length + more, 1);
    vsnprintf(*text + length, more, format, arguments);
}

#define APPEND_ARGUMENTS(text, format)                                                             \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        append(text, format, arguments);                                                           \
        va_end(arguments);                                                                         \
    } while (0)

void grid_start_row(struct grid *grid)
{
    grid->rows = reallocate(grid->rows, grid->length + 1, sizeof *grid->rows);
    grid->rows[grid->length++] = (struct grid_row){0};
}

void grid_add(struct grid *grid, const char *format, ...)
{
    struct grid_row *row = &grid->rows[grid->length - 1];

    row->cells = (char **)reallocate((void *)row->cells, row->length + 1, sizeof(char *));
    row->cells[row->length++] = NULL;
    APPEND_ARGUMENTS(&row->cells[row->length - 1], format);
}

void grid_extend(struct grid *grid, const char *format, ...)
{
    struct grid_row *row = &grid->rows[grid->length - 1];

    APPEND_ARGUMENTS(&row->cells[row->length - 1], format);
}

void grid_note(struct grid *grid, const char *format, ...)
{
    APPEND_ARGUMENTS(&grid->rows[grid->length - 1].note, format);
}

static void print_for_latex(char c, FILE *out)
{
    static const char *const names[] = {
        ['\\'] = "textbackslash", ['~'] = "textasciitilde", ['^'] = "textasciicircum",
        ['<'] = "textless",       ['>'] = "textgreater",    ['|'] = "textbar"};

    if (strchr("\\~^<>|", c))
        fprintf(out, "\\%s{}", names[(unsigned char)c]);
    else if (strchr("[]*", c)) /* after the end of a row, these would be read as its options */
        fprintf(out, "{%c}", c);
    else
        fprintf(out, "%s%c", strchr("#$%&_{}", c) ? "\\" : "", c);
}

static void print_escaped(const char *text, struct sheet sheet)
{
    for (; *text; text++) {
        if (sheet.style == STYLE_LATEX)
            print_for_latex(*text, sheet.out);
        else if (sheet.style == STYLE_MARKDOWN && strchr("\\`*_[]<>|&~$!#", *text))
            fprintf(sheet.out, "\\%c", *text);
        else
            fputc(*text, sheet.out);
    }
}

void sheet_print(struct sheet sheet, const char *format, ...)
{
    char *text = NULL;

    APPEND_ARGUMENTS(&text, format);
    print_escaped(text + (sheet.style == STYLE_TEXT ? 0 : strspn(text, " \n")), sheet);
    fputs(sheet.style == STYLE_TEXT ? "\n" : "\n\n", sheet.out);
    free(text);
}

static const char *cell_at(const struct grid_row *row, size_t column)
{
    return column < row->length ? row->cells[column] : "";
}

/* Counts the characters of UTF-8. */
static size_t width_of(const char *text)
{
    size_t width = 0;

    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

/* A long note goes on to further lines, after a comma. */
static void print_indented(const char *note, int indent, FILE *out)
{
    const size_t width = 90;

    while (strlen(note) > width) {
        const char *comma = memrchr(note, ',', width);

        if (!comma || comma[1] != ' ')
            break;
        fprintf(out, "%*s%.*s\n", indent, "", (int)(comma + 1 - note), note);
        note = comma + 2;
    }
    fprintf(out, "%*s%s\n", indent, "", note);
}

static void print_text(const struct grid *grid, FILE *out)
{
    size_t *widths = allocate(grid->rows->length, sizeof *widths);

    for (const struct grid_row *row = grid->rows; row < grid->rows + grid->length; row++)
        for (size_t i = 0; i < row->length; i++)
            widths[i] = MAX(widths[i], width_of(row->cells[i]));
    for (const struct grid_row *row = grid->rows; row < grid->rows + grid->length; row++) {
        size_t padding = 0; /* owed before the next cell, so that no line ends in spaces */

        for (size_t i = 0; i < row->length; i++) {
            if (row->cells[i][0]) {
                fprintf(out, "%*s%s", (int)padding, "", row->cells[i]);
                padding = 0;
            }
            padding += widths[i] - width_of(row->cells[i]) + GAP;
        }
        fputc('\n', out);
        if (row->note)
            print_indented(row->note, (int)widths[0] + GAP, out);
    }
    free(widths);
}

static void print_marked_up_row(const struct grid *grid, size_t index, struct sheet sheet)
{
    bool is_latex = sheet.style == STYLE_LATEX;

    for (size_t i = 0; i < grid->rows->length; i++) {
        fputs(i == 0 ? (is_latex ? "" : "| ") : (is_latex ? " & " : " | "), sheet.out);
        print_escaped(cell_at(&grid->rows[index], i), sheet);
    }
    fputs(is_latex ? " \\\\\n" : " |\n", sheet.out);
}

static void repeat(const char *text, size_t count, FILE *out)
{
    while (count--)
        fputs(text, out);
}

static void print_markdown(const struct grid *grid, struct sheet sheet)
{
    print_marked_up_row(grid, 0, sheet);
    repeat("|---", grid->rows->length, sheet.out);
    fputs("|\n", sheet.out);
    for (size_t i = 1; i < grid->length; i++)
        print_marked_up_row(grid, i, sheet);
    fputc('\n', sheet.out);
}

static void print_latex(const struct grid *grid, struct sheet sheet)
{
    for (size_t first = 1; first < grid->length; first += LATEX_ROWS) {
        fputs("\\begin{tabular}{l|", sheet.out);
        repeat("c", grid->rows->length - 1, sheet.out);
        fputs("}\n", sheet.out);
        print_marked_up_row(grid, 0, sheet);
        fputs("\\hline\n", sheet.out);
        for (size_t i = first; i < grid->length && i < first + LATEX_ROWS; i++)
            print_marked_up_row(grid, i, sheet);
        fputs("\\end{tabular}\n\n", sheet.out);
    }
}

static void print_notes(const struct grid *grid, struct sheet sheet)
{
    for (const struct grid_row *row = grid->rows; row < grid->rows + grid->length; row++)
        if (row->note)
            sheet_print(sheet, "%s %s, %s", cell_at(grid->rows, 0), cell_at(row, 0), row->note);
}

static void print_down(const struct grid *grid, struct sheet sheet)
{
    if (sheet.style == STYLE_TEXT) {
        print_text(grid, sheet.out);
        return;
    }
    (sheet.style == STYLE_LATEX ? print_latex : print_markdown)(grid, sheet);
    print_notes(grid, sheet);
}

static size_t widest_cell(const struct grid_row *row)
{
    size_t width = 0;

    for (size_t i = 0; i < row->length; i++)
        width = MAX(width, width_of(row->cells[i]));
    return width;
}

/* The rows from `first` that fit across a page beside the headings; at least one. */
static size_t end_of_band(const struct grid *grid, size_t first, enum style style)
{
    size_t used = widest_cell(grid->rows), end = first;

    while (end < grid->length &&
           (used += GAP + widest_cell(&grid->rows[end])) <= page_widths[style])
        end++;
    return end > first ? end : first + 1;
}

static void print_across(const struct grid *grid, struct sheet sheet)
{
    for (size_t first = 1, end; first < grid->length; first = end) {
        struct grid band = {0};

        end = end_of_band(grid, first, sheet.style);
        assert(grid->rows->length > 0);
        for (size_t column = 0; column < grid->rows->length; column++) {
            grid_start_row(&band);
            grid_add(&band, "%s", cell_at(grid->rows, column));
            for (size_t i = first; i < end; i++)
                grid_add(&band, "%s", cell_at(&grid->rows[i], column));
        }
        if (first > 1 && sheet.style == STYLE_TEXT)
            fputc('\n', sheet.out);
        print_down(&band, sheet);
        grid_free(&band);
    }
    print_notes(grid, sheet);
}

void grid_print(const struct grid *grid, struct sheet sheet)
{
    (sheet.is_across ? print_across : print_down)(grid, sheet);
}

void grid_free(struct grid *grid)
{
    for (struct grid_row *row = grid->rows; row < grid->rows + grid->length; row++) {
        for (size_t i = 0; i < row->length; i++)
            free(row->cells[i]);
        free((void *)row->cells);
        free(row->note);
    }
    free(grid->rows);
}
