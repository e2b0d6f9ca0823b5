/* Finds the policy that the user named, or the one that may have been meant. */
#include "tools/sim/cli/policies.h"

#include <ctype.h>

#include "mm/policy/lib/instance.h"
#include "mm/policy/lib/spec.h"
#include "tools/sim/cli/ranges.h"
#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/variable_size.h"

static const struct policy_type *const own_types[] = {&opt_type, &pff_type, &ws_type};

/* A registered policy hides one of the simulator's own that has its name. NULL past the last. */
static const struct policy_type *type_at(unsigned index)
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
static void add_policy(struct plan *plan, struct policy_spec spec, const char *parameters,
                       bool is_from_range)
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
    plan->policies[plan->policy_count++] =
        (struct run){.name = name, .spec = spec, .is_from_range = is_from_range};
}

static bool can_run(const struct plan *plan, const struct policy_type *type)
{
    return plan->view == VIEW_EXACT || !variable_size_applies(type);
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

static _Noreturn void refuse_name(const char *text, const char *error)
{
    char typed[40], likely[120] = "";

    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(text, ":"), text);
    for (unsigned i = 0; type_at(i); i++)
        if (is_one_slip_from(typed, type_at(i)->name))
            APPEND(likely, "%s%s", likely[0] ? " or " : ". Did you mean ", type_at(i)->name);
    give_up("%s; or opt, pff or ws (simulator only), or all%s%s", error, likely,
            likely[0] ? "?" : "");
}

/* Returns false, with the reason in `error`, if the policy exists but its parameters are bad. */
static bool add_spec(struct plan *plan, const char *text, bool is_from_range,
                     char error[POLICY_ERROR_SIZE])
{
    struct policy_spec spec;
    bool is_valid = policy_spec_parse(text, &spec, error);

    if (policy_text_names(text, "all"))
        give_up("all takes no parameters");
    for (size_t i = 0; !spec.type && i < ARRAY_LENGTH(own_types); i++)
        if (policy_text_names(text, own_types[i]->name))
            is_valid = policy_spec_parse_as(own_types[i], text, &spec, error);
    if (!is_valid && !spec.type)
        refuse_name(text, error);
    if (!is_valid)
        return false;
    if (!can_run(plan, spec.type))
        give_up("%s needs the time of every reference, which accessed bits do not give, so the "
                "kernel and the sampled view cannot run it; use sim or explain in the exact view, "
                "or try wsclock",
                spec.type->name);
    add_policy(plan, spec, text + strcspn(text, ":"), is_from_range);
    return true;
}

struct combinations {
    struct plan *plan;
    unsigned good, bad;
    char error[POLICY_ERROR_SIZE]; /* of the first bad one */
};

static void add_combination(void *context, const char *text)
{
    struct combinations *so_far = context;
    char error[POLICY_ERROR_SIZE];

    if (add_spec(so_far->plan, text, true, error))
        so_far->good++;
    else if (so_far->bad++ == 0)
        memcpy(so_far->error, error, sizeof error);
}

static void add_combinations(struct plan *plan, const char *text)
{
    struct combinations all = {.plan = plan};

    ranges_spell_out(text, add_combination, &all);
    if (!all.good)
        give_up("%s", all.error);
    if (all.bad)
        fprintf(stderr, "note: skipped %u of the combinations of %s: %s\n", all.bad,
                text_excerpt(text_of(text)).text, all.error);
}

void policies_add(struct plan *plan, const char *text)
{
    char error[POLICY_ERROR_SIZE];

    if (strcasecmp(text, "all") == 0) {
        for (unsigned i = 0; type_at(i); i++)
            if (can_run(plan, type_at(i)))
                add_policy(plan, (struct policy_spec){.type = type_at(i)}, "", false);
    } else if (ranges_are_in(text)) {
        add_combinations(plan, text);
    } else if (!add_spec(plan, text, false, error)) {
        give_up("%s", error);
    }
}

/* A new instance says which counters it keeps. It gets the first size that suits it, if any. */
static void print_counter_names(const struct plan *plan, const struct run *run)
{
    struct policy_value values[POLICY_MAX_VALUES];
    size_t at = 0;

    while (at < plan->size_count && !plan_suits(run, plan->sizes[at]))
        at++;
    if (at == plan->size_count || !run->spec.type->describe)
        return;

    uint32_t frames = plan->sizes[at];
    void *memory = allocate(1, policy_size(&run->spec, frames));
    unsigned count = policy_describe(policy_init(memory, &run->spec, frames, frames), values);

    for (unsigned i = 0, printed = 0; i < count; i++)
        if (values[i].is_counter)
            printf("%s\"%s\"", printed++ ? ", " : "", values[i].name);
    free(memory);
}

void policies_describe(const struct plan *plan)
{
    for (const struct run *run = plan->policies; run < plan->policies + plan->policy_count; run++) {
        printf("{\"name\": \"%s\", \"is_from_range\": %s, \"skipped\": [", run->name,
               run->is_from_range ? "true" : "false");
        for (size_t i = 0, printed = 0; i < plan->size_count; i++)
            if (!plan_suits(run, plan->sizes[i]))
                printf("%s%u", printed++ ? ", " : "", plan->sizes[i]);
        printf("], \"counters\": [");
        print_counter_names(plan, run);
        puts("]}");
    }
}

void policies_print(void)
{
    const struct policy_type *type;

    for (unsigned index = 0; (type = type_at(index)); index++) {
        printf("%-10s  %s", type->name, type->description);
        for (unsigned i = 0; i < POLICY_MAX_PARAMETERS && type->parameters[i].name; i++)
            printf("  [%s: %s]", type->parameters[i].name, type->parameters[i].description);
        putchar('\n');
    }
}
