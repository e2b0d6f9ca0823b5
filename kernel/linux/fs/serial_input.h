/* Input from the first serial port. */
#pragma once

#include "base/types.h"

/* From now on, input raises an interrupt. */
void serial_enable_input(void);

/* Takes a character that has arrived, if there is one. */
bool serial_read(char *character);
