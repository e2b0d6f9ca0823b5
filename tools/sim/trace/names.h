/* Numbers the names of pages, or of processes, from 0 in order of first appearance. */
#pragma once

#include "tools/sim/common/text.h"

#define TRACE_MAX_NAME 63 /* bytes in the name of a page or a process */

/* All zeros is an empty set. */
struct names {
    char **list; /* by number */
    uint32_t count;
    uint32_t *slots; /* a hash table of numbers plus 1; 0 in an empty slot */
    size_t slot_count;
};

/* Whether the text can be a name: short, printable, and still a name when it is saved as text. */
bool name_is_valid(struct text name);

/* The name's number. A new name is copied, and gets the next one. */
uint32_t names_add(struct names *names, struct text name);

/* Gives the names numbers in their natural order, in which P9 and P10 are neighbours. */
uint64_t *names_rank(const struct names *names);

void names_free(struct names *names);
