/* Tells the parts apart by their regions. */
#include "kernel/study/area.h"

#include "kernel/proc/process.h"

/* Large blocks from malloc are mappings, and count as heap. */
const char *area_of(struct page_key key)
{
    const struct space *space = current ? current->space : NULL;
    vaddr_t address = key.number << PAGE_SHIFT;

    if (key.space >= FIRST_OBJECT_ID)
        return "files";

    /* Only exec touches a space that is not the current one, to put the arguments there. */
    const struct region *region =
        space && space->id == key.space ? region_find(&space->regions, address) : NULL;
    if (!region || region->is_stack)
        return "stack";
    if (address < space->heap_start)
        return region->protection & PROT_EXEC ? "code" : "data";
    return region->object ? "libraries" : "heap";
}
