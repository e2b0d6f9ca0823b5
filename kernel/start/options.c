/* A reader for each kind of value, and the table of the core's options. */
#include "kernel/start/options.h"

#include "base/string.h"
#include "mm/policy/lib/spec.h"

static struct settings core;
struct settings *const settings = &core;

bool option_read_number(const struct option *option, char *value, struct text *error)
{
    uint32_t *number = option->field;

    if (text_to_number(value, number) && *number >= option->min && *number <= option->max)
        return true;
    text_add(error, "bad %s '%.40s'; give a whole number from %u to %u", option->name, value,
             option->min, option->max);
    return false;
}

bool option_read_choice(const struct option *option, char *value, struct text *error)
{
    for (uint32_t i = 0; option->choices[i]; i++) {
        if (string_equal(value, option->choices[i])) {
            *(uint32_t *)option->field = i;
            return true;
        }
    }
    text_add(error, "unknown %s '%.40s'; choose from", option->name, value);
    for (uint32_t i = 0; option->choices[i]; i++)
        text_add(error, "%s %s", i ? "," : "", option->choices[i]);
    return false;
}

bool option_read_text(const struct option *option, char *value, struct text *error)
{
    if (strlen(value) >= option->max) {
        text_add(error, "%s is too long; at most %u bytes fit", option->name, option->max - 1);
        return false;
    }
    memcpy(option->field, value, strlen(value) + 1);
    return true;
}

static bool read_policy(const struct option *option, char *value, struct text *error)
{
    char problem[POLICY_ERROR_SIZE];

    if (!policy_spec_parse(value, &core.paging.policy, problem)) {
        text_add(error, "%s", problem);
        return false;
    }
    return option_read_text(option, value, error);
}

const char *const option_switches[] = {"off", "on", NULL};
static const char *const samplers[] = {"fast", "full", NULL};
static const char *const crashes[] = {"never", "assert", "pointer", "stack", "leak", NULL};

static const struct option options[] = {
    {"policy", read_policy, core.paging.policy_text, .max = POLICY_TEXT_SIZE},
    {"frames", NUMBER(core.paging.frames, 1, MAX_OPTION_PAGES)},
    {"swap", NUMBER(core.swap_pages, 0, MAX_OPTION_PAGES), .is_boot_only = true},
    {"quantum", NUMBER(core.quantum, 10, 10000000)},
    {"copies", NUMBER(core.copies, 1, MAX_COPIES), .is_boot_only = true},
    {"stack", NUMBER(core.stack_kib, 16, 1 << 20)},
    {"sampler", CHOICE(core.sampler, samplers)},
    {"fail-alloc", NUMBER(core.failing_allocation, 0, UINT32_MAX)},
    {"halt", SWITCH(core.halts), .is_boot_only = true},
    {"selftest", SWITCH(core.runs_self_tests), .is_boot_only = true},
    {"test", TEXT(core.only_test), .is_boot_only = true},
    {"crash", CHOICE(core.crash, crashes), .is_boot_only = true},
    {0},
};

void options_set_defaults(void)
{
    core = (struct settings){
        .paging = {.policy.type = policy_type_find("lru-war"),
                   .policy_text = "lru-war",
                   .frames = 1024},
        .swap_pages = SWAP_AUTOMATIC,
        .quantum = 1000,
        .copies = 1,
        .stack_kib = 8192,
    };
}

static const struct option *find_option(const char *name, bool is_boot,
                                        const struct option_set *sets, struct text *error)
{
    char buffer[400];
    struct text choices = text_in(buffer, sizeof(buffer));

    for (const struct option_set *set = sets; set; set = set->next) {
        for (const struct option *option = set->options; option->name; option++) {
            if (option->is_boot_only && !is_boot)
                continue;
            if (string_equal(name, option->name))
                return option;
            text_add(&choices, "%s%s", choices.length ? ", " : "", option->name);
        }
    }
    text_add(error, "unknown option '%.40s'; choose from %s%s", name, buffer,
             is_boot ? "; a program comes after --" : "");
    return NULL;
}

static bool read_word(char *word, bool is_boot, const struct option_set *sets, struct text *error)
{
    char *value = strchr(word, '=');

    if (value)
        *value++ = '\0';

    const struct option *option = find_option(word, is_boot, sets, error);
    if (!option)
        return false;
    if (!value && !option->if_bare) {
        text_add(error, "%s needs a value, as in %s=VALUE", word, word);
        return false;
    }
    return option->read(option, value ? value : (char *)option->if_bare, error);
}

char **options_parse(char **words, bool is_boot, const struct option_set *layers,
                     struct text *error)
{
    const struct option_set all = {options, layers};

    for (; *words; words++) {
        if (string_equal(*words, "--"))
            return words + 1;
        if (!read_word(*words, is_boot, &all, error))
            return NULL;
    }
    return words;
}

bool options_check(uint32_t min_frames, struct text *error)
{
    char problem[POLICY_ERROR_SIZE];

    if (core.paging.frames < min_frames)
        text_add(error, "frames=%u is too few; give %u or more", core.paging.frames, min_frames);
    else if (!policy_spec_check(&core.paging.policy, core.paging.frames, problem))
        text_add(error, "%s", problem);
    else if (core.copies > 1 && (core.runs_self_tests || core.crash))
        text_add(error, "copies are of a program; selftest and crash run none");
    else
        return true;
    return false;
}
