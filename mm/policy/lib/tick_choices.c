/* The words of choices.h that only policies with a clock tick use. The core has no such policy. */
#include "mm/policy/lib/choices.h"

const struct policy_choice pending_choices[] = {
    [PENDING_COUNTED] = {"counted",
                         "an R bit counts at once, before a tick moves it to the counter"},
    [PENDING_IGNORED] = {"ignored", "an R bit counts only when a tick has moved it to the counter"},
    {0},
};
