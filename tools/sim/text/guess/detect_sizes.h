/* The input of many a course's program opens with sizes: the frames, or the string's length. */
#pragma once

#include "tools/sim/text/guess/survey.h"

/* Fails if the first rows are bare numbers, and are much shorter than those that follow. */
bool detect_no_sizes(const struct sample *sample);
