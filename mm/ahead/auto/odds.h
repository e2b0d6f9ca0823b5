/*
 * Learns the chance of something from a few features: logistic regression, in integers. Each value
 * of each feature has a weight, and the sum of the weights is the logarithm of the odds.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define ODDS_FEATURES 4
#define ODDS_VALUES   256
#define ODDS_CERTAIN  4096 /* a chance of 1 */

struct features {
    uint8_t value[ODDS_FEATURES];
};

/* All zeros gives everything a chance of one in nine. */
struct odds {
    int32_t weight[ODDS_FEATURES][ODDS_VALUES];
};

uint32_t odds_chance(const struct odds *odds, struct features features);
void odds_learn(struct odds *odds, struct features features, bool has_happened);
