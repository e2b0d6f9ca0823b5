/*
 * The list of policies, and the parser of their settings. The kernel runs it, so it uses no libc.
 */
#include "mm/policy/lib/spec.h"

#include <stdarg.h>

/* So that a long mistake cannot crowd the valid choices out of a message. */
#define QUOTE_LIMIT 40

/* What books call the policies. */
static const struct {
    const char *other, *name;
} aliases[] = {
    {"optimal", "opt"},
    {"optimum", "opt"},
    {"min", "opt"},
    {"belady", "opt"},
    {"second-chance", "clock"},
    {"sc", "clock"},
    {"enhanced-second-chance", "nru"},
    {"enhanced-clock", "nru"},
    {"ageing", "aging"},
    {"rand", "random"},
    {"working-set", "ws"},
    {"two-handed-clock", "two-handed"},
    {"page-fault-frequency", "pff"},
};

/* These are in tools/sim, and are not registered. */
static const struct {
    const char *name, *need;
} simulator_only[] = {
    {"opt", "the future"},
    {"ws", "the time of every reference"},
    {"pff", "the time of every reference"},
};

/* The linker defines these around the section that POLICY_REGISTER fills. */
extern const struct policy_type *const __start_policy_types[], *const __stop_policy_types[];

/* A piece of the text being parsed. */
struct word {
    const char *start, *end;
};

/* An error message being written; what does not fit is dropped. */
struct message {
    char *text;
    size_t length;
};

/* From `start` up to either delimiter, or the end of the text. */
static struct word word_until(const char *start, char delimiter, char other_delimiter)
{
    const char *end = start;

    while (*end && *end != delimiter && *end != other_delimiter)
        end++;
    return (struct word){start, end};
}

static struct word whole(const char *text)
{
    return word_until(text, 0, 0);
}

static int compare(struct word word, const char *name)
{
    for (const char *c = word.start; c < word.end; c++, name++)
        if (*c != *name)
            return (unsigned char)*c - (unsigned char)*name;
    return *name ? -1 : 0;
}

static char lower(char c)
{
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

/* Forgives capitals, and what joins the parts of a name: "LRU_WAR" and "lruwar" are "lru-war". */
static bool resembles(struct word word, const char *name)
{
    const char *c = word.start;

    for (; *name; name++) {
        if (*name == '-')
            c += c < word.end && (*c == '-' || *c == '_' || *c == ' ');
        else if (c == word.end || lower(*c++) != lower(*name))
            return false;
    }
    return c == word.end;
}

static bool is_name_of(struct word word, const char *name)
{
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (resembles(word, aliases[i].other) && compare(whole(name), aliases[i].name) == 0)
            return true;
    return resembles(word, name);
}

bool policy_text_names(const char *text, const char *name)
{
    return is_name_of(word_until(text, ':', ':'), name);
}

static void add_text(struct message *message, const char *text)
{
    while (*text && message->length < POLICY_ERROR_SIZE - 1)
        message->text[message->length++] = *text++;
    message->text[message->length] = '\0';
}

static void add_quoted(struct message *message, struct word word)
{
    add_text(message, "'");
    for (const char *c = word.start; c < word.end && c < word.start + QUOTE_LIMIT; c++)
        add_text(message, *c >= ' ' && *c <= '~' ? (char[]){*c, '\0'} : "?");
    add_text(message, word.end - word.start > QUOTE_LIMIT ? "...'" : "'");
}

static void add_number(struct message *message, uint32_t number)
{
    if (number >= 10)
        add_number(message, number / 10);
    add_text(message, (char[]){(char)('0' + number % 10), '\0'});
}

/* As printf, with %s, %u, and %q for a user's word. Returns false, so that a refusal can end in it.
 */
static bool say(struct message *message, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%')
            add_text(message, (char[]){*format, '\0'});
        else if (*++format == 's')
            add_text(message, va_arg(arguments, const char *));
        else if (*format == 'u')
            add_number(message, va_arg(arguments, uint32_t));
        else
            add_quoted(message, va_arg(arguments, struct word));
    }
    va_end(arguments);
    return false;
}

const struct policy_type *policy_type_at(unsigned index)
{
    const struct policy_type *const *types = __start_policy_types;
    size_t count = __stop_policy_types - __start_policy_types;

    /* The section is read-only and in link order, so look for the name that `index` precede. */
    for (size_t i = 0; i < count; i++) {
        unsigned before = 0;

        for (size_t j = 0; j < count; j++) {
            int order = compare(whole(types[j]->name), types[i]->name);

            before += order < 0 || (order == 0 && j < i);
        }
        if (before == index)
            return types[i];
    }
    return NULL;
}

/* A policy of exactly this name comes first, so that a user's own file can take an alias. */
static const struct policy_type *find_type(struct word name)
{
    const struct policy_type *similar = NULL;

    for (const struct policy_type *const *type = __start_policy_types; type != __stop_policy_types;
         type++) {
        if (compare(name, (*type)->name) == 0)
            return *type;
        if (is_name_of(name, (*type)->name))
            similar = *type;
    }
    return similar;
}

const struct policy_type *policy_type_find(const char *name)
{
    return find_type(whole(name));
}

static bool refuse_policy(struct word name, struct message *message)
{
    const struct policy_type *type;

    for (size_t i = 0; i < sizeof simulator_only / sizeof *simulator_only; i++)
        if (is_name_of(name, simulator_only[i].name))
            return say(message, "%s needs %s, so the kernel cannot run it; use sim",
                       simulator_only[i].name, simulator_only[i].need);
    say(message, "unknown policy %q; choose from", name);
    for (unsigned i = 0; (type = policy_type_at(i)); i++)
        say(message, "%s %s", i ? "," : "", type->name);
    return false;
}

static unsigned parameter_count(const struct policy_type *type)
{
    unsigned count = 0;

    while (count < POLICY_MAX_PARAMETERS && type->parameters[count].name)
        count++;
    return count;
}

static bool refuse_parameter(const struct policy_type *type, struct word name,
                             struct message *message)
{
    say(message, "%s has no parameter %q; %s", type->name, name,
        parameter_count(type) ? "choose from" : "it takes none");
    for (unsigned i = 0; i < parameter_count(type); i++)
        say(message, "%s %s", i ? "," : "", type->parameters[i].name);
    return false;
}

static bool parse_value(struct word digits, const struct policy_parameter *parameter,
                        uint32_t *value)
{
    uint64_t number = 0;

    for (const char *c = digits.start; c < digits.end; c++) {
        if (*c < '0' || *c > '9')
            return false;
        number = number * 10 + (*c - '0');
        if (number > parameter->max)
            return false;
    }
    *value = number;
    return digits.start < digits.end && number >= parameter->min;
}

/* A word's position does as well as the word, so that a sweep can go from `min` to `max`. */
static bool parse_choice(struct word word, const struct policy_choice *choices, uint32_t *value)
{
    for (*value = 0; choices && choices[*value].word; ++*value)
        if (resembles(word, choices[*value].word))
            return true;
    return false;
}

static void say_values(struct message *message, const struct policy_parameter *parameter,
                       const struct policy_choice *choices)
{
    if (!choices)
        say(message, "a whole number from %u to %u", parameter->min, parameter->max);
    for (unsigned i = 0; choices && choices[i].word; i++)
        say(message, "%s%s", i == 0 ? "" : choices[i + 1].word ? ", " : " or ", choices[i].word);
}

/* As for policies, the exact name comes first. Returns the number of parameters if none fits. */
static unsigned find_parameter(const struct policy_type *type, struct word name)
{
    unsigned similar = parameter_count(type);

    for (unsigned i = 0; i < parameter_count(type); i++) {
        if (compare(name, type->parameters[i].name) == 0)
            return i;
        if (resembles(name, type->parameters[i].name))
            similar = i;
    }
    return similar;
}

/* Reads one "NAME=VALUE", which ends at a colon or with the text. */
static bool parse_setting(const char *text, struct policy_spec *spec, struct message *message)
{
    const struct policy_type *type = spec->type;
    struct word name = word_until(text, '=', ':');
    struct word digits = word_until(name.end + (*name.end == '='), ':', ':');
    unsigned i = find_parameter(type, name);

    if (i == parameter_count(type))
        return refuse_parameter(type, name, message);

    const struct policy_parameter *parameter = &type->parameters[i];
    if (spec->given[i])
        return say(message, "%s: %s is given twice", type->name, parameter->name);
    spec->given[i] = parse_choice(digits, type->choices[i], &spec->value[i]) ||
                     parse_value(digits, parameter, &spec->value[i]);
    if (spec->given[i])
        return true;
    say(message, "%s: %s must be ", type->name, parameter->name);
    say_values(message, parameter, type->choices[i]);
    return say(message, ", not %q", digits);
}

bool policy_spec_parse(const char *text, struct policy_spec *spec, char error[POLICY_ERROR_SIZE])
{
    struct word name = word_until(text, ':', ':');

    *spec = (struct policy_spec){.type = find_type(name)};
    if (!spec->type)
        return refuse_policy(name, &(struct message){.text = error});
    return policy_spec_parse_as(spec->type, text, spec, error);
}

bool policy_spec_parse_as(const struct policy_type *type, const char *text,
                          struct policy_spec *spec, char error[POLICY_ERROR_SIZE])
{
    struct message message = {.text = error};
    struct word word = word_until(text, ':', ':');

    *spec = (struct policy_spec){.type = type};
    while (*word.end) {
        word = word_until(word.end + 1, ':', ':');
        if (!parse_setting(word.start, spec, &message))
            return false;
    }
    return true;
}

bool policy_spec_check(const struct policy_spec *spec, uint32_t frames,
                       char error[POLICY_ERROR_SIZE])
{
    struct message message = {.text = error};
    const char *reason = spec->type->check ? spec->type->check(spec, frames) : NULL;

    return !reason || say(&message, "%s with %u %s: %s", spec->type->name, frames,
                          frames == 1 ? "frame" : "frames", reason);
}
