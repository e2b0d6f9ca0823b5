/* Puts the settings into force, at boot and while the kernel runs. Whatever fails says why. */
#pragma once

#include "kernel/start/options.h"

/* Reads and checks the command line. Returns the program and its arguments, or NULL. */
char **settings_read(char *line, struct text *error);

/* Call when memory is ready. */
bool settings_apply(struct text *error);

/* Does both for a line of key=value words. On failure the old settings stay. */
bool settings_change(char *line, struct text *error);
