/* Reads the lists of policies, sizes, scopes and shares into a plan. */
#include "tools/sim/engine/plan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "mm/policy/lib/spec.h"
#include "tools/sim/common/text.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/variable_size.h"

static const struct policy_type *const own_types[] = {&opt_type, &pff_type, &ws_type};

/* A registered policy hides one of the simulator's own that has its name. */
const struct policy_type *plan_type_at(unsigned index)
{
    unsigned at = index;

    if (policy_type_at(index))
        return policy_type_at(index);
    while (at > 0 && !policy_type_at(at - 1))
        at--;
    for (size_t i = 0; i < ARRAY_LENGTH(own_types); i++)
        if (!policy_type_find(own_types[i]->name) && at++ == index)
            return own_types[i];
    return NULL;
}

/* A policy that is named twice, as in "lru,all", runs once. */
static void add_policy(struct plan *plan, struct policy_spec spec, const char *parameters)
{
    size_t size = strlen(spec.type->name) + strlen(parameters) + 1;
    char *name = allocate(size, 1);

    snprintf(name, size, "%s%s", spec.type->name, parameters);
    for (size_t i = 0; i < plan->policy_count; i++) {
        if (!strcmp(plan->policies[i].name, name)) {
            free(name);
            return;
        }
    }
    plan->policies = reallocate(plan->policies, plan->policy_count + 1, sizeof(struct run));
    plan->policies[plan->policy_count++] = (struct run){.name = name, .spec = spec};
}

static bool can_run(const struct plan *plan, const struct policy_type *type)
{
    return plan->view == VIEW_EXACT || !working_set_varies(type);
}

/* Whether one slip turns `typed` into `name`: a letter added, lost or changed, or two swapped. */
static bool is_one_slip_from(const char *typed, const char *name)
{
    for (; *typed && tolower((unsigned char)*typed) == *name; name++)
        typed++;
    if ((*typed && !strcasecmp(typed + 1, name)) || (*name && !strcasecmp(typed, name + 1)))
        return true;
    return *typed && *name &&
           (!strcasecmp(typed + 1, name + 1) ||
            (typed[1] && name[1] && !strncasecmp(typed, name + 1, 1) &&
             !strncasecmp(typed + 1, name, 1) && !strcasecmp(typed + 2, name + 2)));
}

static bool refuse_name(const char *text, const char *error, struct failure *failure)
{
    char typed[40], likely[120] = "";
    const struct policy_type *type;
    size_t length = 0;

    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(text, ":"), text);
    for (unsigned i = 0; (type = plan_type_at(i)) && length < sizeof likely; i++)
        if (is_one_slip_from(typed, type->name))
            length += snprintf(likely + length, sizeof likely - length, "%s%s",
                               length ? " or " : ". Did you mean ", type->name);
    return fail(failure, "%s; or opt, pff or ws (simulator only), or all%s%s", error, likely,
                length ? "?" : "");
}

static bool add_spec(struct plan *plan, const char *text, struct failure *failure)
{
    char error[POLICY_ERROR_SIZE];
    struct policy_spec spec;
    bool is_valid = policy_spec_parse(text, &spec, error);

    if (policy_text_names(text, "all"))
        return fail(failure, "all takes no parameters");
    for (size_t i = 0; !spec.type && i < ARRAY_LENGTH(own_types); i++)
        if (policy_text_names(text, own_types[i]->name))
            is_valid = policy_spec_parse_as(own_types[i], text, &spec, error);
    if (!is_valid)
        return spec.type ? fail(failure, "%s", error) : refuse_name(text, error, failure);
    if (!can_run(plan, spec.type))
        return fail(
            failure,
            "%s needs the time of every reference, which accessed bits do not give, so the kernel "
            "and the sampled view cannot run it; use sim or explain in the exact view, or try "
            "wsclock",
            spec.type->name);
    add_policy(plan, spec, text + strcspn(text, ":"));
    return true;
}

/* The next item of a list, without the spaces round it; NULL after the last. */
static char *next_item(char **list)
{
    char *item = strsep(list, ",");

    for (size_t length = item ? strlen(item) : 0; length && item[length - 1] == ' ';)
        item[--length] = '\0';
    return item ? item + strspn(item, " ") : NULL;
}

bool plan_add_policies(struct plan *plan, char *list, struct failure *failure)
{
    for (char *item; (item = next_item(&list));) {
        const struct policy_type *type;
        bool is_all = !strcasecmp(item, "all");

        for (unsigned i = 0; is_all && (type = plan_type_at(i)); i++)
            if (can_run(plan, type))
                add_policy(plan, (struct policy_spec){.type = type}, "");
        if (!is_all && !add_spec(plan, item, failure))
            return false;
    }
    return true;
}

static bool read_size(const char *text, uint64_t *size)
{
    return text && text_to_number(text_of(text), 10, size) && *size >= 1 &&
           *size <= PLAN_MAX_FRAMES;
}

static bool add_range(struct plan *plan, char *range, struct failure *failure)
{
    struct excerpt as_given = text_excerpt(text_of(range));
    uint64_t first = 0, last, step = 1;
    bool is_valid = read_size(strsep(&range, ":"), &first);

    last = first;
    if (is_valid && range)
        is_valid =
            read_size(strsep(&range, ":"), &last) && read_size(range, &step) && first <= last;
    if (!is_valid)
        return fail(failure,
                    "bad --frames '%s'; give sizes from 1 to %u, as 64, 64,128 or first:last:step",
                    as_given.text, PLAN_MAX_FRAMES);
    for (uint64_t size = first; size <= last; size += step) {
        if (plan->size_count == PLAN_MAX_SIZES)
            return fail(failure, "--frames names more than the limit of %d sizes", PLAN_MAX_SIZES);
        plan->sizes[plan->size_count++] = size;
    }
    return true;
}

bool plan_add_sizes(struct plan *plan, char *list, struct failure *failure)
{
    for (char *item; (item = next_item(&list));)
        if (!add_range(plan, item, failure))
            return false;
    return true;
}

bool plan_add_scopes(struct plan *plan, char *list, struct failure *failure)
{
    for (char *item; (item = next_item(&list));) {
        bool is_partitioned = !strcmp(item, "partitioned");

        if (!is_partitioned && strcmp(item, "global") != 0)
            return fail(failure, "unknown scope '%.40s'; choose global or partitioned", item);
        if (!plan->scope_count ||
            (plan->scope_count == 1 && plan->is_partitioned[0] != is_partitioned))
            plan->is_partitioned[plan->scope_count++] = is_partitioned;
    }
    return true;
}

bool plan_add_shares(struct plan *plan, char *list, struct failure *failure)
{
    for (char *item; (item = next_item(&list));) {
        uint64_t share;

        if (!read_size(item, &share))
            return fail(failure,
                        "bad share '%.40s'; give frames from 1 to %u, as in --shares 3,1,2", item,
                        PLAN_MAX_FRAMES);
        plan->shares = reallocate(plan->shares, plan->share_count + 1, sizeof *plan->shares);
        plan->shares[plan->share_count++] = share;
    }
    return true;
}
