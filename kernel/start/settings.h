/* Reads the settings, and puts them into force. Whatever fails says why in `error`. */
#pragma once

#include "kernel/start/options.h"

/* Reads and checks the command line. Returns the program and its arguments, or NULL. */
char **settings_read(char *line, struct text *error);

/* The policy starts again if `restarts`; it must, if anything but its frames has changed. */
bool settings_apply(bool restarts, struct text *error);
