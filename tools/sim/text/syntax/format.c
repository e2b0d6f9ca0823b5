/* The table of trace formats, and the options that say how to read a trace. */
#include "tools/sim/text/syntax/format.h"

#include <strings.h>

#define MAX_PAGE_SIZE (1u << 30)

const struct format formats[FORMAT_COUNT] = {
    [FORMAT_DECIMAL] = {"decimal", "decimal page numbers", 10, false, NULL, "7, 0, 12"},
    [FORMAT_HEX] = {"hex", "hexadecimal page numbers", 16, false, NULL, "77f46"},
    [FORMAT_ADDRESS] = {"address", "addresses", 16, true, NULL, "0041f7a0"},
    [FORMAT_NAMES] = {"names", "pages with names", BASE_NAMES, false, NULL, "A, B, P3"},
    [FORMAT_DIGITS] = {"digits", "a page for each character", 10, false, NULL, "70120304"},
    [FORMAT_ADDRESS_RW] = {"address-rw", "an address, then R or W", 16, true, "akn", "0041f7a0 R"},
    [FORMAT_RW_FIRST] = {"rw-first", "R or W, then an address", 16, true, "kan", "R 0041f7a0"},
    [FORMAT_PIN] = {"pin", "Pin's pinatrace", 16, true, "nkan", "0x4005d3: W 0x7ffc7908"},
    [FORMAT_LACKEY] = {"lackey", "Valgrind's lackey", 16, true, "kan", "L 0401ab70,8"},
    [FORMAT_UCSD] = {"ucsd", "UCSD's loads and stores", 16, true, "kan", "l 0x1fffff80 1"},
    [FORMAT_DINERO] = {"dinero", "Dinero's din", 16, true, "kan", "2 408ed4"},
    [FORMAT_RW_DECIMAL] = {"rw-decimal", "R or W, then a decimal page number", 10, false, "kg",
                           "W 12"},
    [FORMAT_PAIRS] = {"pairs", "references in brackets", 10, false, NULL, "(1,0) (2,0)"},
    [FORMAT_TABLE] = {"table", "a reference in each row", 10, false, NULL, NULL},
    [FORMAT_ORACLE_GENERAL] = {"oracleGeneral", "libCacheSim's binary records", 10, false, NULL,
                               NULL},
};

static const struct {
    enum role role;
    const char *name;
} roles[] = {
    {ROLE_PAGE, "page"},       {ROLE_ADDRESS, "address"}, {ROLE_KIND, "kind"},
    {ROLE_PROCESS, "process"}, {ROLE_COUNT, "count"},     {ROLE_UNUSED, "-"},
    {ROLE_NUMBER, "-"},
};

#define ROLE_NAMES (ARRAY_LENGTH(roles))

struct layout layout_of(const struct format *format, const struct trace_options *options)
{
    struct layout layout = {
        .format = format,
        .base = options->base && format->base != BASE_NAMES ? options->base : format->base,
        .has_digit_kinds = format == &formats[FORMAT_DINERO],
        .takes_0x = options->base != 0,
    };

    if (format->columns)
        snprintf(layout.columns, sizeof layout.columns, "%s", format->columns);
    if (format->is_addresses || (options->base && layout.base != BASE_NAMES))
        layout.page_size = options->page_size;
    if (format->is_addresses && !layout.page_size)
        layout.page_size = DEFAULT_PAGE_SIZE;
    return layout;
}

struct column_list columns_spell(const char *columns)
{
    struct column_list list = {""};

    for (size_t length = 0; *columns; columns++)
        for (size_t i = 0; i < ROLE_NAMES; i++)
            if ((char)roles[i].role == *columns)
                length += sprintf(list.text + length, "%s%s", length ? "," : "", roles[i].name);
    return list;
}

static bool set_format(struct trace_options *options, const char *name, struct failure *failure)
{
    char names[256] = "";

    options->format = NULL;
    for (const struct format *format = formats; format < formats + FORMAT_COUNT; format++) {
        if (!strcasecmp(name, format->name))
            options->format = format;
        snprintf(names + strlen(names), sizeof names - strlen(names), ", %s", format->name);
    }
    return options->format || !strcasecmp(name, "auto") ||
           fail(failure, "unknown format '%.40s'; choose from auto%s", name, names);
}

static bool set_page_size(struct trace_options *options, const char *value, struct failure *failure)
{
    static const char *const units[] = {" b byte bytes ", "k kb kib ", "m mb mib ", "g gb gib "};
    struct text digits = {value, value + strspn(value, "0123456789")};
    struct text unit = text_of(digits.end + strspn(digits.end, " "));
    uint64_t size = 0;

    text_to_number(digits, 10, &size);
    for (unsigned i = 0; i < ARRAY_LENGTH(units); i++) {
        if (size && size <= MAX_PAGE_SIZE >> 10 * i && text_is_among(unit, units[i])) {
            options->page_size = size << 10 * i;
            return true;
        }
    }
    return fail(failure, "bad --page-size '%.40s'; give from 1 byte to 1G, such as 100, 4096 or 4K",
                value);
}

static bool set_base(struct trace_options *options, const char *value, struct failure *failure)
{
    options->base = !strcmp(value, "10") ? 10 : !strcmp(value, "16") ? 16 : 0;
    return options->base || fail(failure, "bad --base '%.40s'; give 10 or 16", value);
}

static bool set_columns(struct trace_options *options, const char *value, struct failure *failure)
{
    char *columns = memset(options->columns, 0, sizeof options->columns);

    for (const char *next = value, *end = value; next == value || *end; next = end + 1) {
        size_t i = 0;

        end = strchrnul(next, ',');
        struct text name = text_trim((struct text){next, end});
        while (i < ROLE_NAMES && !text_is(name, roles[i].name))
            i++;
        if (i == ROLE_NAMES)
            return fail(failure,
                        "bad --columns: '%s' is none of page, address, kind, process, count and -",
                        text_excerpt(name).text);
        if (roles[i].role != ROLE_UNUSED && strchr(columns, roles[i].role))
            return fail(failure, "bad --columns: '%s' is there twice", roles[i].name);
        if (strlen(columns) == TRACE_MAX_COLUMNS)
            return fail(failure, "bad --columns: more than the limit of %d", TRACE_MAX_COLUMNS);
        columns[strlen(columns)] = roles[i].role;
    }
    return !strchr(columns, ROLE_PAGE) != !strchr(columns, ROLE_ADDRESS) ||
           fail(failure, "bad --columns '%.40s'; exactly one must be page or address", value);
}

bool trace_set_option(struct trace_options *options, const char *name, const char *value,
                      struct failure *failure)
{
    if (!strcmp(name, "format"))
        return set_format(options, value, failure);
    if (!strcmp(name, "page-size"))
        return set_page_size(options, value, failure);
    if (!strcmp(name, "base"))
        return set_base(options, value, failure);
    if (!strcmp(name, "columns"))
        return set_columns(options, value, failure);
    return fail(failure, "unknown option --%s", name);
}
