/* Error messages, and the calls of the C library whose failure ends the program. */
#include "tools/sim/common/failure.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

static void record(struct failure *failure, const char *format, va_list arguments)
{
    vsnprintf(failure->text, sizeof failure->text, format, arguments);

    /* A name that the user gave may hold anything, and the message must stay one line. */
    for (char *c = failure->text; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
}

void failure_record(struct failure *failure, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!failed(failure))
        record(failure, format, arguments);
    va_end(arguments);
}

void give_up(const char *format, ...)
{
    struct failure failure;
    va_list arguments;

    va_start(arguments, format);
    record(&failure, format, arguments);
    va_end(arguments);
    fprintf(stderr, "faultline: %s\n", failure.text);
    exit(2);
}

FILE *open_output(const char *path)
{
    FILE *file = fopen(path, "w");

    if (!file)
        give_up("cannot write %s: %s", path, strerror(errno));
    return file;
}

void close_output(FILE *file, const char *name)
{
    bool had_error = ferror(file);

    if (fclose(file) != 0)
        give_up("cannot write %s: %s", name, strerror(errno));
    if (had_error)
        give_up("cannot write %s", name);
}

static void *require(void *memory)
{
    if (!memory)
        give_up("out of memory; try fewer --jobs or a shorter trace");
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
