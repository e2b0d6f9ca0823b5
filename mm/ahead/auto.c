#include "mm/ahead/ahead.h"
static struct ahead_range auto_propose(struct ahead *ahead, const struct ahead_event *event)
{
    (void)ahead;
    return ahead_toward(1, event->came_from == PAGE_ON_DISK);
}
static const struct ahead_type automatic = {
    .name = "auto",
    .description = "",
    .size = sizeof(struct ahead),
    .propose = auto_propose,
};
AHEAD_REGISTER(automatic);
