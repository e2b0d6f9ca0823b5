/* Lab 6, one case at a time. Fork goes through the regions. */
static pte_t permissions(const struct frame *frame, const struct region *region)
{
    pte_t bits = PTE_PRESENT | PTE_USER;

    if (!region_allows(region, false))
        return 0;
    if (frame->use != FRAME_LOCKED && hides_pages)
        return 0;
    if (!region_allows(region, true))
        return bits;
    if (!region->is_shared) {
        if (frame->sharers > 1 || frame->object != NULL)
            return bits;
        if (frame->slot != NO_SLOT && swap_is_shared(frame->slot))
            return bits;
    }
    return bits | PTE_WRITABLE;
}

static void release_frame(struct space *space, vaddr_t address, pte_t entry)
{
    struct frame *frame = pte_frame(entry);

    page_note_dirty(frame, entry);
    reverse_map_remove(frame, reverse_map_find(frame, space, address));
    if (frame->sharers == 0) {
        if (frame->object == NULL || frame->object->kind == OBJECT_INITRD)
            give_up_frame(frame);
        else
            keep_unmapped(frame);
        return;
    }
    if (pte_kind(entry) == PTE_PAGEABLE && space == frame->owner)
        scope_change_owner(frame, reverse_map_oldest(frame));
}

bool page_take_over(struct frame *frame)
{
    if (frame->sharers != 1)
        return false;
    if (frame->object != NULL) {
        if (frame->object->kind != OBJECT_INITRD)
            return false;
        object_set_page(frame->object, frame->object_index, PTE_EMPTY);
        frame->object = NULL;
    }
    if (swap_is_shared(frame->slot)) {
        swap_cache_remove(frame);
        frame->page.dirty = true;
    }
    return true;
}

static bool keeps_its_frame(const struct region *region, pte_t entry, bool is_write)
{
    if (pte_kind(entry) != PTE_PAGEABLE && pte_kind(entry) != PTE_LOCKED)
        return false;
    if (is_write && !region->is_shared)
        return page_take_over(pte_frame(entry));
    return true;
}

static enum counter copy_for_writer(struct frame *frame, const struct frame *original)
{
    memcpy(frame_contents(frame), frame_contents(original), PAGE_SIZE);
    frame->page.dirty = true;
    return COUNT_COW_COPIES;
}

static bool share_page(struct space *parent, struct space *child, vaddr_t address, pte_t *from)
{
    const struct region *region = region_find(&child->regions, address);
    pte_t *to = page_table_reach(&child->map, address);

    if (to == NULL)
        return false;
    switch (pte_kind(*from)) {
    case PTE_SWAPPED:
        swap_share(pte_slot(*from));
        page_replace(child, address, to, *from);
        return true;
    case PTE_DROPPED:
        page_replace(child, address, to, PTE_DROPPED);
        return true;
    default:
        if (pte_frame(*from)->use == FRAME_LOCKED && pte_frame(*from)->object == NULL)
            return lock_page(child, region, address, *from);
        if (!page_map(child, region, address, to, pte_frame(*from)))
            return false;
        page_protect(parent, region_find(&parent->regions, address), address, from);
        return true;
    }
}

static bool share_pages(struct space *parent, struct space *child)
{
    for_each_region(region, &parent->regions, 0, KERNEL_BASE) {
        for (vaddr_t at = region->start; at < region->end; at += PAGE_SIZE) {
            pte_t *entry = page_table_find(&parent->map, at);

            if (entry != NULL && *entry != PTE_EMPTY && !share_page(parent, child, at, entry))
                return false;
        }
    }
    return true;
}

struct space *fork_space(struct space *parent, struct counters *counters)
{
    struct space *child = space_create(counters, DEFAULT_STACK_LIMIT, NULL);

    if (child == NULL)
        return NULL;
    child->stack_floor = parent->stack_floor;
    if (!region_copy_list(&child->regions, &parent->regions))
        goto failed;
    if (!share_pages(parent, child))
        goto failed;
    child->heap_start = parent->heap_start;
    child->heap_end = parent->heap_end;
    child->lock_limit = parent->lock_limit;
    return child;
failed:
    space_destroy(child);
    return NULL;
}
