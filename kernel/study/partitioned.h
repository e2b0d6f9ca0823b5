/* The partitioned scope: each process has a share of the frames, and a policy instance. */
#pragma once

#include "mm/policy/lib/event_log.h"
#include "mm/replace/scope_type.h"

extern const struct scope_type partitioned_scope;

/* Sends the events of its instances, and of later ones, to `log`; or nowhere, if that is NULL. */
void partitioned_log_to(struct scope *scope, struct event_log *log);
