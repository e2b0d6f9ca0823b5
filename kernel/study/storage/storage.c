/* Takes the steps that mm/ahead/lib/reader.h lists, before and after the core's. */
#include "kernel/study/storage/storage.h"

#include "base/log.h"
#include "base/string.h"
#include "kernel/study/storage/cold.h"
#include "kernel/study/storage/disk.h"
#include "kernel/study/storage/owner.h"
#include "kernel/study/storage/victims.h"
#include "mm/fault/reclaim.h"
#include "mm/physical/kmem.h"
#include "mm/replace/sampler.h"
#include "mm/store/swap_cache.h"

bool storage_is_on;

static struct frame *arrived; /* in the core's latest fault */
static enum advice read_advice;
static bool is_exiting;

/* For the settings that are about to be applied. */
static bool keeps_module;
static void *next_module;

void storage_advise_reads(enum advice advice)
{
    read_advice = advice;
}

void storage_set_exiting(bool exits)
{
    is_exiting = exits;
}

void storage_observe(enum scope_event event, struct frame *frame)
{
    if (event == PAGE_ARRIVED || event == PAGE_CAME_BACK)
        arrived = frame;
    ASSERT(event != PAGE_USED || !frame->page.is_waiting); /* its first use must have trapped */
    if (event == PAGE_USED || event == PAGE_REMOVED)
        cold_forget(frame);
    if (event == PAGE_REMOVED && frame->page.is_waiting)
        reader_remove(&machine_reader, &frame->page, is_exiting);
}

/* If no page arrives, the thread still waits for what was written. */
static bool make_room(struct space *space, const struct fault *fault)
{
    owner_begin((struct origin){.space = space}, fault);

    bool has_room = reader_make_room(&machine_reader);
    owner_end();
    if (!space || !has_room) {
        disk_await(writer_flush(&machine_writer));
        machine_writer.freeing = 0;
    }
    return has_room;
}

static enum advice advice_for(struct origin origin)
{
    return origin.region ? origin.region->advice : read_advice;
}

/* Nobody holds the page just now, so it must not be taken for a suspended process's. */
static void admit(struct frame *frame)
{
    bool was_pinned = frame->page.pinned;

    frame->page.pinned = true;
    reader_admit(&machine_reader, &frame->page);
    frame->page.pinned = was_pinned;
}

/*
 * The policy hears of a page's first use as it would of a fault, but no counter does. Whoever would
 * have faulted is charged for the page from now on. Returns the frame, or NULL if none was waiting.
 */
static struct frame *use_if_waiting(struct origin origin, const struct fault *fault)
{
    struct frame *frame = neighbour_source(&origin, fault->is_write);

    if (!frame || !frame->page.is_waiting)
        return NULL;
    if (frame->owner != origin.space) {
        origin.space->may_own_unmapped = true; /* a write maps a copy in its place */
        scope_change_owner(frame, origin.space);
    }
    sampler_collect(fault->instruction);
    owner_begin(origin, fault);
    reader_take(&machine_reader, &frame->page);
    scope_fault(origin.space, frame->page.key);
    admit(frame);
    scope_arrive(frame, frame->page.from_swap);
    owner_finish(frame, PAGE_WAITING, advice_for(origin));
    owner_end();
    return frame;
}

static void follow_arrival(struct origin origin, const struct fault *fault)
{
    bool was_read = arrived->page.from_swap || arrived->page.from_file;

    owner_begin(origin, fault);
    owner_finish(arrived, was_read ? PAGE_ON_DISK : PAGE_NOWHERE, advice_for(origin));
    owner_end();
}

static struct origin origin_of(struct space *space, const struct fault *fault)
{
    return (struct origin){space, region_find(&space->regions, fault->address), NULL,
                           fault->address / PAGE_SIZE};
}

enum fault_result storage_fault(struct space *space, const struct fault *fault)
{
    const struct region *region =
        reader_waiting(&machine_reader) ? origin_of(space, fault).region : NULL;

    if (region && region_allows(region, fault->is_write))
        use_if_waiting(origin_of(space, fault), fault);
    arrived = NULL;

    enum fault_result result = fault_handle(space, fault);
    if (arrived)
        follow_arrival(origin_of(space, fault), fault);
    return result;
}

enum fault_result storage_use_page(struct space *space, struct object *object, uint32_t index,
                                   bool is_write)
{
    const struct origin origin = {space, NULL, object, index};
    const struct fault fault = {0};
    struct frame *first_used = use_if_waiting(origin, &fault);

    if (first_used) { /* the core would report a second use */
        if (is_write)
            page_make_dirty(first_used);
        return FAULT_HANDLED;
    }
    arrived = NULL;

    enum fault_result result = fault_use_page(space, object, index, is_write);
    if (arrived)
        follow_arrival(origin, &fault);
    else if (result == FAULT_HANDLED)
        disk_await(neighbour_source(&origin, false)->page.transfer);
    return result;
}

static bool is_same_module(const struct ahead_spec *one, const struct ahead_spec *other)
{
    const struct policy_spec *a = &one->parameters, *b = &other->parameters;

    return one->type == other->type && memcmp(a->value, b->value, sizeof(a->value)) == 0 &&
           memcmp(a->given, b->given, sizeof(a->given)) == 0;
}

/* A module is built for so many frames, and for a disk. */
static bool module_still_fits(const struct study_settings *old)
{
    const struct study_settings *own = study_settings;

    return is_same_module(&own->read_ahead, &old->read_ahead) &&
           settings->paging.frames == scope_frames() && own->disk_latency == old->disk_latency &&
           own->disk_page_time == old->disk_page_time;
}

bool storage_prepare(const struct study_settings *old, struct text *error)
{
    const struct ahead_spec *spec = &study_settings->read_ahead;

    keeps_module = old && module_still_fits(old);
    if (keeps_module)
        return true;
    kmem_free(next_module);
    next_module = spec->type ? kmem_alloc(reader_size(spec, settings->paging.frames)) : NULL;
    if (spec->type && !next_module) {
        text_add(error, "too little RAM is left for read-ahead=%s", spec->type->name);
        return false;
    }
    if (machine_reader.module) {
        owner_begin((struct origin){0}, NULL);
        reader_drain(&machine_reader);
        owner_end();
    }
    return true;
}

void storage_connect(void)
{
    const struct study_settings *own = study_settings;

    storage_is_on = study_has_disk() || disk_latency() || own->load_control || cold_is_started();
    reclaimer = storage_is_on ? make_room : NULL;
}

void storage_apply_settings(void)
{
    const struct study_settings *own = study_settings;

    disk_set_times(own->disk_latency == NO_TIME ? 0 : own->disk_latency,
                   own->disk_page_time == NO_TIME ? 0 : own->disk_page_time);
    victims_set_load_control(own->load_control != LOAD_CONTROL_NONE);
    machine_writer.page_out = own->page_out;
    machine_owner.frames = scope_frames();
    if (!keeps_module) {
        kmem_free(machine_reader.module);
        reader_start(&machine_reader, &own->read_ahead, next_module);
        next_module = NULL;
    }
    keeps_module = true;
    if (own->resets) {
        machine_reader.counts = (struct ahead_counts){0};
        machine_writer.pages_cleaned = machine_disk.requests = 0;
    }
}

unsigned storage_describe(struct policy_value values[READER_VALUES])
{
    reader_describe(&machine_reader, values);
    return study_has_disk() ? READER_VALUES : 0;
}

void storage_add_counters(struct text *text)
{
    struct policy_value values[READER_VALUES];
    unsigned count = storage_describe(values);

    for (unsigned i = 0; i < count; i++)
        text_add(text, "  %-32s%12llu\n", values[i].name, values[i].number);
}

void storage_finish(void)
{
    kmem_free(machine_reader.module);
    kmem_free(next_module);
    cold_finish();
}
