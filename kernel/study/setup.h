/* Connects this layer's parts to the core, as the settings ask. */
#pragma once

#include "base/text.h"

/* For the functions of the same names in kernel/layer.h. */
bool study_check_settings(struct text *error);
void study_apply_settings(void);
