/*
 * The cleaner's choices depend on the order of faults alone, and never on the clock. Only the time
 * at which the disk serves them does. So a replayed trace gives the simulator's counts.
 */
#include "mm/disk/writer.h"

#include "mm/policy/lib/values.h"

#define YOUNGEST_PART 16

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

static void widen(struct page_writer *writer, int direction)
{
    writer->gathered++;
    writer->first_gathered.number -= direction < 0;
}

static void gather(struct page_writer *writer, struct page_key key)
{
    struct page_key *first = &writer->first_gathered;
    bool is_below = key.number + 1 == first->number;
    bool is_above = key.number == first->number + writer->gathered;

    if (key.space != first->space || !(is_below || is_above))
        writer_flush(writer);
    if (!writer->gathered)
        *first = key;
    widen(writer, writer->gathered && is_below ? -1 : 1);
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

/* The pages that may share a request with a dirty page. */
struct cluster {
    struct policy_page *above, *below;
    uint64_t least_age;
    uint32_t room;
    uint32_t ticket; /* of the cleaner's request; or 0 if they are to be gathered with a victim */
};

/* A page more costs far less than a request, so only one that is in constant use is left out. */
static struct cluster cluster_around(struct page_writer *writer, struct policy_page *centre,
                                     uint32_t ticket)
{
    return (struct cluster){
        .above = writer->owner->beside(writer->owner, centre, 1),
        .below = writer->owner->beside(writer->owner, centre, -1),
        .least_age = (writer->now - centre->last_reported) / YOUNGEST_PART,
        .room = writer->page_out.high + writer->expected - 1,
        .ticket = ticket,
    };
}

static bool belongs(const struct page_writer *writer, const struct cluster *cluster,
                    const struct policy_page *page)
{
    return page && page->dirty && !page->pinned && cluster->room &&
           writer->now - page->last_reported >= cluster->least_age;
}

static void clean_side(struct page_writer *writer, struct cluster *cluster, int direction)
{
    struct policy_page *page = direction > 0 ? cluster->above : cluster->below;

    for (; belongs(writer, cluster, page) && clean(writer, page); cluster->room--) {
        if (cluster->ticket)
            page->transfer = cluster->ticket;
        else
            widen(writer, direction);
        page = writer->owner->beside(writer->owner, page, direction);
    }
}

/* Returns how many pages were cleaned. */
static uint32_t clean_cluster(struct page_writer *writer, struct cluster cluster)
{
    uint32_t room = cluster.room;

    clean_side(writer, &cluster, 1);
    clean_side(writer, &cluster, -1);
    return room - cluster.room;
}

/* What is needed of the victim is noted first, since its descriptor goes with its frame. */
bool writer_evict(struct page_writer *writer, struct policy_page *victim)
{
    const struct policy_page was = *victim;
    struct cluster cluster = {0};

    if (was.dirty && writer->page_out.high)
        cluster = cluster_around(writer, victim, 0);
    if (!writer->owner->evict(writer->owner, victim))
        return false;
    if (was.dirty) {
        gather(writer, was.key);
        clean_cluster(writer, cluster);
    } else if (was.transfer & DISK_DEFERRED) {
        writer->freeing = max_u32(writer->freeing, disk_hurry(writer->disk, was.transfer));
    }
    if (!writer->gathers)
        writer_flush(writer);
    if (was.newer)
        writer->next_victim = was.newer;
    return true;
}

/* The next victims are taken to be the pages that followed the last one in its policy's queue. */
static bool is_victim(const struct page_writer *writer, const struct policy_page *page)
{
    return page && writer->owner->holds(writer->owner, page) && !page->is_waiting;
}

static bool has_victims(const struct page_writer *writer, const struct policy_page *page,
                        uint32_t count)
{
    for (; count && is_victim(writer, page); page = page->newer)
        count--;
    return !count;
}

/* A page that was cleaned once, and written to again, has shown that it is not about to go. */
static bool needs_cleaning(const struct policy_page *page)
{
    return page->dirty && !page->pinned && !page->was_cleaned;
}

void writer_clean_ahead(struct page_writer *writer)
{
    struct policy_page *page = writer->next_victim;
    uint32_t deepest = writer->owner->frames / 8 + 1; /* pages further in are often used again */
    uint32_t depth = min_u32(writer->page_out.low, deepest);

    /* If a policy evicts a stream's newest pages, they make larger requests as they leave. */
    writer->next_victim = NULL;
    if (writer->expected && !has_victims(writer, page, writer->page_out.high))
        return;
    for (uint32_t i = 0; i < depth && is_victim(writer, page); i++, page = page->newer) {
        if (!needs_cleaning(page) || !clean(writer, page))
            continue;
        page->transfer = disk_next_deferred(writer->disk);
        disk_defer(writer->disk,
                   1 + clean_cluster(writer, cluster_around(writer, page, page->transfer)));
        depth = min_u32(writer->page_out.high, deepest);
    }
}
