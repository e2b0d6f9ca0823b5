/* Settles how a string is read, and refuses what only looks like a string of pages. */
#include "tools/sim/text/guess/detect_string.h"

#include <ctype.h>

#include "tools/sim/text/guess/detect_numbers.h"

#define MAX_SIZES 7 /* rows of them, and in one row */

/* "1283438214" is hardly one page, nor are a few such numbers of one length a few pages. */
static bool may_be_digits(const struct string_survey *survey)
{
    const struct values *words = &survey->words;
    struct text first = survey->first_word;
    size_t length = text_length(first);
    bool is_number = words->decimals || (length && isdigit((unsigned char)*first.start));

    for (const char *c = first.start; c < first.end; c++)
        if (is_number ? !isdigit((unsigned char)*c) : !isalpha((unsigned char)*c))
            return false;
    if (words->count == 1)
        return length >= 3;
    return words->count < 8 && words->decimals == words->count && words->distinct == words->count &&
           length == words->most_digits && words->fewest_digits > 1 &&
           (length >= 10 || (length >= 5 && words->has_padding && survey->lines == 1)) &&
           words->fewest_digits == text_length(survey->last_word);
}

static bool has_thousands(const struct string_survey *survey)
{
    return survey->grouped_lines && survey->grouped_lines + survey->single_lines == survey->lines &&
           (survey->single_lines > 1 ||
            (survey->lines > 1 && survey->words.has_padding && survey->has_commas));
}

struct shape {
    size_t words, pages, longest;
    bool has_other; /* than decimal numbers with no zeros in front */
};

/* Takes the next row that is not blank. It has no words if there is none. */
static struct shape take_row(struct text *lines, uint64_t *line_number)
{
    struct shape row = {0};
    struct text line, word;
    uint64_t number;

    for (; !row.words && text_take_line(lines, &line); ++*line_number) {
        for (bool is_row = !text_is_blank(line); is_row && string_take_word(&line, &word);) {
            row.words += !spelling_is_end(word);
            row.pages += !spelling_is_end(word) && !spelling_kind(word);
            row.longest = MAX(row.longest, text_length(word));
            row.has_other |= !text_to_number(word, 10, &number) || (*word.start == '0' && number);
        }
    }
    return row;
}

/* Whether the next row has twice the pages, or else every row is far longer in some way. */
static bool is_much_longer(struct text lines, size_t words, size_t longest)
{
    uint64_t unused = 0;
    struct shape row = take_row(&lines, &unused);

    if (!row.words || row.pages >= MAX(2 * words, 3))
        return row.words;
    while (row.words >= 2 * words || row.longest >= (row.has_other ? 2 : 4) * longest)
        row = take_row(&lines, &unused);
    return !row.words;
}

bool detect_no_sizes(const struct sample *sample)
{
    const struct trace_options *options = sample->options;
    bool is_named = options->format || options->columns[0];
    uint64_t line = sample->first_line - 1, skipped = 0;
    struct text lines = sample->lines;
    size_t words = 0, longest = 0;
    struct shape row;

    if (sample->has_no_sizes || (options->has_skip_lines && (is_named || !options->skipped_lines)))
        return true;
    for (int i = 0; i < MAX_SIZES && (row = take_row(&lines, &line)).words && !row.has_other; i++) {
        words = MAX(words, row.words);
        longest = MAX(longest, row.longest);
        skipped = words <= MAX_SIZES && is_much_longer(lines, words, longest) ? line : skipped;
    }
    return !skipped ||
           sample_refuse(sample,
                         "ambiguous: line %" PRIu64 " is unlike those above it, which may be sizes "
                         "such as the frames or the string's length; give --skip-lines %" PRIu64
                         " if so, and else %s%s",
                         skipped + 1, skipped, is_named ? "--skip-lines 0" : "--format ",
                         is_named ? "" : values_format(&sample->string.words));
}

/* What else a string of pages may be, and how to write that; or NULL. */
static const char *other_meaning(const struct string_survey *survey)
{
    if (!values_are_hex(&survey->words) && has_thousands(survey))
        return "a line such as '1,234' may be one page; remove the separators of thousands";
    if (survey->ranges && !survey->chains)
        return "two pages with a dash between them, as in '1-5', may be a range; write it out";
    return survey->items ? "a line starts like '2)', as in a list; remove its numbers" : NULL;
}

static bool is_plain_string(const struct sample *sample)
{
    const struct string_survey *survey = &sample->string;
    const struct values *words = &survey->words;
    struct text lines = sample->lines, line = lines;
    size_t pages = words->decimals + words->hexes + words->other_names;

    text_take_line(&lines, &line);
    if (memchr(sample->lines.start, '\0', text_length(sample->lines)) && pages * 2 <= words->count)
        return sample_refuse(
            sample,
            "not text; unpack it first, unless it is in gzip, bzip2, xz or zstd. Save a "
            "spreadsheet as CSV. For libCacheSim's binary traces, give --format oracleGeneral");
    if (may_be_digits(survey) && !sample->options->page_size && !sample->options->base &&
        !text_contains(sample->heading, "addr"))
        return sample_refuse(
            sample,
            "ambiguous: '%s' is %zu references with --format digits; one page with --format %s",
            text_excerpt(survey->first_word).text, text_length(survey->first_word),
            words->keys ? "names" : values_format(words));
    if (!pages && words->count)
        return sample_refuse(sample,
                             "'%s' is in no known format; expected page numbers, or lines such as "
                             "'%s' (see --columns); with --format names, any word is a page",
                             text_excerpt(line).text, formats[FORMAT_ADDRESS_RW].example);
    return !other_meaning(survey) ||
           sample_refuse(sample, "ambiguous: %s, or give --format %s if each number is a page",
                         other_meaning(survey), values_format(words));
}

/* A format that the user named. Only a page size that it has no use for is left to doubt. */
static bool take_given_format(struct layout *layout, const struct sample *sample)
{
    const struct trace_options *options = sample->options;

    *layout = layout_of(options->format, options);
    layout->takes_any_name = layout_is(layout, FORMAT_NAMES);
    if (layout_is(layout, FORMAT_DIGITS) && !options->base && sample->string.words.count &&
        isalpha((unsigned char)*sample->string.first_word.start))
        layout->base = BASE_NAMES;
    return !layout_is(layout, FORMAT_DECIMAL) || options->base || options->page_size <= 1 ||
           options->page_size == DEFAULT_PAGE_SIZE ||
           sample_refuse(sample, "ambiguous: --format decimal reads pages, which have no "
                                 "--page-size; add --base 10 if the numbers are addresses");
}

bool detect_string(struct layout *layout, const struct sample *sample)
{
    const struct string_survey *survey = &sample->string;
    const struct format *format = sample->options->format;
    const struct values *words = &survey->words;

    if (format && format != &formats[FORMAT_TABLE]) {
        if (!take_given_format(layout, sample))
            return false;
    } else {
        *layout = (struct layout){.format = &formats[FORMAT_DECIMAL]};
        if (!is_plain_string(sample) ||
            !detect_numbers(layout, sample, words, MEANS_EITHER,
                            words->marks && values_are_hex(words),
                            words->count ? survey->first_word : sample->lines))
            return false;
        layout->format = &formats[layout->page_size            ? FORMAT_ADDRESS
                                  : layout->base == BASE_NAMES ? FORMAT_NAMES
                                  : layout->base == 16         ? FORMAT_HEX
                                                               : FORMAT_DECIMAL];
    }

    /* Among letters, R and W are marks only if every page has one. */
    bool do_marks_alternate = words->marks * 2 == words->count &&
                              (!survey->even_marks || survey->even_marks == words->marks);
    layout->has_pages_r_w = layout->base == BASE_NAMES && !do_marks_alternate;
    layout->has_kinds_first = words->count && spelling_mark(survey->first_word) &&
                              !(layout->has_pages_r_w && text_length(survey->first_word) == 1);
    return true;
}
