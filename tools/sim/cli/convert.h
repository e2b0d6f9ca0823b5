/* Writes a trace again in one of Faultline's own forms. */
#pragma once

#include "tools/sim/text/syntax/format.h"

/*
 * To standard output, in the form that a file with this `name` should have. The trace is never held
 * in memory. tools/faultline gives the file its name once it is whole.
 */
void trace_convert(const char *path, const char *name, const struct trace_options *options);
