/* The table of address spaces. mm/operations/lifetime.c creates and destroys them. */
#include "mm/space/space.h"

static struct space spaces[MAX_SPACES];
static struct link in_use = {&in_use, &in_use};
static uint32_t last_id;

struct space *space_alloc(void)
{
    struct space *space = spaces + 1; /* the first is nobody's */

    while (space->id)
        if (++space == spaces + MAX_SPACES)
            return NULL;
    *space = (struct space){.id = ++last_id, .lock_limit = LOCK_LIMIT};
    list_add_before(&in_use, &space->link);
    return space;
}

void space_free(struct space *space)
{
    list_remove(&space->link);
    space->id = 0;
}

struct space *space_of_nobody(void)
{
    spaces->id = FIRST_OBJECT_ID - 1;
    return spaces;
}

unsigned space_index(const struct space *space)
{
    return space - spaces;
}

struct space *space_at(unsigned index)
{
    return &spaces[index];
}

struct space *space_first(void)
{
    return LIST_NEXT(&in_use, &in_use, struct space, link);
}

struct space *space_next(const struct space *space)
{
    return LIST_NEXT(&in_use, &space->link, struct space, link);
}

bool space_may_lock(const struct space *space, vaddr_t start, vaddr_t end)
{
    uint32_t elsewhere = region_locked_bytes(&space->regions, 0, start) +
                         region_locked_bytes(&space->regions, end, KERNEL_BASE);

    return elsewhere + (end - start) <= space->lock_limit;
}

/* The program's own stack has addresses set aside. One made with MAP_GROWSDOWN takes free ones. */
static bool may_grow_to(const struct space *space, const struct region *stack, vaddr_t address)
{
    if (stack->end > space->stack_floor)
        return address >= space->stack_floor;
    return stack->end - address <= STACK_TOP - space->stack_floor &&
           address >= USER_START + STACK_GAP &&
           region_range_is_free(&space->regions, address - STACK_GAP, address);
}

const struct region *space_grow_stack(struct space *space, vaddr_t address)
{
    struct region *stack = region_from(&space->regions, address);

    if (!stack || !stack->is_stack || !may_grow_to(space, stack, address))
        return NULL;
    if (stack->is_locked && !space_may_lock(space, address, stack->start))
        return NULL;
    stack->start = address;
    return stack;
}
