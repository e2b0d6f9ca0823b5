/* The words of the shared parameters, and what `faultline explain` says of each. */
#include "mm/policy/lib/choices.h"

const struct policy_choice loaded_choices[] = {
    [LOADED_REFERENCED] = {"1", "a page's R bit is set when it is loaded"},
    [LOADED_UNREFERENCED] = {"0", "a page's R bit is clear when it is loaded"},
    {0},
};
