/* The table of trace formats, and the names of columns. */
#include "tools/sim/text/syntax/format.h"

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

const char *const role_names[128] = {
    [ROLE_PAGE] = "page",       [ROLE_ADDRESS] = "address", [ROLE_KIND] = "kind",
    [ROLE_PROCESS] = "process", [ROLE_COUNT] = "count",     [ROLE_UNUSED] = "-",
    [ROLE_NUMBER] = "-",
};

struct layout layout_of(const struct format *format, const struct trace_options *options)
{
    struct layout layout = {
        .format = format,
        .base = options->base && format->base != BASE_NAMES ? options->base : format->base,
        .has_digit_kinds = format == &formats[FORMAT_DINERO],
        .takes_0x = options->base != 0,
    };

    if (format->columns)
        APPEND(layout.columns, "%s", format->columns);
    if (format->is_addresses || (options->base && layout.base != BASE_NAMES))
        layout.page_size = options->page_size;
    if (format->is_addresses && !layout.page_size)
        layout.page_size = DEFAULT_PAGE_SIZE;
    return layout;
}

struct column_list columns_spell(const char *columns)
{
    struct column_list list = {""};

    for (const char *role = columns; *role; role++)
        APPEND(list.text, "%s%s", role > columns ? "," : "", role_names[(unsigned char)*role]);
    return list;
}
