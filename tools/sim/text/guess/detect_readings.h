/* What the user is asked about a table that can be read in several ways. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/* Fails, and shows the first row under each likely reading with the option that gives it. */
bool detect_refuse_table(const struct sample *sample);
