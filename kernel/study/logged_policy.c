/* Lends the instance a ruler too. If memory is too short for one, the same log takes longer. */
#include "kernel/study/logged_policy.h"

#include "mm/physical/kmem.h"
#include "mm/policy/lib/ruler.h"
#include "mm/replace/scope.h"

void logged_policy_set(struct policy *policy, struct event_log *log, uint32_t instance)
{
    kmem_free(ruler_detach(policy));
    policy->observer = NULL;
    if (log) {
        event_log_attach(log, policy, instance);
        logged_policy_follow_frames(policy);
    }
}

void logged_policy_follow_frames(struct policy *policy)
{
    kmem_free(ruler_detach(policy));

    void *memory = policy->type->takes_ruler ? kmem_alloc(ruler_size(scope_frames())) : NULL;
    if (memory)
        ruler_attach(policy, memory, scope_frames());
}
