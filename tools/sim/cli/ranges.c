/* Replaces the first range or choice by each of its values, and does the same with what remains. */
#include "tools/sim/cli/ranges.h"

#include "tools/sim/cli/parse.h"
#include "tools/sim/common/failure.h"

#define LONGEST_POLICY 256

struct speller {
    combination_taker *take;
    void *context;
    unsigned count;
};

/* The start of the first value that has a range or a choice, or NULL. */
static const char *first_open_value(const char *text)
{
    for (const char *equals = text; (equals = strchr(equals, '=')); equals++) {
        size_t length = strcspn(equals, ":");

        if (memchr(equals, '/', length) || memmem(equals, length, "..", 2))
            return equals + 1;
    }
    return NULL;
}

bool ranges_are_in(const char *text)
{
    return first_open_value(text);
}

static void spell_out(struct speller *speller, const char *text);

static void go_on_with(struct speller *speller, const char *text, const char *open,
                       const char *value)
{
    char next[LONGEST_POLICY];

    snprintf(next, sizeof next, "%.*s%s%s", (int)(open - text), text, value, strchrnul(open, ':'));
    spell_out(speller, next);
}

static void go_through_range(struct speller *speller, const char *text, const char *open,
                             char *range)
{
    char *dots = strstr(range, ".."), value[16];
    uint32_t first, last;

    *dots = '\0';
    if (!parse_is_number(range, 0, UINT32_MAX, &first) ||
        !parse_is_number(dots + 2, first, UINT32_MAX, &last))
        give_up("bad range '%.20s..%.20s'; give whole numbers, the smaller first, as in C=1..4",
                range, dots + 2);
    for (uint64_t number = first; number <= last; number++) {
        snprintf(value, sizeof value, "%u", (uint32_t)number);
        go_on_with(speller, text, open, value);
    }
}

static void spell_out(struct speller *speller, const char *text)
{
    const char *open = first_open_value(text);
    char choices[LONGEST_POLICY];

    if (!open) {
        if (++speller->count > MAX_COMBINATIONS)
            give_up("the ranges of a policy make more than the limit of %d combinations",
                    MAX_COMBINATIONS);
        speller->take(speller->context, text);
        return;
    }
    snprintf(choices, sizeof choices, "%.*s", (int)strcspn(open, ":"), open);
    for (char *rest = choices, *choice; (choice = strsep(&rest, "/"));) {
        if (!*choice)
            give_up("a choice is missing in '%.60s'; give them as in L=10/25/50", text);
        if (strstr(choice, ".."))
            go_through_range(speller, text, open, choice);
        else
            go_on_with(speller, text, open, choice);
    }
}

void ranges_spell_out(const char *text, combination_taker *take, void *context)
{
    if (strlen(text) >= LONGEST_POLICY)
        give_up("the policy '%.40s...' is longer than the limit of %d characters", text,
                LONGEST_POLICY - 1);
    spell_out(&(struct speller){take, context, 0}, text);
}
