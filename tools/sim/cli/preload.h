/*
 * --preload. Its pages may be ones that the trace lacks, and they need compact numbers too. So a
 * reference to each is added to the end of the trace, and is taken off again once it has one.
 */
#pragma once

#include "tools/sim/engine/scenario.h"
#include "tools/sim/trace/builder.h"

/* Reads a list such as "13,10,12:R=0:M=1", which it cuts up. It calls builder_finish(). */
void preload_read(struct scenario *scenario, struct builder *builder, char *list);
