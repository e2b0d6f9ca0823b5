/* Puts the model into words, for `faultline explain` and the event log. It decides nothing. */
#pragma once

#include "mm/policy/learned/model.h"

/* Term `index` of a score. The bonus comes last, if there is one. False past the last. */
bool term_of_score(const struct model *model, const struct candidate *candidate, unsigned index,
                   struct policy_term *term);

/* The points for a unit of each amount, then for each cell of the general features. */
bool term_of_model(const struct model *model, unsigned index, struct policy_term *term);
