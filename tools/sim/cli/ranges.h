/* Spells out a policy whose parameters have ranges and choices, as in "lru-war:C=1..4:L=10/25". */
#pragma once

#include <stdbool.h>

#define MAX_COMBINATIONS 10000

typedef void combination_taker(void *context, const char *text);

bool ranges_are_in(const char *text);

/* Passes on each combination. The last parameter changes fastest. */
void ranges_spell_out(const char *text, combination_taker *take, void *context);
