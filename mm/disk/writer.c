/*
 * The cleaner's choices depend on the order of faults alone, and never on the clock. Only the time
 * at which the disk serves them does. So a replayed trace gives the simulator's counts.
 */
#include "mm/disk/writer.h"

#include "mm/policy/lib/values.h"
#include "mm/tune.h"

static const char *read_number(const char *text, uint32_t *number)
{
    for (*number = 0; *text >= '0' && *text <= '9' && *number <= CLEANER_MAX_HIGH; text++)
        *number = *number * 10 + (*text - '0');
    return text;
}

bool page_out_parse(const char *text, struct page_out *page_out)
{
    struct page_out read = {0};
    const char *none = "none", *rest = text;

    while (*none && *none == *rest)
        none++, rest++;
    if (*none || *rest) {
        rest = read_number(text, &read.low);
        if (*rest != ':' || *read_number(rest + 1, &read.high) || !read.low ||
            read.low > read.high || read.high > CLEANER_MAX_HIGH)
            return false;
    }
    *page_out = read;
    return true;
}

uint32_t writer_flush(struct page_writer *writer)
{
    if (writer->gathered)
        writer->freeing = disk_add(writer->disk, writer->gathered);
    writer->gathered = 0;
    return writer->freeing;
}

static void gather(struct page_writer *writer, struct page_key key)
{
    struct page_key *first = &writer->first_gathered;
    bool is_below = key.number + 1 == first->number;
    bool is_above = key.number == first->number + writer->gathered;

    if (key.space != first->space || !(is_below || is_above))
        writer_flush(writer);
    if (!writer->gathered++ || is_below)
        *first = key;
}

static bool clean(struct page_writer *writer, struct policy_page *page)
{
    if (!writer->owner->clean(writer->owner, page))
        return false;
    page->was_cleaned = true;
    writer->pages_cleaned++;
    owner_notify(writer->owner, PAGE_CLEANED, page);
    return true;
}

void writer_sync(struct page_writer *writer, struct policy_page *page)
{
    if (page->dirty && clean(writer, page))
        gather(writer, page->key);
}

static bool is_worth_adding(const struct page_writer *writer, const struct policy_page *page,
                            const struct policy_page *centre)
{
    if (!page || !page->dirty || page->pinned)
        return false;
    uint64_t age = writer->now - page->last_reported,
             centre_age = writer->now - centre->last_reported;
    return age * 100 >= centre_age * (page->was_cleaned ? T(AGE2, 50) : T(AGE, 10));
}

/* The dirty neighbours on one side. Returns how many were cleaned. */
static uint32_t clean_side(struct page_writer *writer, struct policy_page *centre, int direction,
                           uint32_t most, uint32_t ticket)
{
    struct policy_page *page = centre;
    uint32_t count = 0;

    while (count < most) {
        page = writer->owner->beside(writer->owner, page, direction);
        if (!is_worth_adding(writer, page, centre) || !clean(writer, page))
            break;
        page->transfer = ticket;
        count++;
    }
    return count;
}

static uint32_t clean_neighbours(struct page_writer *writer, struct policy_page *centre,
                                 uint32_t ticket)
{
    uint32_t most = writer->page_out.high + writer->expected - 1;
    uint32_t above = clean_side(writer, centre, 1, most, ticket);

    return above + clean_side(writer, centre, -1, most - above, ticket);
}

bool writer_evict(struct page_writer *writer, struct policy_page *victim)
{
    struct policy_page *next = victim->newer;
    struct page_key key = victim->key;
    uint32_t cleaning = victim->transfer & DISK_DEFERRED ? victim->transfer : 0, neighbours = 0;
    bool is_dirty = victim->dirty;

    if (is_dirty && writer->page_out.high)
        neighbours = clean_neighbours(writer, victim, 0);

    bool is_evicted = writer->owner->evict(writer->owner, victim);
    if (neighbours) {
        writer_flush(writer);
        writer->freeing = disk_add(writer->disk, neighbours + is_evicted);
    } else if (is_dirty && is_evicted) {
        gather(writer, key);
        if (!writer->gathers)
            writer_flush(writer);
    } else if (cleaning) {
        writer->freeing = max_u32(writer->freeing, disk_hurry(writer->disk, cleaning));
    }
    if (next)
        writer->next_victim = next;
    return is_evicted;
}

static bool is_victim(const struct page_writer *writer, const struct policy_page *page)
{
    return page && writer->owner->holds(writer->owner, page) && !page->is_waiting;
}

static bool needs_cleaning(const struct policy_page *page)
{
    return page->dirty && !page->pinned && !(T(STRIKE, 0) && page->was_cleaned);
}

void writer_clean_ahead(struct page_writer *writer)
{
    struct policy_page *page = writer->next_victim;
    uint32_t depth = writer->page_out.low;

    writer->next_victim = NULL;
    for (uint32_t i = 0; i < depth && is_victim(writer, page); i++, page = page->newer) {
        if (!needs_cleaning(page) || !clean(writer, page))
            continue;
        page->transfer = disk_next_deferred(writer->disk);
        disk_defer(writer->disk, 1 + clean_neighbours(writer, page, page->transfer));
        if (T(FILL, 0))
            depth = writer->page_out.high;
    }
}
