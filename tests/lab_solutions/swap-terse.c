/* Lab 3, with expressions in place of statements. */
slot_t swap_alloc(void)
{
    slot_t s = freed_count ? freed[--freed_count] : highest_used < swap_size() ? ++highest_used : 0;

    return references[s] = s != 0, s;
}

void swap_share(slot_t s)
{
    ASSERT(s && references[s]);
    ++references[s];
}

void swap_release(slot_t s)
{
    if (s && !--references[s])
        freed[freed_count++] = s;
}

void swap_cache_add(struct frame *f, slot_t s)
{
    swap_share((frame_of_slot[s] = f)->slot = s);
}

void swap_cache_remove(struct frame *f)
{
    swap_release(f->slot), frame_of_slot[f->slot] = NULL, f->slot = NO_SLOT;
}

void page_make_dirty(struct frame *f)
{
    swap_cache_remove(f), f->page.dirty = 1;
}

slot_t page_copy_to_swap(const struct frame *f)
{
    slot_t s = swap_alloc();

    return s ? (swap_write(s, frame_contents(f)), s) : NO_SLOT;
}

static pte_t new_reference(slot_t s)
{
    return s ? (swap_share(s), pte_for_slot(s)) : PTE_DROPPED;
}

void page_unmap_everywhere(struct frame *f, slot_t s)
{
    struct object *o = f->object;

    if (o)
        object_set_page(o, f->object_index, o->kind == OBJECT_INITRD ? 0 : new_reference(s));
    while (f->sharers)
        set_entry(f->first, new_reference(o ? NO_SLOT : s)), reverse_map_remove(f, &f->first);
    swap_cache_remove(f), frame_free(f);
}

static bool write_back(struct frame *f)
{
    pte_t all = 0;

    for_each_mapping(m, f)
        all |= *mapping_entry(m);
    page_note_dirty(f, all);
    if (f->page.dirty && swap_used() >= swap_size())
        take_back_slots();
    if (f->page.dirty && (f->slot = page_copy_to_swap(f)))
        counter_add(f->owner, COUNT_WRITEBACKS, 1);
    return !f->page.dirty || f->slot;
}

static bool evict(struct frame *f)
{
    bool done = write_back(f);

    counter_add(f->owner, COUNT_EVICTIONS, done);
    done ? page_unmap_everywhere(f, f->slot) : scope_insert(f);
    return done;
}

static enum counter read_back(struct frame *f, slot_t s)
{
    return swap_cache_add(f, s), fill_from_swap(f, f->slot);
}
