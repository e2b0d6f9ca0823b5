/* Reads --read-ahead, and multiplies the policies by its modules. */
#include "tools/sim/cli/modules.h"

#include "tools/sim/engine/opt.h"

static void add_module(struct plan *plan, const char *text)
{
    char error[POLICY_ERROR_SIZE];
    struct run module = {0};

    if (!ahead_spec_parse(text, &module.ahead, error))
        give_up("%s", error);
    for (size_t i = 0; i < plan->module_count; i++)
        if (!strcmp(plan->modules[i].ahead_name, text))
            return;
    module.ahead_name = memcpy(allocate(strlen(text) + 1, 1), text, strlen(text));
    plan->modules = reallocate(plan->modules, plan->module_count + 1, sizeof module);
    plan->modules[plan->module_count++] = module;
}

void modules_add(struct plan *plan, const char *item)
{
    bool is_all = !strcmp(item, "all");

    add_module(plan, is_all ? "none" : item);
    for (unsigned i = 0; is_all && ahead_type_at(i); i++)
        add_module(plan, ahead_type_at(i)->name);
}

/* opt is there as a bound on the pages that any policy must bring in, so it reads nothing ahead. */
void modules_combine(struct plan *plan)
{
    if (!plan->module_count)
        return;

    struct run *runs = allocate(plan->policy_count * plan->module_count, sizeof *runs);
    size_t count = 0;
    for (size_t i = 0; i < plan->policy_count; i++) {
        bool is_opt = plan->policies[i].spec.type == &opt_type;

        for (size_t j = 0; j < (is_opt ? 1 : plan->module_count); j++, count++) {
            runs[count] = plan->policies[i];
            runs[count].ahead_name = is_opt ? "none" : plan->modules[j].ahead_name;
            if (!is_opt)
                runs[count].ahead = plan->modules[j].ahead;
        }
    }
    free(plan->policies);
    plan->policies = runs;
    plan->policy_count = count;
}

void modules_print(void)
{
    const struct ahead_type *type;

    for (unsigned i = 0; (type = ahead_type_at(i)); i++) {
        printf("%-12s%s", type->name, type->description);
        for (unsigned j = 0; j < POLICY_MAX_PARAMETERS && type->parameters[j].name; j++)
            printf(" [%s: %s]", type->parameters[j].name, type->parameters[j].description);
        putchar('\n');
    }
}
