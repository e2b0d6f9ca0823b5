/* Compiles a regular expression, unless the C library would misread it or choke on it. */
#include "tools/sim/cli/pattern.h"

#define MAX_SIZE 1000

/* Moves to the last character of a class such as [^]a[:digit:]]. */
static const char *end_of_class(const char *c)
{
    c += 1 + (c[1] == '^');
    for (c += *c == ']'; *c && *c != ']'; c++)
        if (c[0] == '[' && c[1] == ':' && strstr(c, ":]"))
            c = strstr(c, ":]") + 1;
    return c - !*c;
}

/* How many copies an operator such as {2,8} makes of what is before it. Moves to its end. */
static uint64_t take_copies(const char **c)
{
    char *end;

    if (**c != '{')
        return 2;

    uint64_t least = strtoull(*c + 1, &end, 10);
    uint64_t most = *end == ',' ? strtoull(end + 1, &end, 10) : 0;
    *c = *end == '}' ? end : *c;
    return MIN(MAX(least, most), (uint64_t)MAX_SIZE) + 1;
}

/*
 * The size of a group, or of the whole, once its repeats are written out, as the library does.
 * Each repeat of a repeat multiplies it. Also finds an escape that is not what it seems.
 */
static uint64_t measure(const char **c, bool is_group, char *escape)
{
    uint64_t size = 0, last = 0;

    for (; **c && !(is_group && **c == ')') && size <= MAX_SIZE; *c += **c != '\0') {
        if (strchr("*+?{", **c)) {
            size -= last;
            last *= take_copies(c);
        } else if (**c == '(') {
            ++*c;
            last = 1 + measure(c, true, escape);
        } else {
            if (**c == '[')
                *c = end_of_class(*c);
            else if (**c == '\\' && (*c)[1] && strchr("123456789dDtn", *++*c))
                *escape = **c;
            last = 1;
        }
        size += last;
    }
    return size;
}

static bool is_safe(const char *text, struct failure *failure)
{
    const char *next = text;
    char escape = 0;

    if (strlen(text) > MAX_SIZE || measure(&next, false, &escape) > MAX_SIZE)
        return fail(failure, "it is too long, or has too many repeats within repeats");
    return !escape || fail(failure,
                           "an extended regular expression has no \\%c; write [0-9] for a digit, "
                           "and [[:space:]] for a space or a tab",
                           escape);
}

bool pattern_compile(regex_t *pattern, const char *text, char *columns, struct failure *failure)
{
    if (!is_safe(text, failure))
        return false;

    int error = regcomp(pattern, text, REG_EXTENDED);
    if (error) {
        regerror(error, pattern, failure->text, sizeof failure->text);
        return false;
    }

    size_t groups = pattern->re_nsub;
    if (groups == 1 && !columns[0])
        columns[0] = ROLE_PAGE;
    if (groups && groups == strlen(columns))
        return true;
    regfree(pattern);
    return fail(failure,
                "it has %zu groups in ( ), and --columns names %zu; give a column for each group, "
                "as in --match '([RW]) ([0-9]+)' --columns kind,page",
                groups, strlen(columns));
}
