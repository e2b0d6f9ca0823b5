/* Describes each neighbour by four features, and asks odds.c for its chance. */
#include "mm/ahead/auto/guesser.h"

#define BLOCK_PAGES 64

static unsigned bits_in(uint32_t number)
{
    return number ? 32 - __builtin_clz(number) : 0;
}

void guesser_learn(struct guesser *guesser, uint32_t now)
{
    for (; guesser->trial_count; guesser->trial_count--) {
        const struct trial *trial = &guesser->trials[guesser->first_trial];
        bool was_needed = record_recall(guesser->records, trial->id).needed_at > trial->made_at;

        if (now - trial->made_at <= AHEAD_PATIENCE)
            break;
        odds_learn(&guesser->odds, trial->features, was_needed);
        guesser->first_trial = (guesser->first_trial + 1) % TRIALS;
    }
}

/* Were the two pages needed together the last time, and if so, which came first? */
static uint8_t last_meeting(struct record page, struct record neighbour, uint32_t distance)
{
    bool is_after = neighbour.needed_at > page.needed_at;
    uint32_t apart =
        is_after ? neighbour.needed_at - page.needed_at : page.needed_at - neighbour.needed_at;

    if (!page.needed_at || !neighbour.needed_at)
        return 0;
    return apart > AHEAD_PATIENCE ? 1 : 2 + is_after + 2 * (apart <= 4 * distance);
}

/* Opens a trial, and returns the chance that the neighbour is needed before it would be given up.
 */
static uint32_t try_neighbour(struct guesser *guesser, struct record was, bool is_up,
                              uint32_t distance)
{
    struct record page = record_recall(guesser->records, was.id);
    struct record neighbour =
        record_recall(guesser->records, is_up ? page.id + distance : page.id - distance);
    struct features features = {{
        4 * bits_in(distance - 1) + 2 * is_up + !neighbour.evicted_at,
        8 * bits_in(distance - 1) + bits_in(page.run[is_up]),
        last_meeting(was, neighbour, distance),
        (neighbour.id - guesser->first_id) / BLOCK_PAGES % ODDS_VALUES,
    }};

    guesser->trials[(guesser->first_trial + guesser->trial_count++) % TRIALS] =
        (struct trial){neighbour.id, page.needed_at, features};
    return odds_chance(&guesser->odds, features);
}

/* A request has no gaps, so an unlikely page is worth reading if likely ones lie beyond it. */
uint32_t guesser_guess(struct guesser *guesser, const struct ahead_event *event, struct record was,
                       bool is_up, uint32_t least_chance, uint32_t most)
{
    uint32_t best = 0;
    int32_t gain = 0, best_gain = 0;

    for (int32_t distance = 1; distance <= FURTHEST_GUESS; distance++) {
        if (ahead_look(event, is_up ? distance : -distance) != PAGE_ON_DISK)
            break;
        gain += (int32_t)(try_neighbour(guesser, was, is_up, distance) - least_chance);
        if (gain > best_gain && (uint32_t)distance <= most) {
            best_gain = gain;
            best = distance;
        }
    }
    return best;
}
