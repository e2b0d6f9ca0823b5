/* Turns UTF-16 and UTF-32, as Windows saves text, into UTF-8. */
#include "tools/sim/text/decode.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

/* Longer marks first: that of UTF-32LE begins with that of UTF-16LE. */
static const struct encoding {
    const char *name;
    const char *mark;  /* the byte-order mark */
    const char *zeros; /* without one: which of the first four bytes are 0, if they are ASCII */
    size_t width;
} encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", "x000", 4},
    {"UTF-32BE", "\0\0\xfe\xff", "000x", 4},
    {"UTF-16LE", "\xff\xfe", "x0x0", 2},
    {"UTF-16BE", "\xfe\xff", "0x0x", 2},
};

static bool is_in(struct stream *source, const struct encoding *encoding)
{
    if (stream_starts_with(source, encoding->mark, encoding->width))
        return true;
    if (stream_peek(source, 4) < 4)
        return false;
    for (int i = 0; i < 4; i++)
        if ((stream_bytes(source)[i] == '\0') != (encoding->zeros[i] == '0'))
            return false;
    return true;
}

static size_t decode(struct stream *stream, char *bytes, size_t room)
{
    size_t waiting = stream_peek(stream->source, 4); /* the longest character */
    size_t in_left = waiting, out_left = room;
    char *in = stream_bytes(stream->source);

    iconv(stream->state, &in, &in_left, &bytes, &out_left);
    stream_skip(stream->source, waiting - in_left);
    if (waiting && in_left == waiting)
        failure_record(stream->failure,
                       "it starts as UTF-16 or UTF-32 text, but is cut short or damaged");
    return room - out_left;
}

static void release(struct stream *stream)
{
    iconv_close(stream->state);
}

struct stream *stream_decode(struct stream *source)
{
    for (size_t i = 0; i < ARRAY_LENGTH(encodings); i++) {
        if (!is_in(source, &encodings[i]))
            continue;

        iconv_t converter = iconv_open("UTF-8", encodings[i].name);
        if (converter == (iconv_t)-1) {
            failure_record(source->failure, "cannot convert %s: %s", encodings[i].name,
                           strerror(errno));
            break;
        }
        return stream_on(source, decode, release, converter);
    }
    return source;
}
