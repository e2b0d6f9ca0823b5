/* A set of names, as a list and a hash table. */
#include "tools/sim/trace/names.h"

#include <ctype.h>

#include "tools/sim/common/failure.h"

bool name_is_valid(struct text name)
{
    if (text_length(name) > TRACE_MAX_NAME || text_is_blank(name) || text_is(name, "tick") ||
        strchr("=+@#", *name.start)) /* a spreadsheet's formula, or its error */
        return false;
    for (const char *c = name.start; c < name.end; c++)
        if (iscntrl((unsigned char)*c) || *c == '"')
            return false;
    return true;
}

/* The name's slot, or the empty one where it belongs. */
static uint32_t *find_slot(const struct names *names, struct text name)
{
    size_t length = text_length(name);

    for (size_t i = text_hash(name);; i++) {
        uint32_t *slot = &names->slots[i & (names->slot_count - 1)];
        const char *known = *slot ? names->list[*slot - 1] : NULL;

        if (!known || (!strncmp(known, name.start, length) && !known[length]))
            return slot;
    }
}

static void grow(struct names *names)
{
    names->slot_count = names->slot_count ? 2 * names->slot_count : 64;
    names->list = reallocate(names->list, names->slot_count / 2, sizeof *names->list);
    free(names->slots);
    names->slots = allocate(names->slot_count, sizeof *names->slots);
    for (uint32_t i = 0; i < names->count; i++)
        *find_slot(names, text_of(names->list[i])) = i + 1;
}

uint32_t names_add(struct names *names, struct text name)
{
    if (names->count == names->slot_count / 2)
        grow(names);

    uint32_t *slot = find_slot(names, name);
    if (!*slot) {
        char *copy = allocate(text_length(name) + 1, 1);

        names->list[names->count] = memcpy(copy, name.start, text_length(name));
        *slot = ++names->count;
    }
    return *slot - 1;
}

static int naturally(const void *left, const void *right, void *list)
{
    char **names = list;

    return strverscmp(names[*(const uint32_t *)left], names[*(const uint32_t *)right]);
}

/* B follows A, and P10 follows P9. */
static bool follows(const char *name, const char *before)
{
    size_t stem = strcspn(name, "0123456789");
    uint64_t number, number_before;

    if (!name[1] && !before[1])
        return *name == *before + 1;
    return !strncmp(name, before, stem) && text_to_number(text_of(name + stem), 10, &number) &&
           text_to_number(text_of(before + stem), 10, &number_before) &&
           number == number_before + 1;
}

uint64_t *names_rank(const struct names *names)
{
    uint32_t *order = allocate(names->count, sizeof *order);
    uint64_t *ranks = allocate(names->count, sizeof *ranks);

    for (uint32_t i = 0; i < names->count; i++)
        order[i] = i;
    qsort_r(order, names->count, sizeof *order, naturally, names->list);
    for (uint32_t i = 1; i < names->count; i++)
        ranks[order[i]] = ranks[order[i - 1]] +
                          (follows(names->list[order[i]], names->list[order[i - 1]]) ? 1 : 2);
    free(order);
    return ranks;
}

void names_free(struct names *names)
{
    for (uint32_t i = 0; i < names->count; i++)
        free(names->list[i]);
    free(names->list);
    free(names->slots);
    *names = (struct names){0};
}
