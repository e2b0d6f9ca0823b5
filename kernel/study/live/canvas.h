/* Drawing in colour, in the rows of the screen that the console has been kept out of. */
#pragma once

#include "kernel/dev/screen.h"

enum colour {
    BLACK,
    BLUE,
    GREEN,
    CYAN,
    RED,
    MAGENTA,
    BROWN,
    GREY,
    DARK_GREY,
    LIGHT_BLUE,
    LIGHT_GREEN,
    LIGHT_CYAN,
    LIGHT_RED,
    LIGHT_MAGENTA,
    YELLOW,
    WHITE,
};

/* `background` is one of the first eight colours. */
void canvas_draw(unsigned row, unsigned column, char character, enum colour foreground,
                 enum colour background);

/* Changes how one of the first eight colours looks. The shade is given as 0xRRGGBB. */
void canvas_set_shade(enum colour colour, uint32_t red_green_blue);
