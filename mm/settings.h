/* What a user can choose about paging, at boot or later. */
#pragma once

#include "mm/policy/policy.h"

/* Enough for any instruction, with room left for the policy to choose. */
#define MIN_FRAMES 8

#define SWAP_AUTOMATIC   UINT32_MAX
#define POLICY_TEXT_SIZE 128

struct paging_settings {
    struct policy_spec policy;
    char policy_text[POLICY_TEXT_SIZE]; /* as it was written */
    uint32_t frames;
    const struct scope_type *scope; /* NULL for the global one */
};
