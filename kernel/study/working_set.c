/* Each frame remembers the window in which it was last counted, so nothing has to be searched. */
#include "kernel/study/working_set.h"

/* Every window has a number of its own, and that number also says whose window it is. */
static uint32_t window_of(struct space *space)
{
    static uint32_t windows_begun;

    if (!working_set_of(space)->window)
        working_set_of(space)->window = ++windows_begun * MAX_SPACES + space_index(space);
    return working_set_of(space)->window;
}

/* The space that has counted this frame in its present window, or NULL. */
static struct space *counted_by(const struct frame *frame)
{
    struct space *space = space_at(frame->window % MAX_SPACES);
    bool is_counted = frame->window && space->id && working_set_of(space)->window == frame->window;

    return is_counted ? space : NULL;
}

void working_set_use(struct space *space, struct frame *frame)
{
    struct space *counter = counted_by(frame);

    /* A shared page must be in the sum of those that run, so a space that is left out yields it. */
    if (counter == space || (counter && !working_set_of(counter)->is_left_out))
        return;
    frame->window = window_of(space);
    working_set_of(space)->used++;
}

void working_set_arrive(struct frame *frame, bool is_refault)
{
    struct working_set *set = working_set_of(frame->owner);

    /* Nothing remembers which pages were evicted, so take any that comes back for one of them. */
    if (is_refault && set->evicted)
        set->evicted--;
    else
        set->used++;
    frame->window = window_of(frame->owner);
}

void working_set_leave(struct frame *frame, bool is_evicted)
{
    struct space *counter = counted_by(frame);

    if (counter && is_evicted)
        working_set_of(counter)->evicted++;
    else if (counter)
        working_set_of(counter)->used--;
    frame->window = 0;
}

void working_set_end_window(struct space *space)
{
    struct working_set *set = working_set_of(space);

    set->used_before = set->used;
    set->window = set->used = set->evicted = 0;
}

/* A window that has only begun says little, so the one before it still counts. */
uint32_t working_set_size(const struct space *space)
{
    return MAX(working_set_of(space)->used, working_set_of(space)->used_before);
}
