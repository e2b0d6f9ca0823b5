/*
 * Two policies that choose their own number of frames, up to the capacity. They measure time in
 * references, which accessed bits cannot do, so only the simulator's exact view runs them.
 */
#pragma once

#include "mm/policy/policy.h"

extern const struct policy_type ws_type, pff_type;

static inline bool working_set_varies(const struct policy_type *type)
{
    return type == &ws_type || type == &pff_type;
}

/* After each hit and fault, the owner evicts for as long as this is true. */
bool working_set_has_surplus(const struct policy *policy);
