/* Lab 6, with expressions in place of statements. */
static unsigned ways_to_reach(const struct frame *f)
{
    return f->sharers + !!f->object + swap_is_shared(f->slot);
}

static pte_t permissions(const struct frame *f, const struct region *r)
{
    bool read = r->protection && !(hides_pages && f->use == FRAME_PAGEABLE);
    bool write = r->protection & PROT_WRITE && (r->is_shared || ways_to_reach(f) < 2);

    return read * (PTE_PRESENT | PTE_USER | write * PTE_WRITABLE);
}

#define MUST_STAY(f) ((f)->object && (f)->object->kind != OBJECT_INITRD)

static void release_frame(struct space *s, vaddr_t at, pte_t entry)
{
    struct frame *f = frame_at(entry);

    page_note_dirty(f, entry), reverse_map_remove(f, reverse_map_find(f, s, at));
    if (!f->sharers)
        (MUST_STAY(f) ? keep_unmapped : give_up_frame)(f);
    else if (f->owner == s)
        scope_change_owner(f, reverse_map_oldest(f));
}

bool page_take_over(struct frame *f)
{
    bool can = f->sharers == 1 && !MUST_STAY(f);

    if (can && f->object)
        object_set_page(f->object, f->object_index, 0), f->object = NULL;
    if (can && ways_to_reach(f) > 1)
        page_make_dirty(f);
    return can;
}

static bool keeps_its_frame(const struct region *r, pte_t entry, bool write)
{
    return pte_is_resident(entry) && (write <= r->is_shared || page_take_over(frame_at(entry)));
}

static enum counter copy_for_writer(struct frame *f, const struct frame *original)
{
    return page_note_dirty(f, PTE_DIRTY), fill_from_frame(f, original);
}

static bool share_page(struct space *parent, struct space *child, vaddr_t at, pte_t *from)
{
    const struct region *r = region_find(&parent->regions, at);
    pte_t *to = page_table_reach(&child->map, at);

    if (to && pte_was_evicted(*from))
        return pte_slot(*to = *from) ? swap_share(pte_slot(*from)) : (void)0, true;

    bool copies = pte_kind(*from) == PTE_LOCKED && !r->is_shared;
    return to &&
           (copies ? lock_page(child, r, at, *from)
                   : page_map(child, r, at, to, frame_at(*from))) &&
           (page_protect(parent, r, at, from), true);
}

static bool share_pages(struct space *parent, struct space *child)
{
    vaddr_t at = USER_START;
    pte_t *from;

    while ((from = page_table_next(&parent->map, &at, STACK_TOP)) &&
           share_page(parent, child, at, from))
        at += PAGE_SIZE;
    return !from;
}

struct space *fork_space(struct space *p, struct counters *counters)
{
    struct space *c = space_create(counters, KERNEL_BASE - p->stack_floor, NULL);

    if (c && region_copy_list(&c->regions, &p->regions) && share_pages(p, c))
        return c->heap_start = p->heap_start, c->heap_end = p->heap_end,
               c->lock_limit = p->lock_limit, c;
    if (c)
        space_destroy(c);
    return NULL;
}
