/* A module's parameters are written as a policy's are, so the policies' reader takes them. */
#include "mm/ahead/lib/spec.h"

#include "mm/policy/lib/spec.h"

#define LONGEST_QUOTE 40

/* The linker defines these two for a section whose name is a C identifier. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
extern const struct ahead_type *const __start_ahead_types[], *const __stop_ahead_types[];

const struct ahead_type *ahead_type_at(unsigned index)
{
    return index < (size_t)(__stop_ahead_types - __start_ahead_types) ? __start_ahead_types[index]
                                                                      : NULL;
}

static bool starts_with_name(const char *text, const char *name)
{
    while (*name && *text == *name)
        text++, name++;
    return !*name && (!*text || *text == ':');
}

/* Adds at most `most` characters, and none that could upset a terminal. */
static void say(char error[POLICY_ERROR_SIZE], const char *text, unsigned most)
{
    char *end = error;

    while (*end)
        end++;
    for (; *text && most && end < error + POLICY_ERROR_SIZE - 1; text++, most--)
        *end++ = (char)(*text >= ' ' && *text <= '~' ? *text : '?');
    *end = '\0';
}

static bool refuse(const char *text, char error[POLICY_ERROR_SIZE])
{
    *error = '\0';
    say(error, "unknown read-ahead '", POLICY_ERROR_SIZE);
    say(error, text, LONGEST_QUOTE);
    say(error, "'; choose from none", POLICY_ERROR_SIZE);
    for (unsigned i = 0; ahead_type_at(i); i++) {
        say(error, ", ", POLICY_ERROR_SIZE);
        say(error, ahead_type_at(i)->name, POLICY_ERROR_SIZE);
    }
    return false;
}

bool ahead_spec_parse(const char *text, struct ahead_spec *spec, char error[POLICY_ERROR_SIZE])
{
    const struct ahead_type *type;
    unsigned index = 0;

    while ((type = ahead_type_at(index)) && !starts_with_name(text, type->name))
        index++;
    if (!type && !starts_with_name(text, "none"))
        return refuse(text, error);

    struct policy_type as_policy = {.name = type ? type->name : "none"};
    for (unsigned i = 0; type && i < POLICY_MAX_PARAMETERS; i++)
        as_policy.parameters[i] = type->parameters[i];

    bool is_valid = policy_spec_parse_as(&as_policy, text, &spec->parameters, error);
    spec->type = type;
    spec->parameters.type = NULL;
    return is_valid;
}
