/* Connects one policy instance to the event log. */
#pragma once

#include "mm/policy/lib/event_log.h"

/* The log will call it by the number `instance`. Pass NULL for the log before freeing a policy. */
void logged_policy_set(struct policy *policy, struct event_log *log, uint32_t instance);

/* Call when M has changed. */
void logged_policy_follow_frames(struct policy *policy);
