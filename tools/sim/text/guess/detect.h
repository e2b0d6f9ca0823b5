/* Works out how to read a text file from its first lines, or says which options would tell. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/* False, with the sample's failure, if no layout fits or if two differ and both are likely. */
bool detect_layout(struct layout *layout, struct sample *sample);
