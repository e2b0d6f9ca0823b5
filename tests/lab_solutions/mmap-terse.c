/* Lab 7, with expressions and recursion. */
enum counter fill_shared(struct frame *f, struct object *o, uint32_t i)
{
    enum counter from = fill_from_object(f, o, i);

    if (from == COUNT_SWAP_INS)
        swap_cache_add(f, pte_slot(o->pages[i])), swap_release(f->slot);
    return object_add_frame(o, i, f), from;
}

static enum fault_result bring_in_shared(struct space *s, const struct fault *fault,
                                         struct object *o, uint32_t i, pte_t entry)
{
    bool forgets = o->kind == OBJECT_INITRD, again = (forgets ? entry : object_page(o, i)) != 0;
    struct page_key key = forgets ? key_in(s, fault->address) : (struct page_key){o->id, i};
    struct frame *f;

    return !object_has_room_for(o, i) ? FAULT_FILES_FULL
           : !object_reach(o, i)      ? FAULT_NO_MEMORY
           : !(f = take_frame(s, fault, key))
               ? FAULT_NO_SWAP
               : (hand_to_policy(f, fill_shared(f, o, i), again), FAULT_HANDLED);
}

static enum fault_result map_resident(struct space *s, const struct region *r, vaddr_t at,
                                      pte_t *entry, struct frame *f)
{
    bool done = page_map(s, r, at, entry, f);

    counter_add(s, COUNT_SOFT_FAULTS, done);
    if (done && f->owner == space_of_nobody())
        scope_change_owner(f, s);
    return done ? FAULT_HANDLED : FAULT_NO_MEMORY;
}

static enum fault_result map_object_page(struct space *s, const struct fault *fault,
                                         const struct region *r, pte_t *entry)
{
    uint32_t at = fault->address & -PAGE_SIZE, i = region_page(r, fault->address);
    struct frame *f = page_in_frame(object_page(r->object, i));

    return f ? map_resident(s, r, at, entry, f) : bring_in_shared(s, fault, r->object, i, *entry)
        ?: (page_map(s, r, at, entry, frame_at(r->object->pages[i])), FAULT_HANDLED);
}

static bool can_use_object_page(const struct region *r, const struct fault *fault)
{
    return r->is_shared ||
           (region_object_bytes(r, fault->address) == PAGE_SIZE &&
            !(r->object->kind == OBJECT_INITRD ? r->protection & PROT_WRITE : fault->is_write));
}

static int clear_tail(struct space *s, struct object *o, uint32_t end)
{
    return object_page(o, end >> PAGE_SHIFT) ? clear_in_page(s, o, end, -end % PAGE_SIZE) : 0;
}

int file_pages_write(struct space *s, struct object *o, uint32_t at, const void *from,
                     uint32_t size)
{
    uint32_t part = part_in_page(at, size);
    uint8_t *to;

    return !size ? 0 : (at > o->size ? clear_tail(s, o, o->size) : 0) ?: reach_bytes(s, o, at, true, &to)
        ?: (memcpy(to, from, part), o->size = MAX(o->size, at + part),
            file_pages_write(s, o, at + part, (const char *)from + part, size - part));
}

static void take_dirty_bits(struct frame *f)
{
    pte_t old;

    for_each_mapping(m, f)
        if ((old = *mapping_entry(m)) & PTE_DIRTY)
            page_table_set(&m->space->map, m->address, mapping_entry(m), old ^ PTE_DIRTY),
                page_note_dirty(f, old);
}

int file_pages_resize(struct space *s, struct object *o, uint32_t size)
{
    uint32_t old = o->size;
    int error = clear_tail(s, o, MIN(old, size));

    if (!error && (o->size = size) < old) {
        o->base_size = MIN(size, o->base_size);
        discard_pages_from(o, size / PAGE_SIZE + !!page_offset(size));
        unmap_where(o, is_past_end);
    }
    return error;
}
