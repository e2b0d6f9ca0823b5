/* Lab 2, with expressions in place of statements. */
static enum counter fill_from_initrd(struct frame *f, const struct object *o, uint32_t at)
{
    uint32_t size = MIN(PAGE_SIZE, o->base_size - MIN(at, o->base_size));

    page_clear(frame_contents(f));
    memcpy(frame_contents(f), o->base + at, size);
    return size ? COUNT_FILE_READS : COUNT_ZERO_FILLS;
}

static enum counter fill_from_region(struct frame *f, const struct region *r, vaddr_t at)
{
    uint32_t size = region_object_bytes(r, at);
    enum counter from =
        size ? fill_from_object(f, r->object, region_page(r, at)) : COUNT_ZERO_FILLS;

    return memset((char *)frame_contents(f) + size, 0, PAGE_SIZE - size), from;
}

bool page_map(struct space *s, const struct region *r, vaddr_t at, pte_t *entry, struct frame *f)
{
    bool added = reverse_map_add(f, s, at);

    if (added) {
        page_replace(s, at, entry, PTE_EMPTY);
        page_table_set(&s->map, at, entry, permissions(f, r) + pte_for_frame(f));
    }
    return added;
}

const struct region *space_grow_stack(struct space *s, vaddr_t at)
{
    struct region *r = region_from(&s->regions, at);

    if (r && r->is_stack && may_grow_to(s, r, at) &&
        (!r->is_locked || space_may_lock(s, at, r->start)))
        return r->start = at, r;
    return NULL;
}

enum fault_result fault_handle(struct space *s, const struct fault *f)
{
    vaddr_t at = f->address & -PAGE_SIZE;
    const struct region *r = region_find(&s->regions, at) ?: space_grow_stack(s, at);
    pte_t *entry = NULL;
    enum fault_result result = !r                               ? why_unmapped(s, at)
                               : !region_allows(r, f->is_write) ? FAULT_FORBIDDEN
                               : region_is_past_end(r, at)      ? FAULT_PAST_END
                               : !(entry = page_table_reach(&s->map, at))
                                   ? FAULT_NO_MEMORY
                                   : provide_page(s, f, r, entry);

    return result;
}

static bool make_room(struct space *s, const struct fault *f)
{
    return scope_has_room(s) || (reclaim_for_fault(s, f) && make_room(s, f));
}

static struct frame *take_frame(struct space *s, const struct fault *f, struct page_key key)
{
    sampler_collect(f->instruction), scope_fault(s, key);

    struct frame *new = make_room(s, f) ? frame_alloc(FRAME_PAGEABLE) : NULL;
    if (new)
        new->owner = s, new->page.key = key;
    return new;
}

static void hand_to_policy(struct frame *f, enum counter source, bool again)
{
    enum counter counted[] = {COUNT_FAULTS, source, COUNT_REFAULTS};

    scope_arrive(f, again);
    for (int i = 0; i < 2 + again; i++)
        counter_add(f->owner, counted[i], 1);
}

static enum fault_result bring_in_private(struct space *s, const struct fault *f,
                                          const struct region *r, pte_t *entry)
{
    vaddr_t at = f->address & -PAGE_SIZE;
    bool again = *entry && !page_in_frame(*entry);
    struct frame *new = take_frame(s, f, key_in(s, f->address));

    if (!new)
        return FAULT_NO_SWAP;
    hand_to_policy(new, fill_private(new, r, at, *entry), again);
    page_map(s, r, at, entry, new);
    if (f->is_write)
        page_take_over(new), page_protect(s, r, at, entry);
    return FAULT_HANDLED;
}
