/* The VGA text screen: scrolling text, under rows that something else may draw in. */
#pragma once

#include "base/layout.h"

#define SCREEN_COLUMNS 80u
#define SCREEN_ROWS    25u

/* Row by row. A cell has its character in the low byte, and its colours in the high. */
#define SCREEN_CELLS ((volatile uint16_t *)physical_to_kernel(0xb8000))

/* Clears the screen, and keeps the text out of its first `rows` rows from now on. */
void screen_reset(unsigned rows);

void screen_write(char character);
