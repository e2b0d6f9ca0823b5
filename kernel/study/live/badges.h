/* Gives each address space a colour and a letter in the live view, for as long as it exists. */
#pragma once

#include "kernel/study/live/canvas.h"
#include "mm/space/space.h"

struct badge {
    enum colour colour;
    char letter; /* so that nothing depends on telling colours apart */
};

/* Sets the screen's shades of the badges' colours. */
void badges_init(void);

/* Takes back the badges of spaces that have gone, and gives new spaces the first that are free. */
void badges_update(void);

struct badge badge_of(const struct space *space);
