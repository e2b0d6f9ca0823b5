/* Settles how a string is read, and refuses what only looks like a string of pages. */
#include "tools/sim/text/guess/detect_string.h"

#include <ctype.h>

#include "tools/sim/text/guess/detect_numbers.h"
#include "tools/sim/text/guess/heading.h"

/* "1283438214" is hardly one page, nor are a few such numbers of one length a few pages. */
static bool may_be_digits(const struct string_survey *survey)
{
    const struct values *words = &survey->words;
    size_t length = text_length(survey->first_word);

    for (const char *c = survey->first_word.start; c < survey->first_word.end; c++)
        if (!(words->decimals || isdigit((unsigned char)*survey->first_word.start)
                  ? isdigit((unsigned char)*c)
                  : isalpha((unsigned char)*c)))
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

/* Whether a line starts like "2) 7 0 1", and its bracket closes none. */
static bool has_items(struct text lines)
{
    const char *bracket = memchr(lines.start, '(', text_length(lines));
    struct text line;

    if (!memchr(lines.start, ')', text_length(lines)))
        return false;
    while (text_take_line(&lines, &line) && (!bracket || line.start < bracket))
        if (heading_after_item(line))
            return true;
    return false;
}

static bool is_plain_string(const struct sample *sample)
{
    const struct string_survey *survey = &sample->string;
    const struct values *words = &survey->words;
    struct text lines = sample->lines, line = lines;
    size_t pages = words->decimals + words->hexes + words->other_names;
    const char *name = values_format(words);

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
            words->keys ? "names" : name);
    if (!pages && words->count)
        return sample_refuse(sample,
                             "'%s' is in no known format; expected page numbers, or lines such as "
                             "'%s' (see --columns); with --format names, any word is a page",
                             text_excerpt(line).text, formats[FORMAT_ADDRESS_RW].example);
    if (!values_are_hex(words) && has_thousands(survey))
        return sample_refuse(sample,
                             "ambiguous: a line such as '1,234' may be one page or two; remove the "
                             "separators of thousands, or give --format decimal if it is two");
    if (survey->ranges && !survey->chains)
        return sample_refuse(sample,
                             "ambiguous: two pages with a dash between them, as in '1-5', may be a "
                             "range; write out its pages, or give --format %s if they are just two",
                             name);
    if (has_items(sample->lines))
        return sample_refuse(sample,
                             "ambiguous: a line starts like '2)', as in a list; remove the list's "
                             "numbers, or give --format %s if they are pages",
                             name);
    return true;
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
