/* Sizes look like pages, so only the user can say which they are. */
#include "tools/sim/text/guess/detect_sizes.h"

#define MAX_ROWS 7 /* of sizes */

struct shape {
    size_t words, pages, longest;
    bool is_plain; /* it has only decimal numbers, with no zeros in front */
};

/* Takes the next row that is not blank, and adds it to `shape`, which is the largest so far. */
static bool take_row(struct text *lines, uint64_t *line_number, struct shape *shape)
{
    struct text line, word;
    uint64_t number;
    size_t words = 0;

    do {
        ++*line_number;
        if (!text_take_line(lines, &line))
            return false;
    } while (text_is_blank(line) || row_is_end(line));
    for (; string_take_word(&line, &word); words++) {
        shape->pages += !spelling_kind(word);
        shape->longest = MAX(shape->longest, text_length(word));
        shape->is_plain &= text_to_number(word, 10, &number) && (*word.start != '0' || !number);
    }
    shape->words = MAX(shape->words, words);
    return true;
}

/* Whether the next row has twice the pages, or every row is far longer in some way. */
static bool is_much_longer(struct text lines, struct shape top)
{
    struct shape row = {.is_plain = true};
    uint64_t rows = 0;

    for (bool is_next = true; take_row(&lines, &rows, &row); is_next = false) {
        if (is_next && row.pages >= 2 * top.words)
            return true;
        if (row.words < 2 * top.words && row.longest < (row.is_plain ? 4 : 2) * top.longest)
            return false;
        row = (struct shape){.is_plain = true};
    }
    return rows > 1;
}

bool detect_no_sizes(const struct sample *sample)
{
    const struct trace_options *options = sample->options;
    bool is_named = options->format || options->columns[0];
    struct text lines = sample->lines;
    struct shape top = {.is_plain = true};
    uint64_t last = sample->first_line - 1, skipped = 0;

    if (sample->has_no_sizes || (options->has_skip_lines && (is_named || !options->skipped_lines)))
        return true;
    for (int i = 0; i < MAX_ROWS && take_row(&lines, &last, &top) && top.is_plain; i++)
        if (top.words < 8 && is_much_longer(lines, top))
            skipped = last;
    return !skipped ||
           sample_refuse(sample,
                         "ambiguous: the short opening may be sizes, such as the number of frames "
                         "or the string's length; give --skip-lines %" PRIu64
                         " if so, or %s%s if it "
                         "holds pages",
                         skipped, is_named ? "--skip-lines 0" : "--format ",
                         is_named ? "" : values_format(&sample->string.words));
}
