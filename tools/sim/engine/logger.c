/*
 * In the exact view nearly every reference is a hit, and logging each would copy the trace. So of
 * the hits on a page between two faults only the last is logged: the order of recency is the same.
 */
#include "tools/sim/engine/logger.h"

#include "mm/disk/transfer_log.h"
#include "mm/policy/lib/queue.h"
#include "mm/policy/lib/ruler.h"
#include "tools/sim/engine/storage.h"

struct logger {
    struct policy_observer observer;
    struct event_log log;
    const struct simulation *simulation;

    /* A page's links belong to its policy, so it queues here through a twin; one for each frame. */
    struct policy_page *twins;
    struct page_queue hits; /* since the last fault; those in it have their `tag` set */
};

static void write_to_file(void *file, const char *text, size_t length)
{
    fwrite(text, 1, length, file);
}

static void hold_hit(struct logger *logger, const struct policy_page *page)
{
    struct policy_page *twin = &logger->twins[page - logger->simulation->frames];

    if (twin->tag)
        queue_remove(&logger->hits, twin);
    twin->tag = 1;
    twin->key = page->key;
    queue_push_front(&logger->hits, twin);
}

/* A trace's processes are the log's address spaces, from 1 in order of first appearance. */
static uint32_t space_of(const struct logger *logger, struct page_key key)
{
    const struct trace *trace = logger->simulation->scenario->trace;

    return trace_names_processes(trace) ? trace->process_of[key.number] + 1 : 0;
}

static void pass_on(struct logger *logger, struct policy *policy, enum policy_event event,
                    const struct policy_page *page)
{
    struct policy_page named = page ? *page : (struct policy_page){0};

    named.key.space = space_of(logger, named.key);
    policy->faulting.space = space_of(logger, policy->faulting);
    logger->log.observer.notify(&logger->log.observer, policy, event, page ? &named : NULL);
    policy->faulting.space = 0;
}

static void release_hits(struct logger *logger)
{
    while (logger->hits.length) {
        struct policy_page *twin = queue_remove(&logger->hits, logger->hits.back);

        twin->tag = 0;
        pass_on(logger, simulation_pool_of(logger->simulation, twin->key.number)->policy,
                POLICY_HIT, twin);
    }
}

static void notify(struct policy_observer *observer, struct policy *policy, enum policy_event event,
                   const struct policy_page *page)
{
    struct logger *logger = (struct logger *)observer;
    const struct simulation *simulation = logger->simulation;

    if (event == POLICY_HIT) {
        hold_hit(logger, page);
        return;
    }
    release_hits(logger);
    if (event == POLICY_FAULT && simulation->now >= 0)
        event_log_time(&logger->log, simulation->now + 1);
    pass_on(logger, policy, event, page);
}

static void note_transfer(void *context, enum transfer_event event, const struct policy_page *page)
{
    struct logger *logger = context;

    release_hits(logger);
    transfer_log(&logger->log, event,
                 (struct page_key){space_of(logger, page->key), page->key.number});
}

static void attach(struct logger *logger, struct policy *policy, uint32_t instance)
{
    event_log_attach(&logger->log, policy, instance);
    policy->observer = &logger->observer;
    if (policy->type->takes_ruler)
        ruler_attach(policy, allocate(1, ruler_size(policy->max_capacity)), policy->max_capacity);
}

void logger_run(struct simulation *simulation, const struct run *run, FILE *file)
{
    const struct trace *trace = simulation->scenario->trace;
    struct logger logger = {
        .observer = {notify},
        .simulation = simulation,
        .twins = allocate(simulation->frame_count, sizeof(struct policy_page)),
    };

    event_log_start(&logger.log, write_to_file, file, run->name, run->frames,
                    view_names[run->view]);
    if (run->is_partitioned)
        event_log_add_to_header(&logger.log, "scope=partitioned");
    event_log_name_transfers(&logger.log, run->ahead.type ? run->ahead_name : NULL,
                             simulation->scenario->page_out.low,
                             simulation->scenario->page_out.high);
    event_log_rename_pages(&logger.log, trace->own_numbers, trace->base);
    for (uint32_t i = 0; i < simulation->pool_count; i++)
        attach(&logger, simulation->pools[i].policy, run->shares ? i + 1 : 0);
    if (simulation->storage)
        storage_observe(simulation, note_transfer, &logger);
    simulation_run(simulation);
    if (simulation->storage)
        storage_observe(simulation, NULL, NULL);
    for (uint32_t i = 0; i < simulation->pool_count; i++) {
        free(ruler_detach(simulation->pools[i].policy));
        simulation->pools[i].policy->observer = NULL;
    }
    event_log_finish(&logger.log);
    free(logger.twins);
}
