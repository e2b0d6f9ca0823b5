/* Reads the comments of a recorded or a converted trace. */
#include "tools/sim/text/marks.h"

#include "tools/sim/trace/recording.h"

static bool take_number(struct text *words, uint64_t most, uint64_t *number)
{
    struct text field;

    return text_take_field(words, &field) && text_to_number(field, 10, number) && *number <= most;
}

static bool refuse_mark(struct reader *reader, const char *name)
{
    return reader_fail(reader, "the mark '# %s' is damaged", name);
}

static bool set_page_size(struct reader *reader, uint64_t size)
{
    if (reader->layout.format && reader->marks.page_size && size != reader->marks.page_size)
        return reader_fail(reader, "traces with different sizes of page have been joined");
    if (!reader->layout.format)
        reader->marks.page_size = size;
    return true;
}

/* Joined recordings know only as much as the oldest of them. */
static void set_recording(struct reader *reader, unsigned version)
{
    struct recording *recording = &reader->builder->trace->recording;

    reader->marks.part.is_recording = true;
    if (!recording->version || version < recording->version)
        recording->version = version;
}

/* A converted trace names its notation, so that nothing is guessed. */
static const struct format *notation_in(struct text words)
{
    struct text field;

    text_take_field(&words, &field);
    for (const struct format *format = formats; format <= &formats[FORMAT_NAMES]; format++)
        if (text_is(field, format->name))
            return format;
    return NULL;
}

static bool begin_part(struct reader *reader, struct text words, bool is_recorded)
{
    struct marks *marks = &reader->marks;
    struct text field;
    uint64_t version;

    if (!text_take_field(&words, &field) || !text_to_number(field, 10, &version) || !version ||
        version > TEXT_VERSION)
        return reader_fail(
            reader, "a %s trace of version '%s', but this Faultline reads up to version %d",
            is_recorded ? "recorded" : "converted", text_excerpt(field).text, TEXT_VERSION);
    if (!marks_check_end(reader))
        return false;

    memset(&marks->part, 0, sizeof marks->part);
    marks->part.line = version > 1 ? reader->line_number : 0;
    marks->part.entries_before = builder_length(reader->builder);
    if (!reader->layout.format)
        marks->notation = is_recorded ? &formats[FORMAT_ADDRESS_RW] : notation_in(words);
    if (is_recorded)
        set_recording(reader, version);
    return !is_recorded || set_page_size(reader, RECORDING_PAGE_SIZE);
}

/* Only the entry with which a page first came says where it is from. */
static bool read_origin(struct reader *reader, struct text words)
{
    struct builder *builder = reader->builder;
    enum source source = 0;
    struct text field;
    uint64_t space;

    text_take_field(&words, &field);
    while (source < SOURCE_SWAP && !text_is(field, source_names[source]))
        source++;
    if (source == SOURCE_SWAP || !take_number(&words, UINT32_MAX, &space))
        return false;
    if (builder->newest_at + 1 == builder_length(builder))
        recording_set_origin(&builder->trace->recording, builder->trace->pages - 1,
                             (struct origin){source, space});
    return true;
}

static bool read_references(struct reader *reader, struct text words)
{
    uint64_t count, space;

    reader->marks.part.has_references = true;
    return take_number(&words, UINT64_MAX, &count) && take_number(&words, UINT32_MAX, &space) &&
           recording_add_references(&reader->builder->trace->recording, space, count);
}

/* People add rows to a converted trace, and take some out. A recording's counts forbid that. */
static bool end_part(struct reader *reader, struct text words)
{
    struct marks *marks = &reader->marks;
    uint32_t entries = builder_length(reader->builder) - marks->part.entries_before;
    uint64_t said = 0;

    if (marks->part.is_recording && (!take_number(&words, UINT64_MAX, &said) || said != entries))
        return reader_fail(reader,
                           "the recording has %u entries, but its end says %" PRIu64
                           ": it was cut or changed. To read what is there, give --skip-lines 1",
                           entries, said);
    if (!text_is_empty(words)) /* someone's remark, such as "end of the loop" */
        return true;
    marks->counted += marks->part.has_references ? entries : 0;
    marks->part.line = 0;
    return true;
}

bool marks_read(struct reader *reader, struct text comment)
{
    struct text name;
    uint64_t number;

    if (!text_take_field(&comment, &name))
        return true;
    if (text_is(name, RECORDED_MARK) || text_is(name, CONVERTED_MARK))
        return begin_part(reader, comment, text_is(name, RECORDED_MARK));
    if (!reader->marks.part.line)
        return true;
    if (text_is(name, "end"))
        return end_part(reader, comment);
    if (text_is(name, "page-size") && take_number(&comment, UINT32_MAX, &number))
        return set_page_size(reader, number);
    if (text_is(name, "recording") && take_number(&comment, RECORDING_VERSION, &number) && number)
        set_recording(reader, number);
    else if (text_is(name, "references") && reader->marks.part.is_recording)
        return read_references(reader, comment) || refuse_mark(reader, "references");
    else if (text_is(name, "from"))
        return read_origin(reader, comment) || !reader->marks.part.is_recording ||
               refuse_mark(reader, "from");
    return true;
}

bool marks_check_end(struct reader *reader)
{
    return !reader->marks.part.line ||
           reader_fail(reader,
                       "the trace that starts at line %" PRIu64 " has no '# end': it was cut "
                       "short. To read the part that is there, give --skip-lines 1",
                       reader->marks.part.line);
}

void marks_finish(struct reader *reader)
{
    struct builder *builder = reader->builder;
    struct recording *recording = &builder->trace->recording;

    if (!recording->version && recording_starts_with(builder->trace, builder->pages[0].number))
        recording->version = 1;
    if (reader->marks.counted != builder_length(builder) ||
        recording->references < builder_length(builder))
        recording->references = 0;
}
