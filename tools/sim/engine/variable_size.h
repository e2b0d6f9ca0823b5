/*
 * ws and pff: two policies that choose their own number of frames, up to the capacity. They measure
 * time in references, which accessed bits cannot do, so only the simulator's exact view runs them.
 * (The kernel's working set is another thing: an estimate with which load control stops processes.)
 */
#pragma once

#include "mm/policy/policy.h"

extern const struct policy_type ws_type, pff_type;

static inline bool variable_size_applies(const struct policy_type *type)
{
    return type == &ws_type || type == &pff_type;
}

/* After each hit and fault, the owner evicts for as long as this is true. */
bool variable_size_has_surplus(const struct policy *policy);
