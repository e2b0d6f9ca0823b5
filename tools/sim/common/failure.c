/* Error messages, and allocation that cannot fail. */
#include "tools/sim/common/failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void failure_record(struct failure *failure, const char *format, ...)
{
    va_list arguments;

    if (failed(failure))
        return;
    va_start(arguments, format);
    vsnprintf(failure->text, sizeof failure->text, format, arguments);
    va_end(arguments);

    /* A name that the user gave may hold anything, and the message must stay one line. */
    for (char *c = failure->text; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
}

void failure_exit(const struct failure *failure)
{
    fprintf(stderr, "faultline: %s\n", failure->text);
    exit(2);
}

bool close_output(FILE *file, const char *name, struct failure *failure)
{
    bool had_error = ferror(file);

    if (fclose(file) != 0)
        return fail(failure, "cannot write %s: %s", name, strerror(errno));
    return !had_error || fail(failure, "cannot write %s", name);
}

static void *require(void *memory)
{
    if (!memory)
        failure_exit(&(struct failure){"out of memory; try fewer --jobs or a shorter trace"});
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return require(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return require(reallocarray(memory, count ? count : 1, size));
}
