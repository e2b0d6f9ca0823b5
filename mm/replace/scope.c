/* Passes each step of a fault to the one policy, unless another kind of scope is in force. */
#include "mm/replace/scope.h"

#include "mm/physical/kmem.h"
#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/sample.h"

static struct scope *scope;
static const struct scope_type *other; /* its kind, if that is not global */
static struct space *running;
static scope_observer *observer;

static void tell(enum scope_event event, struct space *space, struct frame *frame)
{
    if (observer)
        observer(event, space, frame);
}

void scope_accessed(struct space *space, struct frame *frame)
{
    tell(PAGE_USED, space, frame);
    if (other)
        other->accessed(scope, space, frame);
    else
        sample_add(scope->policy, &frame->page);
}

void scope_fault(struct space *space, struct page_key key)
{
    if (other) {
        other->fault(scope, space, key);
    } else {
        sample_report(scope->policy);
        policy_fault(scope->policy, key);
    }
}

bool scope_has_room(struct space *space)
{
    return other ? other->has_room(scope, space)
                 : scope->policy->resident < scope->policy->capacity;
}

struct frame *scope_victim(struct space *space)
{
    return other ? other->victim(scope, space) : frame_of_page(policy_evict(scope->policy));
}

void scope_arrive(struct frame *frame, bool is_refault)
{
    scope_insert(frame);
    tell(is_refault ? PAGE_CAME_BACK : PAGE_ARRIVED, frame->owner, frame);
}

void scope_insert(struct frame *frame)
{
    if (other)
        other->insert(scope, frame);
    else
        policy_insert(scope->policy, &frame->page);
}

void scope_remove(struct frame *frame)
{
    tell(PAGE_REMOVED, frame->owner, frame);
    if (frame->page.is_waiting) /* it was read ahead, and no policy has it yet */
        return;
    if (other)
        other->remove(scope, frame);
    else
        policy_remove(scope->policy, &frame->page);
}

void scope_change_owner(struct frame *frame, struct space *heir)
{
    tell(PAGE_CHANGED_OWNER, heir, frame);
    if (other && !frame->page.is_waiting)
        other->change_owner(scope, frame, heir);
    else
        frame->owner = heir;
}

bool scope_add_space(struct space *space, const struct space *replaced)
{
    return !other || other->add_space(scope, space, replaced);
}

void scope_run(struct space *space)
{
    running = space;
    tell(SPACE_RUNS, space, NULL);
    if (other)
        other->run(scope, space);
}

void scope_remove_space(struct space *space)
{
    if (running == space)
        running = NULL;
    tell(SPACE_ENDS, space, NULL);
    if (other)
        other->remove_space(scope, space);
}

static struct scope *create_global(const struct paging_settings *settings)
{
    /* A policy that keeps no history can grow to any size for nothing. */
    uint32_t most = settings->policy.type->extra_size ? settings->frames : frame_table_length();
    struct {
        struct scope scope;
        _Alignas(8) uint64_t memory[]; /* the instance's */
    } *global = kmem_alloc(sizeof(*global) + policy_size(&settings->policy, most));

    if (!global)
        return NULL;
    global->scope.settings = *settings;
    global->scope.policy = policy_init(global->memory, &settings->policy, settings->frames, most);
    return &global->scope;
}

static void destroy(struct scope *old)
{
    if (old->policy)
        kmem_free(old);
    else
        old->settings.scope->destroy(old);
}

/* In the old order of eviction, so that the old policy's favourites arrive last. */
static void take_pages_from(struct scope *old)
{
    for (uint32_t left = frame_count(FRAME_PAGEABLE); left; left--)
        scope_insert(old->policy ? frame_of_page(policy_evict(old->policy))
                                 : old->settings.scope->victim(old, NULL));
    destroy(old);
}

bool scope_start(const struct paging_settings *settings)
{
    const struct scope_type *type = settings->scope;
    struct scope *old = scope, *new = type ? type->create(settings, old) : create_global(settings);

    if (!new)
        return false;
    scope = new;
    other = type;
    tell(SCOPE_STARTED, NULL, NULL);
    if (running)
        scope_run(running);
    if (old)
        take_pages_from(old);
    return true;
}

bool scope_resize(uint32_t frames)
{
    if (other || frames > scope->policy->max_capacity)
        return false;
    scope->settings.frames = frames;
    policy_resize(scope->policy, frames);
    return true;
}

void scope_stop(void)
{
    destroy(scope);
    scope = NULL;
}

struct scope *scope_in_force(void)
{
    return scope;
}

uint32_t scope_frames(void)
{
    return scope ? scope->settings.frames : 0;
}

unsigned scope_describe(struct policy_value values[POLICY_MAX_VALUES])
{
    return other ? other->describe(scope, values) : policy_describe(scope->policy, values);
}

void scope_observe(scope_observer *new_observer)
{
    observer = new_observer;
}
