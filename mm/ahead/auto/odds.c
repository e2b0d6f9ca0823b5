/* Weights are in bits, times ODDS_CERTAIN: adding that much doubles the odds. */
#include "mm/ahead/auto/odds.h"

#define BIT        ODDS_CERTAIN
#define FIRST_ODDS (-3 * BIT)
#define LONGEST_ODDS                                                                               \
    8               /* bits. Surer than this learns no more, so that it can still change its mind */
#define SLOWNESS 16 /* a weight moves by this part of each error */

uint32_t odds_chance(const struct odds *odds, struct features features)
{
    int32_t sum = FIRST_ODDS;

    for (unsigned i = 0; i < ODDS_FEATURES; i++)
        sum += odds->weight[i][features.value[i]];

    /* 2 to the power of -size, as a straight line between whole bits. */
    uint32_t size = sum < 0 ? -sum : sum;
    uint32_t power = size / BIT >= LONGEST_ODDS ? 0 : (BIT - size % BIT / 2) >> (size / BIT);
    uint32_t lesser = power * ODDS_CERTAIN / (BIT + power);
    return sum < 0 ? lesser : ODDS_CERTAIN - lesser;
}

void odds_learn(struct odds *odds, struct features features, bool has_happened)
{
    int32_t error = (has_happened ? ODDS_CERTAIN : 0) - (int32_t)odds_chance(odds, features);

    for (unsigned i = 0; i < ODDS_FEATURES; i++)
        odds->weight[i][features.value[i]] += error / SLOWNESS;
}
