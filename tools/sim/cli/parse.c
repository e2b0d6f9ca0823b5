/* Numbers, words, times and sizes, as they are typed after an option. */
#include "tools/sim/cli/parse.h"

#include "tools/sim/common/failure.h"

#define LONGEST_TIME  1e15 /* ns */
#define MAX_PAGE_SIZE (1u << 30)

bool parse_is_number(const char *text, uint32_t low, uint32_t high, uint32_t *number)
{
    uint64_t value;

    if (!text || !text_to_number(text_of(text), 10, &value) || value < low || value > high)
        return false;
    *number = value;
    return true;
}

uint32_t parse_number(const char *option, const char *text, uint32_t low, uint32_t high,
                      uint32_t fallback)
{
    uint32_t number = fallback;

    if (text && !parse_is_number(text, low, high, &number))
        give_up("bad --%s '%.40s'; give a number from %u to %u", option, text, low, high);
    return number;
}

unsigned parse_word(const char *option, const char *text, const char *const *words)
{
    char choices[80] = "";

    for (unsigned i = 0; words[i]; i++) {
        if (!text || !strcmp(text, words[i]))
            return i;
        APPEND(choices, "%s%s", i ? " or " : "", words[i]);
    }
    give_up("unknown %s '%.40s'; choose %s", option, text, choices);
}

double parse_time(const char *option, const char *text)
{
    static const struct {
        const char *name;
        double ns;
    } units[] = {{"ns", 1},        {"us", 1e3}, {"\u00b5s", 1e3},
                 {"\u03bcs", 1e3}, {"ms", 1e6}, {"s", 1e9}};
    char *unit;

    if (!text)
        return 0;

    double number = strtod(text, &unit);
    for (size_t i = 0; unit != text && number >= 0 && i < ARRAY_LENGTH(units); i++)
        if (!strcasecmp(unit + strspn(unit, " "), units[i].name) &&
            number * units[i].ns <= LONGEST_TIME)
            return number * units[i].ns;
    give_up("bad --%s '%.40s'; give a number and a unit (ns, us, ms or s), as in 100ns or 8ms",
            option, text);
}

const struct format *parse_format(const char *text)
{
    char names[256] = "auto";

    if (!text || !strcasecmp(text, "auto"))
        return NULL;
    for (const struct format *format = formats; format < formats + FORMAT_COUNT; format++) {
        if (!strcasecmp(text, format->name))
            return format;
        APPEND(names, ", %s", format->name);
    }
    give_up("unknown format '%.40s'; choose from %s", text, names);
}

uint64_t parse_page_size(const char *text)
{
    static const char *const units[] = {" b byte bytes ", "k kb kib ", "m mb mib ", "g gb gib "};
    uint64_t size = 0;

    if (!text)
        return 0;

    struct text digits = {text, text + strspn(text, "0123456789")};
    struct text unit = text_of(digits.end + strspn(digits.end, " "));
    text_to_number(digits, 10, &size);
    for (unsigned i = 0; i < ARRAY_LENGTH(units); i++)
        if (size && size <= MAX_PAGE_SIZE >> 10 * i && text_is_among(unit, units[i]))
            return size << 10 * i;
    give_up("bad --page-size '%.40s'; give from 1 byte to 1G, such as 100, 4096 or 4K", text);
}

unsigned parse_base(const char *text)
{
    if (text && strcmp(text, "10") != 0 && strcmp(text, "16") != 0)
        give_up("bad --base '%.40s'; give 10 or 16", text);
    return text ? strtoul(text, NULL, 10) : 0;
}

/* "-" is the name of two roles, and stands for the first. */
static enum role role_named(struct text name)
{
    for (size_t role = 0; role < ARRAY_LENGTH(role_names); role++)
        if (role_names[role] && text_is(name, role_names[role]))
            return role;
    give_up("bad --columns: '%s' is none of page, address, kind, process, count and -",
            text_excerpt(name).text);
}

void parse_columns(const char *text, bool may_repeat, char columns[TRACE_MAX_COLUMNS + 1])
{
    memset(columns, 0, TRACE_MAX_COLUMNS + 1);
    for (const char *next = text, *end; next; next = *end ? end + 1 : NULL) {
        end = strchrnul(next, ',');

        enum role role = role_named(text_trim((struct text){next, end}));
        if (role != ROLE_UNUSED && !may_repeat && strchr(columns, role))
            give_up("bad --columns: '%s' is there twice", role_names[role]);
        if (strlen(columns) == TRACE_MAX_COLUMNS)
            give_up("bad --columns: more than the limit of %d", TRACE_MAX_COLUMNS);
        columns[strlen(columns)] = role;
    }
    if (text && !strchr(columns, ROLE_PAGE) == !strchr(columns, ROLE_ADDRESS))
        give_up("bad --columns '%.40s'; exactly one must be page or address", text);
}
