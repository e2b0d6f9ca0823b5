/* Lab 2, one byte and one case at a time. */
static enum counter fill_from_initrd(struct frame *frame, const struct object *object,
                                     uint32_t offset)
{
    uint8_t *bytes = frame_contents(frame);

    for (uint32_t i = 0; i < PAGE_SIZE; i++)
        bytes[i] = offset + i < object->base_size ? object->base[offset + i] : 0;
    return offset < object->base_size ? COUNT_FILE_READS : COUNT_ZERO_FILLS;
}

static enum counter fill_from_region(struct frame *frame, const struct region *region,
                                     vaddr_t address)
{
    enum counter source = COUNT_ZERO_FILLS;
    uint8_t *bytes = frame_contents(frame);

    if (region_object_bytes(region, address) > 0)
        source = fill_from_object(frame, region->object, region_page(region, address));
    for (uint32_t i = region_object_bytes(region, address); i < PAGE_SIZE; i++)
        bytes[i] = 0;
    return source;
}

bool page_map(struct space *space, const struct region *region, vaddr_t address, pte_t *entry,
              struct frame *frame)
{
    if (reverse_map_add(frame, space, address) == false)
        return false;
    page_replace(space, address, entry, pte_for_frame(frame));
    page_protect(space, region, address, entry);
    return true;
}

const struct region *space_grow_stack(struct space *space, vaddr_t address)
{
    for (uint32_t i = 0; i < space->regions.count; i++) {
        struct region *region = &space->regions.at[i];

        if (region->start < address)
            continue;
        if (!region->is_stack || !may_grow_to(space, region, address))
            return NULL;
        if (region->is_locked && !space_may_lock(space, address, region->end))
            return NULL;
        region->start = address;
        return region;
    }
    return NULL;
}

enum fault_result fault_handle(struct space *space, const struct fault *fault)
{
    vaddr_t page = fault->address - fault->address % PAGE_SIZE;

    if (!region_find(&space->regions, page) && !space_grow_stack(space, page))
        return why_unmapped(space, fault->address);

    const struct region *region = region_find(&space->regions, page);
    if (region->protection == PROT_NONE || (fault->is_write && !(region->protection & PROT_WRITE)))
        return FAULT_FORBIDDEN;
    if (region_is_past_end(region, page))
        return FAULT_PAST_END;
    if (page_table_reach(&space->map, page) == NULL)
        return FAULT_NO_MEMORY;

    pte_t *entry = page_table_find(&space->map, page);
    return provide_page(space, fault, region, entry);
}

static struct frame *take_frame(struct space *space, const struct fault *fault, struct page_key key)
{
    sampler_collect(fault->instruction);
    scope_fault(space, key);
    for (;;) {
        if (scope_has_room(space)) {
            struct frame *frame = frame_alloc(FRAME_PAGEABLE);

            frame->owner = space;
            frame->page.key = key;
            return frame;
        }
        if (!reclaim_for_fault(space, fault))
            return NULL;
    }
}

static void hand_to_policy(struct frame *frame, enum counter source, bool is_refault)
{
    if (is_refault)
        counter_add(frame->owner, COUNT_REFAULTS, 1);
    counter_add(frame->owner, source, 1);
    counter_add(frame->owner, COUNT_FAULTS, 1);
    scope_arrive(frame, is_refault);
}

static enum fault_result bring_in_private(struct space *space, const struct fault *fault,
                                          const struct region *region, pte_t *entry)
{
    vaddr_t page = page_round_down(fault->address);
    bool is_refault = pte_kind(*entry) == PTE_DROPPED ||
                      (pte_kind(*entry) == PTE_SWAPPED && !swap_cache_find(pte_slot(*entry)));
    struct frame *frame = take_frame(space, fault, key_in(space, page));

    if (frame == NULL)
        return FAULT_NO_SWAP;

    enum counter source = fill_private(frame, region, page, *entry);
    if (fault->is_write)
        page_make_dirty(frame);
    page_map(space, region, page, entry, frame);
    hand_to_policy(frame, source, is_refault);
    return FAULT_HANDLED;
}
