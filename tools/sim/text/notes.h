/* What the user is told of a text trace that has been read. */
#pragma once

#include "tools/sim/text/lines.h"

/* Writes the summary of the reader's trace. */
void notes_write(const struct reader *reader);
