/* Output on the first serial port. */
#pragma once

#include "base/types.h"

#define SERIAL_PORT 0x3f8

void serial_init(void);
void serial_write(char character);

/* Waits until the last character has left the port. */
void serial_drain(void);
