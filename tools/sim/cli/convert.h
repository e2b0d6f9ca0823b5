/* Writes a trace again in one of Faultline's own forms. */
#pragma once

#include "tools/sim/text/syntax/format.h"

/* Each path may be "-". The trace is never held in memory. */
void trace_convert(const char *from, const char *to, const struct trace_options *options);
