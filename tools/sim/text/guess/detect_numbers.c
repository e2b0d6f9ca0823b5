/* Decides whether a trace's numbers are pages or addresses, and in which base. */
#include "tools/sim/text/guess/detect_numbers.h"

/* Whether addresses that have no letter in them are hexadecimal all the same. */
static bool are_surely_hex(const struct values *values, uint64_t page_size)
{
    bool are_words = values->fewest_digits == 8 && values->most_digits == 8 && values->distinct < 8;

    return !(page_size & (page_size - 1)) && values->most_digits > 3 &&
           (values->has_padding || values->round == values->decimals || are_words);
}

static bool refuse_numbers(const struct layout *layout, const struct sample *sample,
                           enum meaning meaning, struct text first)
{
    const struct trace_options *options = sample->options;
    uint64_t size = options->page_size ? options->page_size : DEFAULT_PAGE_SIZE;
    bool is_kind_first = layout->columns[0] == ROLE_KIND;
    char size_option[32] = "", as_format[32] = "", as_pages[96] = "";
    struct access decimal = {0}, hex = {0};

    spelling_read_page(&(struct layout){.base = 10}, first, &decimal);
    spelling_read_page(&(struct layout){.base = 16}, first, &hex);
    if (!options->page_size && meaning == MEANS_EITHER)
        snprintf(size_option, sizeof size_option, " --page-size %d", DEFAULT_PAGE_SIZE);
    if (layout->format->columns)
        snprintf(as_format, sizeof as_format, " or --format %s", layout->format->name);
    if (meaning == MEANS_EITHER)
        snprintf(as_pages, sizeof as_pages, "; page %" PRIu64 " %s", decimal.number,
                 size != DEFAULT_PAGE_SIZE ? "without --page-size"
                 : is_kind_first           ? "with --format rw-decimal"
                 : layout->columns[0]      ? "with --columns page,kind or --format decimal"
                                           : "with --format decimal");
    return sample_refuse(sample,
                         "ambiguous: '%s' is a decimal address in page %" PRIu64
                         " with --base 10%s; a hexadecimal address in page 0x%" PRIx64
                         " with --base 16%s%s%s",
                         text_excerpt(first).text, decimal.number / size, size_option,
                         hex.number / size, size_option, as_format, as_pages);
}

/* What a title, or the name of the only column, says that the numbers are. */
static enum meaning meaning_of_heading(const struct sample *sample, const struct values *values)
{
    bool says_pages = text_contains(sample->heading, "page");

    if (text_contains(sample->heading, "addr"))
        return says_pages ? MEANS_EITHER : MEANS_ADDRESSES;
    /* "Page replacement, exercise 2" may well stand above addresses. */
    bool is_title = text_contains(sample->heading, " ") && values->most_digits > 5;
    return says_pages && !sample->options->page_size && !is_title ? MEANS_PAGES : MEANS_EITHER;
}

/* What numbers mean when no heading and no option says. MEANS_EITHER if they do not show it. */
static enum meaning guess_meaning(const struct values *values, const struct trace_options *options,
                                  bool has_kinds)
{
    uint64_t size = options->page_size;
    bool is_other_size = size > 1 && size != DEFAULT_PAGE_SIZE;

    if (size && options->base)
        return MEANS_ADDRESSES;
    if (options->base == 16)
        return has_kinds && values->most_digits > 3 ? MEANS_ADDRESSES : MEANS_PAGES;
    if (values_are_hex(values)) {
        bool are_long = values->prefixed || values->has_padding || values->most > LAST_32_BIT_PAGE;

        return has_kinds || is_other_size || (size && are_long) ? MEANS_ADDRESSES : MEANS_PAGES;
    }
    if (has_kinds && !options->base && are_surely_hex(values, size))
        return MEANS_ADDRESSES;
    /* As addresses, numbers of three digits would all be in one page. */
    if (is_other_size || (has_kinds && size != 1 && values->most_digits > (options->base ? 5 : 3)))
        return MEANS_EITHER;
    return MEANS_PAGES;
}

static bool take_names(struct layout *layout, const struct sample *sample,
                       const struct values *values)
{
    layout->base = BASE_NAMES;
    layout->page_size = 0;
    layout->takes_any_name = sample->options->format == &formats[FORMAT_NAMES] ||
                             (layout->columns[0] && values->keys * 2 > values->count);
    return layout->takes_any_name || !(values->letters[0] & values->letters[1]) ||
           sample_refuse(sample,
                         "ambiguous: the names of pages have a letter both small and capital; "
                         "write it one way, or give --format names if those are different pages");
}

bool detect_numbers(struct layout *layout, const struct sample *sample, const struct values *values,
                    enum meaning meaning, bool has_kinds, struct text first)
{
    const struct trace_options *options = sample->options;
    bool are_keys =
        meaning == MEANS_PAGES && layout->columns[0] && values->keys * 2 > values->count;
    unsigned base = options->base;

    if (options->format == &formats[FORMAT_NAMES] ||
        (meaning != MEANS_ADDRESSES && !base && (are_keys || values_are_names(values))))
        return take_names(layout, sample, values);
    if (meaning == MEANS_EITHER)
        meaning = meaning_of_heading(sample, values);
    /* Among addresses even one such as 1ff settles the base. */
    if (!base && values->hexes && meaning != MEANS_PAGES && has_kinds &&
        (options->page_size || values->fewest_digits > 3)) {
        meaning = MEANS_ADDRESSES;
        base = 16;
    }
    if (meaning == MEANS_EITHER)
        meaning = guess_meaning(values, options, has_kinds);
    if (!base && options->format && options->format < &formats[FORMAT_NAMES])
        base = options->format->base;
    if (!base && (values_are_hex(values) ||
                  (meaning == MEANS_ADDRESSES && are_surely_hex(values, options->page_size))))
        base = 16;
    if (meaning == MEANS_EITHER ||
        (meaning == MEANS_ADDRESSES && !base && values->most > 9 && options->page_size != 1))
        return refuse_numbers(layout, sample, meaning, first);

    layout->base = base ? base : 10;
    layout->takes_0x = options->base != 0;
    layout->page_size = meaning == MEANS_PAGES ? 0
                        : options->page_size   ? options->page_size
                                               : DEFAULT_PAGE_SIZE;
    return true;
}
