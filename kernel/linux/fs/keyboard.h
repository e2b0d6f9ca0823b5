/* A PS/2 keyboard with the US layout. */
#pragma once

#include "base/types.h"

void keyboard_enable_input(void);

/* Takes the next character typed, as a terminal would send it, if there is one. */
bool keyboard_read(char *character);
