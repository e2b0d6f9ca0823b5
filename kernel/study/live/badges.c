/* Gives out the lowest free badge, so that the few processes on the screen look different. */
#include "kernel/study/live/badges.h"

#define LETTERS 26

/*
 * Okabe and Ito's shades, which colour-blind viewers can tell apart, in place of the screen's own.
 */
static const struct shade {
    enum colour colour;
    uint32_t red_green_blue;
} shades[] = {
    {CYAN, 0x56b4e9},    {BROWN, 0xe69f00}, {GREEN, 0x009e73},
    {MAGENTA, 0xcc79a7}, {BLUE, 0x0072b2},  {RED, 0xd55e00},
};

/* By space_index(). The id tells the holder from a later space in the same place. */
static struct holder {
    uint32_t id, number;
} holders[MAX_SPACES];

void badges_init(void)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(shades); i++)
        canvas_set_shade(shades[i].colour, shades[i].red_green_blue);
}

static bool has_badge(const struct space *space)
{
    return holders[space_index(space)].id == space->id;
}

static bool is_taken(uint32_t number)
{
    for (const struct space *space = space_first(); space; space = space_next(space))
        if (has_badge(space) && holders[space_index(space)].number == number)
            return true;
    return false;
}

void badges_update(void)
{
    uint32_t number = 0;

    for (const struct space *space = space_first(); space; space = space_next(space)) {
        if (has_badge(space))
            continue;
        while (is_taken(number))
            number++;
        holders[space_index(space)] = (struct holder){space->id, number};
    }
}

struct badge badge_of(const struct space *space)
{
    uint32_t number = holders[space_index(space)].number;

    if (space == space_of_nobody())
        return (struct badge){GREY, '-'};
    return (struct badge){shades[number % ARRAY_LENGTH(shades)].colour,
                          (char)('a' + number % LETTERS)};
}
