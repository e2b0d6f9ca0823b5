/* The trace's lines, gathered so that few calls of write() are needed. */
#include "tools/recorder/trace.h"

#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#define LONGEST_LINE 64

uint64_t trace_references;

static int output;
static char buffer[1 << 16];
static size_t buffered;
static uint64_t entries;
static uint32_t running;

void trace_start(int descriptor)
{
    output = descriptor;
}

void trace_write_all(int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, (const char *)bytes + done, size - done);

        if (written < 0 && errno != EINTR) {
            warn("cannot write the trace");
            _exit(2); /* exit() would come back here, for the last lines */
        }
        done += MAX(written, 0);
    }
}

static void flush(void)
{
    trace_write_all(output, buffer, buffered);
    buffered = 0;
}

static void make_room(void)
{
    if (buffered > sizeof(buffer) - LONGEST_LINE)
        flush();
}

/* As printf's "%0*x" would, in a fraction of its time. */
static void add_hex(uint32_t number, unsigned digits)
{
    while (digits < 8 && number >> 4 * digits)
        digits++;
    while (digits--)
        buffer[buffered++] = "0123456789abcdef"[number >> 4 * digits & 15];
}

void trace_write(struct page_key key, bool is_write)
{
    make_room();
    add_hex(key.space, 1);
    add_hex(key.number, 5);
    add_hex(0, 3);
    buffer[buffered++] = ' ';
    buffer[buffered++] = is_write ? 'W' : 'R';
    buffer[buffered++] = '\n';
    entries++;
}

void trace_remark(const char *format, ...)
{
    va_list arguments;

    make_room();
    va_start(arguments, format);
    buffered += vsnprintf(buffer + buffered, LONGEST_LINE, format, arguments);
    va_end(arguments);
}

void trace_switch_to(uint32_t space)
{
    if (space != running && trace_references) {
        trace_remark("# references %" PRIu64 " %u\n", trace_references, running);
        trace_references = 0;
    }
    running = space;
}

void trace_finish(void)
{
    trace_switch_to(0); /* no space has that id */
    trace_remark("# end %" PRIu64 "\n", entries);
    flush();
}
