/* The fuzzers' random numbers. FUZZ_SEED and FUZZ_ROUNDS give another or a longer run. */
#pragma once

#include "tests/unit/unit.h"

#define ONE_OF(array) ((array)[below(ARRAY_LENGTH(array))])

static unsigned short dice[3];

static long fuzz_setting(const char *name, long fallback)
{
    const char *text = getenv(name);

    return text ? strtol(text, NULL, 10) : fallback;
}

__attribute__((constructor)) static void seed_dice(void)
{
    dice[1] = fuzz_setting("FUZZ_SEED", 1);
}

static uint32_t below(uint32_t limit)
{
    return limit ? nrand48(dice) % limit : 0;
}
