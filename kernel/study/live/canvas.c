/* Writes the screen's cells, and the palette of the VGA card. */
#include "kernel/study/live/canvas.h"

#include "base/x86.h"

enum {
    PALETTE_INDEX = 0x3c8,
    PALETTE_DATA = 0x3c9, /* takes red, green and blue in turn, six bits of each */
    BROWN_INDEX = 0x14,   /* in text mode; the other dark colours have their own numbers */
};

void canvas_draw(unsigned row, unsigned column, char character, enum colour foreground,
                 enum colour background)
{
    SCREEN_CELLS[row * SCREEN_COLUMNS + column] =
        background << 12 | foreground << 8 | (uint8_t)character;
}

void canvas_set_shade(enum colour colour, uint32_t red_green_blue)
{
    port_write8(PALETTE_INDEX, colour == BROWN ? BROWN_INDEX : colour);
    for (int shift = 16; shift >= 0; shift -= 8)
        port_write8(PALETTE_DATA, (red_green_blue >> shift & 0xff) >> 2);
}
