/* Turns "script a b" into "interpreter [option] script a b", as execve(2) describes. */
#include "kernel/linux/proc/script.h"

#include "base/abi/errno.h"
#include "base/string.h"

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static char *after_blanks(char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

/* Ends the first line, less any blanks at its end. Returns whether all of it was there. */
static bool end_line(char line[SCRIPT_LINE_SIZE])
{
    char *end = line;

    while (end < line + SCRIPT_LINE_SIZE - 1 && *end && *end != '\n')
        end++;

    bool is_whole = !*end || *end == '\n' || is_blank(*end);
    while (is_blank(end[-1]))
        end--;
    *end = '\0';
    return is_whole;
}

/* Returns false if it does not fit. */
static bool put_first(struct arguments *arguments, const char *word)
{
    uint32_t size = strlen(word) + 1;

    if (size > ARGUMENTS_LIMIT - arguments->size)
        return false;
    memmove(arguments->strings + size, arguments->strings, arguments->size);
    memcpy(arguments->strings, word, size);
    arguments->size += size;
    arguments->argument_count++;
    return true;
}

static void drop_first(struct arguments *arguments)
{
    uint32_t size = strlen(arguments->strings) + 1;

    arguments->size -= size;
    arguments->argument_count--;
    memmove(arguments->strings, arguments->strings + size, arguments->size);
}

int script_change_arguments(char line[SCRIPT_LINE_SIZE], const char *path,
                            struct arguments *arguments)
{
    bool is_whole = end_line(line);
    char *interpreter = after_blanks(line + 2), *option = interpreter;

    while (*option && !is_blank(*option))
        option++;
    if (option == interpreter || (!*option && !is_whole))
        return -ENOEXEC;
    if (*option)
        *option++ = '\0';
    option = after_blanks(option); /* the rest of the line is one word, blanks and all */

    if (path) {
        drop_first(arguments);
        if (!put_first(arguments, path))
            return -E2BIG;
    }
    if (*option && !put_first(arguments, option))
        return -E2BIG;
    return put_first(arguments, interpreter) ? 0 : -E2BIG;
}
