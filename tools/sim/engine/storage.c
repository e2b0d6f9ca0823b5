/* The owner's operations on a trace's pages, and the steps of a fault that uses them. */
#include "tools/sim/engine/storage.h"

#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/sample.h"
#include "tools/sim/engine/variable_size.h"

#define NANOSECONDS_PER_SECOND 1000000000u

struct storage {
    struct frame_owner owner;
    struct simulation *simulation;
    struct disk disk;
    struct page_writer writer;
    struct page_reader reader;

    uint32_t origin, pinned;
    struct policy_page **waiting; /* by compact page number */
    uint32_t *region_of;          /* a region is a run of pages that are all of files, or none */

    uint64_t waited_ns, forgotten_wait_ns, forgotten_busy_ns;
    storage_observer *observer;
    void *context;
};

static struct storage *self(struct frame_owner *owner)
{
    return (struct storage *)owner;
}

static bool is_on_disk(enum source source)
{
    return source == SOURCE_SWAP || source == SOURCE_FILE;
}

static enum location look(struct frame_owner *owner, int32_t offset)
{
    const struct storage *storage = self(owner);
    const struct simulation *simulation = storage->simulation;
    uint32_t number = storage->origin + offset;

    if (number >= simulation->scenario->trace->span ||
        storage->region_of[number] != storage->region_of[storage->origin])
        return PAGE_NOWHERE;
    if (simulation->frame_of[number])
        return PAGE_IN_FRAME;
    if (storage->waiting[number])
        return PAGE_WAITING;
    return is_on_disk(simulation_source_of(simulation, number)) ? PAGE_ON_DISK : PAGE_NOWHERE;
}

static struct policy_page *fill_frame(struct simulation *simulation, uint32_t number)
{
    struct policy_page *page = simulation_fill_frame(simulation, number);

    page->from_file = simulation_source_of(simulation, number) == SOURCE_FILE;
    return page;
}

static struct policy_page *fetch(struct frame_owner *owner, int32_t offset)
{
    uint32_t number = self(owner)->origin + offset;

    return self(owner)->waiting[number] = fill_frame(self(owner)->simulation, number);
}

static uint32_t free_frames(struct frame_owner *owner)
{
    return owner->frames - self(owner)->simulation->resident;
}

static struct policy_page *choose(struct frame_owner *owner, bool is_spare)
{
    if (owner->policy->resident <= self(owner)->pinned)
        return NULL;
    return is_spare ? policy_spare(owner->policy) : policy_evict(owner->policy);
}

static bool evict(struct frame_owner *owner, struct policy_page *page)
{
    self(owner)->waiting[page->key.number] = NULL;
    simulation_evict(self(owner)->simulation, page);
    return true;
}

static bool holds(struct frame_owner *owner, const struct policy_page *page)
{
    return simulation_holds_page(self(owner)->simulation, page);
}

static struct policy_page *beside(struct frame_owner *owner, struct policy_page *page,
                                  int direction)
{
    const struct simulation *simulation = self(owner)->simulation;
    uint32_t number = page->key.number + direction;

    return number < simulation->scenario->trace->span ? simulation->frame_of[number] : NULL;
}

static bool clean(struct frame_owner *owner, struct policy_page *page)
{
    simulation_clean(self(owner)->simulation, page);
    return true;
}

static void notify(struct frame_owner *owner, enum transfer_event event,
                   const struct policy_page *page)
{
    self(owner)->observer(self(owner)->context, event, page);
}

static uint32_t *find_regions(const struct trace *trace)
{
    uint32_t *region_of = allocate(trace->span, sizeof *region_of);

    for (uint32_t i = 1; i < trace->span; i++)
        region_of[i] = region_of[i - 1] + ((trace->source_of[i] == SOURCE_FILE) !=
                                           (trace->source_of[i - 1] == SOURCE_FILE));
    return region_of;
}

void storage_start(struct simulation *simulation, const struct run *run)
{
    const struct scenario *scenario = simulation->scenario;
    struct storage *storage = allocate(1, sizeof *storage);

    *storage = (struct storage){
        .owner = {run->frames, simulation->pools->policy, look, fetch, free_frames, choose, evict,
                  holds, beside, clean},
        .simulation = simulation,
        .disk = {scenario->request_us, scenario->page_us, NANOSECONDS_PER_SECOND},
        .writer = {&storage->owner, &storage->disk, scenario->page_out},
        .reader = {&storage->writer},
        .waiting = allocate(scenario->trace->span, sizeof(struct policy_page *)),
        .region_of = find_regions(scenario->trace),
    };
    if (run->ahead.type)
        reader_start(&storage->reader, &run->ahead,
                     allocate(1, reader_size(&run->ahead, run->frames)));
    simulation->storage = storage;
}

void storage_free(struct simulation *simulation)
{
    free(simulation->storage->reader.module);
    free((void *)simulation->storage->waiting);
    free(simulation->storage->region_of);
    free(simulation->storage);
}

void storage_observe(struct simulation *simulation, storage_observer *observer, void *context)
{
    simulation->storage->owner.notify = observer ? notify : NULL;
    simulation->storage->observer = observer;
    simulation->storage->context = context;
}

const struct policy_page *storage_waiting_page(const struct simulation *simulation, uint32_t number)
{
    return simulation->storage ? simulation->storage->waiting[number] : NULL;
}

uint64_t storage_waited_ns(const struct simulation *simulation)
{
    return simulation->storage ? simulation->storage->waited_ns : 0;
}

/* Of so many references. A recording's entries each stand for an equal share of the program's. */
static uint64_t busy_ns(const struct scenario *scenario, int64_t references)
{
    const struct trace *trace = scenario->trace;
    double each =
        trace->recording.references ? (double)trace->recording.references / trace->length : 1;

    return (uint64_t)((double)MAX(references, 0) * each * scenario->memory_ns);
}

static uint64_t clock_of(const struct storage *storage)
{
    return storage->waited_ns + busy_ns(storage->simulation->scenario, storage->simulation->now);
}

static void wait_for(struct storage *storage, uint32_t ticket)
{
    uint64_t now = clock_of(storage);

    disk_advance(&storage->disk, now);

    uint64_t done_at = disk_done_at(&storage->disk, ticket, now);
    storage->waited_ns += done_at ? done_at - now : 0;
}

void storage_evict(struct simulation *simulation)
{
    struct storage *storage = simulation->storage;

    disk_advance(&storage->disk, clock_of(storage));
    writer_evict(&storage->writer, policy_evict(storage->owner.policy));
    writer_flush(&storage->writer);
    disk_advance(&storage->disk, clock_of(storage));
}

static struct policy_page *serve_fault(struct storage *storage, uint32_t number)
{
    struct simulation *simulation = storage->simulation;
    struct policy *policy = storage->owner.policy;

    while (policy->resident >= policy->capacity) {
        simulation->tally.was_squeezed = simulation->varies_in_size;
        reader_make_room(&storage->reader);
    }
    simulation_count_fault(simulation, number);
    return fill_frame(simulation, number);
}

void storage_miss(struct simulation *simulation, uint32_t number, bool is_write)
{
    struct storage *storage = simulation->storage;
    struct policy *policy = storage->owner.policy;
    struct policy_page *page = storage->waiting[number];
    struct page_key key = {.number = number};

    storage->origin = number;
    enum location came_from = look(&storage->owner, 0);

    disk_advance(&storage->disk, clock_of(storage));
    if (simulation->view == VIEW_SAMPLED)
        sample_report(policy);
    if (page)
        reader_take(&storage->reader, page);
    policy_fault(policy, key);
    while (simulation->varies_in_size && variable_size_has_surplus(policy))
        storage_evict(simulation);
    if (page)
        reader_admit(&storage->reader, page);
    else
        page = serve_fault(storage, number);

    storage->waiting[number] = NULL;
    simulation->frame_of[number] = page;
    page->dirty = is_write;
    policy_insert(policy, page);
    storage->pinned = page->pinned = true;
    reader_finish(&storage->reader, page, key, came_from, ADVICE_NORMAL);
    storage->pinned = page->pinned = false;
    wait_for(storage, page->transfer);
}

/* The pages that wait now will be used or wasted later, so they count as read. */
void storage_forget_counts(struct simulation *simulation)
{
    struct storage *storage = simulation->storage;

    writer_flush(&storage->writer);
    storage->reader.counts = (struct ahead_counts){.read = reader_waiting(&storage->reader)};
    storage->writer.pages_cleaned = storage->disk.requests = 0;
    storage->forgotten_wait_ns = storage->waited_ns;
    storage->forgotten_busy_ns = busy_ns(simulation->scenario, simulation->references_made);
}

void storage_tally(struct simulation *simulation)
{
    struct storage *storage = simulation->storage;
    struct tally *tally = &simulation->tally;
    uint64_t busy = busy_ns(simulation->scenario, simulation->references_made);

    reader_describe(&storage->reader, tally->of_disk);
    tally->busy_us = (busy - storage->forgotten_busy_ns) / 1000;
    tally->elapsed_us = tally->busy_us + (storage->waited_ns - storage->forgotten_wait_ns) / 1000;
}
