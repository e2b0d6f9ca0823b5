/* Gives each space a share and a policy instance. The rule itself is in mm/partition. */
#include "kernel/study/partitioned.h"

#include "base/string.h"
#include "kernel/study/logged_policy.h"
#include "kernel/study/options.h"
#include "mm/partition/partition.h"
#include "mm/physical/kmem.h"
#include "mm/policy/lib/instance.h"

#define NO_PLACE MAX_SHARES

struct member {
    struct share share;
    uint32_t place;    /* in the list of fixed shares, or NO_PLACE */
    bool has_joined;   /* the partition. Nobody's share waits until it is given a page. */
    uint64_t policy[]; /* the instance's memory */
};

struct partitioned {
    struct scope scope;
    struct partition partition;
    struct member *members[MAX_SPACES]; /* by space_index() */
    struct member *running;
    struct event_log *log;

    /* The policy's own counters, summed over the instances that are gone. */
    struct policy_value totals[POLICY_MAX_VALUES];
    unsigned total_count;

    struct share_page *pages; /* by frame number */
    uint64_t memory[];        /* the partition's */
};

static struct partitioned *self(const struct scope *scope)
{
    return (struct partitioned *)scope;
}

static struct member *member_of(const struct scope *scope, const struct space *space)
{
    return self(scope)->members[space_index(space)];
}

static struct share *share_of(const struct scope *scope, const struct space *space)
{
    return &member_of(scope, space)->share;
}

static struct share_page *share_page_of(void *scope, struct policy_page *page)
{
    return &self(scope)->pages[frame_of_page(page) - frame_table];
}

static bool create_member(struct scope *scope, const struct space *space)
{
    const struct policy_spec *spec = &scope->settings.policy;
    uint32_t frames = scope->settings.frames;
    struct member *member = kmem_alloc(sizeof(*member) + policy_size(spec, frames));

    if (!member)
        return false;
    member->place = NO_PLACE;
    share_init(&member->share, policy_init(member->policy, spec, frames, frames), space->id);
    self(scope)->members[space_index(space)] = member;
    return true;
}

static void log_member_to(struct member *member, struct event_log *log)
{
    logged_policy_set(member->share.policy, member->has_joined ? log : NULL, member->share.space);
}

static void join(struct scope *scope, struct member *member)
{
    member->has_joined = true;
    partition_add(&self(scope)->partition, &member->share);
    log_member_to(member, self(scope)->log);
}

static void set_place(struct member *member, uint32_t place)
{
    bool is_given = place != NO_PLACE && place < study_settings->share_count;

    member->place = is_given ? place : NO_PLACE;
    member->share.fixed = is_given ? study_settings->shares[place] : 0;
}

/* The processes that had the fixed shares in an old partitioned scope keep them. */
static bool add_members(struct scope *scope, const struct scope *old)
{
    for (struct space *space = space_first(); space; space = space_next(space)) {
        if (!create_member(scope, space))
            return false;
        join(scope, member_of(scope, space));
        if (old && old->settings.scope == &partitioned_scope)
            set_place(member_of(scope, space), member_of(old, space)->place);
    }
    return create_member(scope, space_of_nobody());
}

static void partitioned_destroy(struct scope *scope)
{
    for (unsigned i = 0; i < MAX_SPACES; i++)
        kmem_free(self(scope)->members[i]);
    kmem_free(self(scope)->pages);
    kmem_free(scope);
}

static struct scope *partitioned_create(const struct paging_settings *paging,
                                        const struct scope *old)
{
    struct partitioned *new = kmem_alloc(sizeof(*new) + partition_size(paging->frames));

    if (!new)
        return NULL;
    new->scope = (struct scope){.settings = *paging};
    new->pages = kmem_alloc(frame_table_length() * sizeof(*new->pages));
    partition_init(&new->partition, new->memory, paging->frames, share_page_of, new);
    if (new->pages && add_members(&new->scope, old))
        return &new->scope;
    partitioned_destroy(&new->scope);
    return NULL;
}

static uint32_t first_free_place(const struct partitioned *scope)
{
    uint32_t taken = 0;

    for (unsigned i = 0; i < MAX_SPACES; i++)
        if (scope->members[i] && scope->members[i]->place != NO_PLACE)
            taken |= 1U << scope->members[i]->place;
    return __builtin_ctz(~taken);
}

/*
 * Fixed shares are for the processes that do the work. One that forks is taken for a launcher,
 * like the shell or mix, and gives up its place. One that execs keeps it.
 */
static bool partitioned_add_space(struct scope *scope, struct space *space,
                                  const struct space *replaced)
{
    if (!create_member(scope, space))
        return false;
    join(scope, member_of(scope, space));
    if (!replaced && self(scope)->running)
        set_place(self(scope)->running, NO_PLACE);
    set_place(member_of(scope, space),
              replaced ? member_of(scope, replaced)->place : first_free_place(self(scope)));
    return true;
}

/* Adds an instance's counters to the `count` values there are. Returns how many there are now. */
static unsigned add_counters(struct policy_value *totals, unsigned count,
                             const struct policy *policy)
{
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned value_count = policy_describe(policy, values);

    for (unsigned i = 0; i < value_count; i++) {
        unsigned at = 0;

        if (!values[i].is_counter)
            continue;
        while (at < count && !string_equal(totals[at].name, values[i].name))
            at++;
        if (at < count)
            totals[at].number += values[i].number;
        else if (count < POLICY_MAX_VALUES)
            totals[count++] = values[i];
    }
    return count;
}

static void partitioned_remove_space(struct scope *base, struct space *space)
{
    struct partitioned *scope = self(base);
    struct member *member = member_of(base, space);

    scope->total_count = add_counters(scope->totals, scope->total_count, member->share.policy);
    partition_remove(&scope->partition, &member->share);
    if (scope->running == member)
        scope->running = NULL;
    scope->members[space_index(space)] = NULL;
    log_member_to(member, NULL);
    kmem_free(member);
}

/* The counters of all instances, and then the state of the running process's. */
static unsigned partitioned_describe(const struct scope *base, struct policy_value *values)
{
    const struct partitioned *scope = self(base);
    unsigned count = scope->total_count;

    memcpy(values, scope->totals, sizeof(scope->totals));
    for (unsigned i = 0; i < MAX_SPACES; i++)
        if (scope->members[i] && scope->members[i]->has_joined)
            count = add_counters(values, count, scope->members[i]->share.policy);

    struct policy_value own[POLICY_MAX_VALUES];
    unsigned own_count = scope->running ? policy_describe(scope->running->share.policy, own) : 0;
    for (unsigned i = 0; i < own_count && count < POLICY_MAX_VALUES; i++)
        if (!own[i].is_counter)
            values[count++] = own[i];
    return count;
}

void partitioned_log_to(struct scope *scope, struct event_log *log)
{
    self(scope)->log = log;
    for (struct space *space = space_first(); space; space = space_next(space))
        log_member_to(member_of(scope, space), log);
    log_member_to(member_of(scope, space_of_nobody()), log);
}

static void partitioned_run(struct scope *scope, struct space *space)
{
    self(scope)->running = member_of(scope, space);
    partition_run(&self(scope)->partition, share_of(scope, space));
}

static void partitioned_fault(struct scope *scope, struct space *space, struct page_key key)
{
    partition_fault(&self(scope)->partition, share_of(scope, space), key);
}

static bool partitioned_has_room(struct scope *scope, struct space *space)
{
    return frame_count(FRAME_PAGEABLE) < scope->settings.frames &&
           !partition_is_capped(share_of(scope, space));
}

static struct frame *partitioned_victim(struct scope *scope, struct space *space)
{
    struct share *taker = space ? share_of(scope, space) : NULL;

    return frame_of_page(partition_evict(&self(scope)->partition, taker));
}

static void partitioned_insert(struct scope *scope, struct frame *frame)
{
    struct member *member = member_of(scope, frame->owner);
    struct share_page *page = share_page_of(scope, &frame->page);

    if (!member->has_joined)
        join(scope, member);
    page->page = &frame->page;
    if (frame->page.key.space < FIRST_OBJECT_ID)
        frame->page.key.space = frame->owner->id; /* the key that its owner would fault on */
    partition_insert(&self(scope)->partition, &member->share, page);
}

static void partitioned_remove(struct scope *scope, struct frame *frame)
{
    share_remove(share_of(scope, frame->owner), share_page_of(scope, &frame->page));
}

static void partitioned_change_owner(struct scope *scope, struct frame *frame, struct space *heir)
{
    partitioned_remove(scope, frame);
    frame->owner = heir;
    partitioned_insert(scope, frame);
}

/* A sleeping parent's share dwindles, so it must not go on paying for what its children use. */
static void partitioned_accessed(struct scope *scope, struct space *space, struct frame *frame)
{
    struct partition *partition = &self(scope)->partition;
    struct share *payer = share_of(scope, frame->owner);

    if (frame->owner != space && partition_is_idle(partition, payer))
        partitioned_change_owner(scope, frame, space);
    else
        partition_used(partition, payer, share_page_of(scope, &frame->page));
}

const struct scope_type partitioned_scope = {
    .name = "partitioned",
    .create = partitioned_create,
    .destroy = partitioned_destroy,
    .describe = partitioned_describe,
    .add_space = partitioned_add_space,
    .remove_space = partitioned_remove_space,
    .run = partitioned_run,
    .accessed = partitioned_accessed,
    .fault = partitioned_fault,
    .has_room = partitioned_has_room,
    .victim = partitioned_victim,
    .insert = partitioned_insert,
    .remove = partitioned_remove,
    .change_owner = partitioned_change_owner,
};
