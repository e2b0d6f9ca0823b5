/* Reads key=value words into settings. It changes nothing else, and is fuzzed on the host. */
#pragma once

#include "base/text.h"
#include "mm/settings.h"

#define TEST_NAME_SIZE   1024
#define MAX_COPIES       64
#define MAX_OPTION_PAGES (1u << 20)

enum sampler_kind {
    SAMPLER_FAST,
    SAMPLER_FULL,
};

/* Ways to make the kernel panic on purpose, to see that it does so properly. */
enum crash {
    CRASH_NEVER,
    CRASH_ASSERT,
    CRASH_POINTER,
    CRASH_STACK,
    CRASH_LEAK,
};

/*
 * The core's. docs/reference.md describes each. They are all words, so that one table can set them.
 */
struct settings {
    struct paging_settings paging;
    uint32_t quantum, stack_kib;
    enum sampler_kind sampler;
    uint32_t failing_allocation; /* an action, which is forgotten once it is done */

    /* Fixed at boot. */
    uint32_t swap_pages, copies, halts, runs_self_tests;
    enum crash crash;
    char only_test[TEST_NAME_SIZE];
};

struct option {
    const char *name;
    bool (*read)(const struct option *option, char *value, struct text *error);
    void *field;
    uint32_t min, max;
    const char *const *choices;
    const char *if_bare; /* the value of the name alone; NULL if it needs one */
    bool is_boot_only;
};

/* A layer's table, which ends with an option that has no name; and the next layer's, or NULL. */
struct option_set {
    const struct option *options;
    const struct option_set *next;
};

extern struct settings *const settings;

/* Readers for the usual kinds of value. `max` is the size of a text's field. */
bool option_read_number(const struct option *option, char *value, struct text *error);
bool option_read_choice(const struct option *option, char *value, struct text *error);
bool option_read_text(const struct option *option, char *value, struct text *error);
extern const char *const option_switches[];

#define NUMBER(field, from, to) option_read_number, &(field), .min = (from), .max = (to)
#define CHOICE(field, list)     option_read_choice, &(field), .choices = (list)
#define SWITCH(field)           CHOICE(field, option_switches), .if_bare = "on"
#define TEXT(field)             option_read_text, (field), .max = sizeof(field)

void options_set_defaults(void);

/*
 * Applies words up to "--" or the NULL that ends them. Returns the words after "--", which may be
 * none; or NULL, with one line in `error` that names the cause and the valid choices.
 */
char **options_parse(char **words, bool is_boot, const struct option_set *layers,
                     struct text *error);

/* Whether the core's settings go together. */
bool options_check(uint32_t min_frames, struct text *error);
