/* A policy that counts its gains and losses against LRU, beside a real LRU. */
#pragma once

#include "tests/unit/owner.h"

struct race {
    struct owner tested, lru;
    uint64_t seed;
};

static struct race race_start(const char *spec, uint32_t frames)
{
    return (struct race){owner_create(spec, frames, frames), owner_create("lru", frames, frames),
                         1};
}

static void race_end(struct race *race)
{
    owner_destroy(&race->tested);
    owner_destroy(&race->lru);
}

static uint64_t value(const struct race *race, const char *name)
{
    return owner_value(&race->tested, name).number;
}

/* In the exact view, the gains and losses are all that separates the two. */
static void touch(struct race *race, uint32_t page)
{
    owner_reference(&race->tested, page);
    owner_reference(&race->lru, page);
    assert_int_equal(race->tested.faults + value(race, "gains"),
                     race->lru.faults + value(race, "losses"));
}

static void loop(struct race *race, uint32_t first, uint32_t pages, uint32_t passes)
{
    for (uint32_t step = 0; step < pages * passes; step++)
        touch(race, first + step % pages);
}
