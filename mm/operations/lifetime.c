/* Creates, switches and destroys address spaces. */
#include "mm/operations/lifetime.h"

#include "mm/operations/ranges.h"
#include "mm/replace/sampler.h"
#include "mm/replace/scope.h"
#include "mm/space/reverse_map.h"

struct space *space_create(struct counters *counters, uint32_t stack_limit,
                           const struct space *replaced)
{
    struct space *space = space_alloc();

    if (!space)
        return NULL;
    space->stack_floor = STACK_TOP - stack_limit;
    space->counters = counters;
    if (page_table_init(&space->map)) {
        if (scope_add_space(space, replaced))
            return space;
        page_table_destroy(&space->map);
    }
    space_free(space);
    return NULL;
}

void space_clear(struct space *space)
{
    range_remove(space, 0, KERNEL_BASE);
    page_table_free_tables(&space->map);
    region_free_list(&space->regions);
}

/* The pages of files stay in memory after their user has gone, so someone else must pay. */
static void pass_on_frames(const struct space *space)
{
    for (struct frame *frame = frame_table; frame < frame_table + frame_table_length(); frame++)
        if (frame->use == FRAME_PAGEABLE && frame->owner == space)
            scope_change_owner(frame,
                               frame->sharers ? reverse_map_oldest(frame) : space_of_nobody());
}

void space_destroy(struct space *space)
{
    space_clear(space);
    if (space->may_own_unmapped)
        pass_on_frames(space);
    scope_remove_space(space);
    sampler_forget(space);
    page_table_destroy(&space->map);
    space_free(space);
}

void space_activate(struct space *space)
{
    space_of_nobody()->counters = space->counters;
    page_table_load(&space->map);
    sampler_watch(space);
    scope_run(space);
}
