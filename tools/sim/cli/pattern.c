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

struct part {
    uint64_t size; /* once its repeats are written out, as the library does */
    bool may_be_empty;
};

struct scan {
    const char *next;
    char bad_escape;    /* one that is not what it seems */
    bool repeats_empty; /* as in (a?)+, on which the library can take years */
};

/* Applies an operator such as + or {2,8} to the part before it. Moves to the operator's end. */
static void repeat(struct scan *scan, struct part *part)
{
    uint64_t least = *scan->next == '+', most = 1;

    scan->repeats_empty |= part->may_be_empty && *scan->next != '?';
    if (*scan->next == '{') {
        char *end;

        least = strtoull(scan->next + 1, &end, 10);
        most = *end == ',' ? strtoull(end + 1, &end, 10) : 0;
        scan->next = *end == '}' ? end : scan->next;
    }
    part->size *= MIN(MAX(least, most), (uint64_t)MAX_SIZE) + 1;
    part->may_be_empty |= !least;
}

static struct part measure(struct scan *scan, bool is_group);

/* Takes a character, a class or a group. Moves to its end. */
static struct part take_atom(struct scan *scan)
{
    char first = *scan->next;

    if (first == '(') {
        scan->next++;
        return measure(scan, true);
    }
    if (first == '[')
        scan->next = end_of_class(scan->next);
    if (first != '\\' || !scan->next[1])
        return (struct part){1, first == '^' || first == '$'};
    if (strchr("123456789dDtn", *++scan->next))
        scan->bad_escape = *scan->next;
    return (struct part){1, strchr("bB<>`'", *scan->next) != NULL};
}

/* Measures a group, or the whole. A branch is what stands between two bars. */
static struct part measure(struct scan *scan, bool is_group)
{
    struct part whole = {1, false}, last = {0, true};
    bool branch_may_be_empty = true;

    for (char c; (c = *scan->next) && !(is_group && c == ')') && whole.size + last.size <= MAX_SIZE;
         scan->next += *scan->next != '\0') {
        if (strchr("*+?{", c)) {
            repeat(scan, &last);
            continue;
        }
        whole.size += last.size;
        branch_may_be_empty &= last.may_be_empty;
        whole.may_be_empty |= c == '|' && branch_may_be_empty;
        branch_may_be_empty |= c == '|';
        last = c == '|' ? (struct part){1, true} : take_atom(scan);
    }
    whole.size += last.size;
    whole.may_be_empty |= branch_may_be_empty && last.may_be_empty;
    return whole;
}

static bool is_safe(const char *text, struct failure *failure)
{
    struct scan scan = {.next = text};

    if (strlen(text) > MAX_SIZE || measure(&scan, false).size > MAX_SIZE)
        return fail(failure, "it is too long, or has too many repeats within repeats");
    if (scan.bad_escape)
        return fail(failure,
                    "an extended regular expression has no \\%c; write [0-9] for a digit, "
                    "and [[:space:]] for a space or a tab",
                    scan.bad_escape);
    return !scan.repeats_empty ||
           fail(failure, "it repeats a part that may be empty, as in (a*)+; make that part match "
                         "at least one character, as in (a+)*");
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
