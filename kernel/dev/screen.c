/* Writes to the text-mode frame buffer, where each cell is a character and its colours. */
#include "kernel/dev/screen.h"

#include "base/x86.h"

#define END       (SCREEN_ROWS * SCREEN_COLUMNS)
#define PLAIN     0x0700 /* grey on black */
#define TAB_WIDTH 8
#define ESCAPE    '\033'

enum {
    CONTROLLER = 0x3d4, /* takes a register's number in the low byte, its value in the high */
    CURSOR_HIGH = 0x0e,
    CURSOR_LOW = 0x0f,
};

static unsigned first_cell, cursor;
static bool in_escape_sequence;

static void clear_from(unsigned cell)
{
    while (cell < END)
        SCREEN_CELLS[cell++] = PLAIN | ' ';
}

void screen_reset(unsigned rows)
{
    clear_from(0);
    cursor = first_cell = rows * SCREEN_COLUMNS;
}

static void scroll(void)
{
    for (unsigned cell = first_cell; cell < END - SCREEN_COLUMNS; cell++)
        SCREEN_CELLS[cell] = SCREEN_CELLS[cell + SCREEN_COLUMNS];
    cursor -= SCREEN_COLUMNS;
    clear_from(END - SCREEN_COLUMNS);
}

void screen_write(char character)
{
    /* Programs send these for colours; they end with a letter. */
    if (character == ESCAPE || in_escape_sequence) {
        in_escape_sequence =
            character == ESCAPE || character == '[' || (character >= ' ' && character < '@');
        return;
    }
    if (character == '\n')
        cursor += SCREEN_COLUMNS - cursor % SCREEN_COLUMNS;
    else if (character == '\r')
        cursor -= cursor % SCREEN_COLUMNS;
    else if (character == '\t')
        cursor += TAB_WIDTH - cursor % TAB_WIDTH;
    else if (character == '\b')
        cursor -= cursor > first_cell;
    else
        SCREEN_CELLS[cursor++] = PLAIN | (uint8_t)character;

    if (cursor >= END)
        scroll();
    port_write16(CONTROLLER, (cursor & 0xff00) | CURSOR_HIGH);
    port_write16(CONTROLLER, cursor << 8 | CURSOR_LOW);
}
