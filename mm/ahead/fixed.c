/* Fixed read-ahead: each read from the disk takes the next few pages too. It never learns. */
#include "mm/ahead/ahead.h"

#define PACE 4 /* enough for a program that goes through a few arrays at once */

static struct ahead_range fixed_propose(struct ahead *ahead, const struct ahead_event *event)
{
    uint32_t pages = policy_parameter(&ahead->spec, 0, 8);

    return ahead_stream(1, event->came_from == PAGE_ON_DISK ? pages : 0, PACE);
}

static const struct ahead_type fixed = {
    .name = "fixed",
    .description = "each read takes the next few pages too",
    .parameters = {{"pages", "how many, besides the one that faulted; default 8", 1, 1 << 20}},
    .size = sizeof(struct ahead),
    .propose = fixed_propose,
};
AHEAD_REGISTER(fixed);
