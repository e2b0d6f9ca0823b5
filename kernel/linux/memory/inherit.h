/* Takes from a child of fork the memory that its parent has asked it not to have. */
#pragma once

#include "mm/space/space.h"

/* Follows MADV_DONTFORK and MADV_WIPEONFORK in a space that has just been copied, if any was. */
void inherit_follow_advice(struct space *child);
