/* Lab 3, one case at a time. It uses new slots before old ones. */
slot_t swap_alloc(void)
{
    slot_t slot = NO_SLOT;

    if (highest_used < swap_size())
        slot = ++highest_used;
    else if (freed_count > 0)
        slot = freed[--freed_count];
    if (slot != NO_SLOT)
        references[slot] = 1;
    return slot;
}

void swap_share(slot_t slot)
{
    references[slot] += 1;
}

void swap_release(slot_t slot)
{
    if (slot != NO_SLOT) {
        references[slot] -= 1;
        if (references[slot] == 0) {
            freed[freed_count] = slot;
            freed_count += 1;
        }
    }
}

void swap_cache_add(struct frame *frame, slot_t slot)
{
    frame_of_slot[slot] = frame;
    frame->slot = slot;
    swap_share(slot);
}

void swap_cache_remove(struct frame *frame)
{
    slot_t slot = frame->slot;

    frame->slot = NO_SLOT;
    if (frame_of_slot[slot] == frame)
        frame_of_slot[slot] = NULL;
    swap_release(slot);
}

void page_make_dirty(struct frame *frame)
{
    if (frame->slot != NO_SLOT)
        swap_cache_remove(frame);
    frame->page.dirty = true;
}

slot_t page_copy_to_swap(const struct frame *frame)
{
    if (swap_used() == swap_size())
        return NO_SLOT;

    slot_t slot = swap_alloc();
    swap_write(slot, frame_contents(frame));
    return slot;
}

void page_unmap_everywhere(struct frame *frame, slot_t slot)
{
    for_each_mapping(mapping, frame) {
        if (frame->object != NULL || slot == NO_SLOT) {
            set_entry(*mapping, PTE_DROPPED);
        } else {
            swap_share(slot);
            set_entry(*mapping, pte_for_slot(slot));
        }
    }
    while (frame->sharers > 0)
        reverse_map_remove(frame, &frame->first);
    if (frame->object != NULL) {
        if (frame->object->kind == OBJECT_INITRD) {
            object_set_page(frame->object, frame->object_index, PTE_EMPTY);
        } else if (slot == NO_SLOT) {
            object_set_page(frame->object, frame->object_index, PTE_DROPPED);
        } else {
            swap_share(slot);
            object_set_page(frame->object, frame->object_index, pte_for_slot(slot));
        }
    }
    swap_cache_remove(frame);
    frame_free(frame);
}

static bool write_back(struct frame *frame)
{
    for (struct mapping *mapping = &frame->first; frame->sharers && mapping;
         mapping = mapping->next)
        page_note_dirty(frame, *mapping_entry(mapping));
    if (frame->page.dirty) {
        slot_t slot = page_copy_to_swap(frame);

        if (slot == NO_SLOT) {
            take_back_slots();
            slot = page_copy_to_swap(frame);
        }
        if (slot == NO_SLOT)
            return false;
        swap_cache_add(frame, slot);
        swap_release(slot);
        frame->page.dirty = false;
        counter_add(frame->owner, COUNT_WRITEBACKS, 1);
    }
    return true;
}

static bool evict(struct frame *victim)
{
    struct space *owner = victim->owner;

    if (write_back(victim)) {
        page_unmap_everywhere(victim, victim->slot);
        counter_add(owner, COUNT_EVICTIONS, 1);
        return true;
    }
    scope_insert(victim);
    return false;
}

static enum counter read_back(struct frame *frame, slot_t slot)
{
    swap_read(slot, frame_contents(frame));
    swap_cache_add(frame, slot);
    return COUNT_SWAP_INS;
}
