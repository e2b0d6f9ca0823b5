/* Seeded fuzzing of the trace reader. FUZZ_SEED and FUZZ_ROUNDS give another or a longer run. */
#include <bzlib.h>
#include <inttypes.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "tests/unit/fuzz.h"
#undef fail /* the simulator has one of its own */
#include "tools/sim/cli/load.h"
#include "tools/sim/cli/parse.h"
#include "tools/sim/text/syntax/spelling.h"
#include "tools/sim/trace/fltrace.h"
#include "tools/sim/trace/packed.h"

#define MAX_REFERENCES 40
#define MAX_BYTES      16384
#define ROUNDS         fuzz_setting("FUZZ_ROUNDS", 400)

struct bytes {
    char data[MAX_BYTES];
    size_t length;
};

static const struct style {
    enum format_id id;
    const char *columns;
    const char *reads, *writes; /* the letters for kinds */
} styles[] = {
    {FORMAT_DECIMAL, "ak", "r", "w"},   {FORMAT_HEX, "ak", "r", "w"},
    {FORMAT_ADDRESS, "ak", "r", "w"},   {FORMAT_ADDRESS_RW, "akn", "r", "w"},
    {FORMAT_RW_FIRST, "kan", "r", "w"}, {FORMAT_PIN, "nkan", "r", "w"},
    {FORMAT_LACKEY, "kan", "il", "sm"}, {FORMAT_UCSD, "kan", "l", "s"},
    {FORMAT_DINERO, "kan", "02", "1"},  {FORMAT_RW_DECIMAL, "ka", "r", "w"},
};

/* A trace, and the references that it was written from. */
struct sample {
    struct bytes file;
    const struct style *style;
    const struct format *format;
    struct access accesses[MAX_REFERENCES];
    unsigned length;
    unsigned lines;
};

static void add(struct bytes *bytes, const char *text)
{
    assert_true(bytes->length + strlen(text) <= MAX_BYTES);
    memcpy(bytes->data + bytes->length, text, strlen(text));
    bytes->length += strlen(text);
}

static void add_field(struct sample *sample, char role, struct access access)
{
    static const char *const hex_spellings[] = {"%" PRIx64, "%08" PRIX64, "0x%" PRIx64};
    static const char *const separators[] = {" ", "\t", ",", "; ", "   ", "\u00a0"};
    const char *kinds = access.is_write ? sample->style->writes : sample->style->reads;
    char field[32] = "4";

    if (role == 'k')
        field[0] = kinds[below(strlen(kinds))];
    if (role == 'k' && field[0] >= 'a' && below(2))
        field[0] += 'A' - 'a';
    if (role == 'a')
        snprintf(field, sizeof field,
                 sample->format->base == 10 ? "%" PRIu64 : ONE_OF(hex_spellings), access.number);
    add(&sample->file, field);
    add(&sample->file, ONE_OF(separators));
}

static void end_line(struct sample *sample)
{
    static const char *const ends[] = {"\n", "\r\n", " \r", "# 12 W\n"};

    add(&sample->file, " "); /* or an LF could join the CR before it */
    add(&sample->file, ONE_OF(ends));
    sample->lines++;
}

static void add_references(struct sample *sample, unsigned count)
{
    while (count--) {
        uint64_t bits = (uint64_t)jrand48(dice) << 32 ^ jrand48(dice);
        struct access access = {bits >> below(64), .is_write = below(2)};

        for (const char *role = sample->style->columns; *role; role++)
            add_field(sample, *role, access);
        sample->accesses[sample->length++] = access;
        do
            end_line(sample);
        while (!below(5));
    }
}

static void start_sample(struct sample *sample)
{
    *sample = (struct sample){.style = &ONE_OF(styles)};
    sample->format = &formats[sample->style->id];
    if (!below(4))
        add(&sample->file, "\ufeff");
    add_references(sample, 1 + below(MAX_REFERENCES / 2));
}

static void widen_to_utf16(struct bytes *bytes)
{
    struct bytes wide = {"\xff\xfe", 2};

    for (const unsigned char *c = (void *)bytes->data; (char *)c < bytes->data + bytes->length;) {
        unsigned more = *c >= 0xe0 ? 2 : *c >= 0xc0, code = *c++ & (more ? 0x3f >> more : 0x7f);

        while (more--)
            code = code << 6 | (*c++ & 0x3f);
        wide.data[wide.length++] = code;
        wide.data[wide.length++] = code >> 8;
    }
    *bytes = wide;
}

static void gzip(const struct bytes *in, struct bytes *out)
{
    z_stream z = {.next_in = (void *)in->data,
                  .avail_in = in->length,
                  .next_out = (void *)out->data,
                  .avail_out = MAX_BYTES};

    assert_int_equal(deflateInit2(&z, 1, Z_DEFLATED, 9 + 16, 1, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
    out->length = z.total_out;
    deflateEnd(&z);
}

/* Sometimes in UTF-16, and sometimes compressed. */
static void save(struct bytes *bytes)
{
    struct bytes out = {0};
    unsigned room = MAX_BYTES;

    if (!below(4))
        widen_to_utf16(bytes);
    switch (below(12)) {
    case 0:
        gzip(bytes, &out);
        break;
    case 1:
        assert_int_equal(
            BZ2_bzBuffToBuffCompress(out.data, &room, bytes->data, bytes->length, 1, 0, 0), BZ_OK);
        out.length = room;
        break;
    case 2:
        assert_int_equal(lzma_easy_buffer_encode(0, LZMA_CHECK_CRC32, NULL, (void *)bytes->data,
                                                 bytes->length, (void *)out.data, &out.length,
                                                 room),
                         LZMA_OK);
        break;
    case 3:
        out.length = ZSTD_compress(out.data, room, bytes->data, bytes->length, 1);
        assert_false(ZSTD_isError(out.length));
        break;
    default:
        return;
    }
    *bytes = out;
}

static bool read_bytes(struct bytes *bytes, struct trace_options options, struct trace *trace,
                       struct failure *failure)
{
    FILE *file = fmemopen(bytes->data, bytes->length, "rb");
    struct builder builder = {.trace = trace};

    assert_non_null(file);
    *trace = (struct trace){0};
    *failure = (struct failure){0};
    bool is_read = load_file(&builder, file, "", &options, failure);
    (is_read ? builder_finish : builder_abandon)(&builder);
    fclose(file);
    assert_int_equal(is_read, !failed(failure));
    return is_read;
}

TEST(any_spelling_is_read_back)
{
    for (long round = 0; round < ROUNDS; round++) {
        struct sample sample;
        struct trace trace;
        struct failure failure;

        start_sample(&sample);
        save(&sample.file);
        read_bytes(&sample.file, (struct trace_options){.format = sample.format}, &trace, &failure);
        assert_string_equal(failure.text, "");
        assert_int_equal(trace.length, sample.length);
        for (unsigned i = 0; i < sample.length; i++) {
            assert_int_equal(trace.own_numbers[reference_page(trace.references[i])],
                             sample.accesses[i].number >> (sample.format->is_addresses ? 12 : 0));
            assert_int_equal(reference_is_write(trace.references[i]), sample.accesses[i].is_write);
        }
        trace_free(&trace);
    }
}

TEST(a_bad_line_is_never_passed_over)
{
    static const char *const junk[] = {"oops", "-2",   "0x",   "1.5",
                                       "12 Q", "#N/A", "\x7f", "123456789012345678901234567890"};

    for (long round = 0; round < ROUNDS; round++) {
        struct sample sample;
        struct trace trace;
        struct failure failure;
        char place[32];

        start_sample(&sample);
        add(&sample.file, ONE_OF(junk));
        end_line(&sample);
        snprintf(place, sizeof place, "line %u: ", sample.lines);
        add_references(&sample, below(MAX_REFERENCES / 2));
        save(&sample.file);

        assert_false(read_bytes(&sample.file, (struct trace_options){0}, &trace, &failure));
        assert_false(read_bytes(&sample.file, (struct trace_options){.format = sample.format},
                                &trace, &failure));
        assert_memory_equal(failure.text, place, strlen(place));
    }
}

static void mutate(struct bytes *bytes)
{
    static const char *const words[] = {
        PACKED_MAGIC,
        "\x1f\x8b",
        "BZh9",
        "\xff\xfe",
        "\xef\xbb",
        "\r",
        "0x",
        "page,addr\n",
        "==",
        "/",
        ":",
        ",000",
        "# faultline-trace ",
        "# faultline-pages 1 names\n",
        "\"",
        "(",
        ")",
        "-",
        "\u2192",
        "*",
        "**",
        " tick ",
        " -1",
        "w",
        "\t",
        ",,",
        "==1==\n",
    };
    size_t at = below(4) ? below(bytes->length) : 0;
    const char *word = ONE_OF(words);

    switch (below(4)) {
    case 0:
        bytes->data[at] = below(3) ? below(256) : 0;
        break;
    case 1:
        bytes->data[at] ^= 1 << below(8);
        break;
    case 2:
        bytes->length = at + 1;
        break;
    default:
        memmove(bytes->data + at + strlen(word), bytes->data + at, bytes->length - at);
        memcpy(bytes->data + at, word, strlen(word));
        bytes->length += strlen(word);
    }
}

static void assert_is_sound(const struct trace *trace)
{
    assert_in_range(trace->pages, 1, trace->length);
    assert_in_range(trace->span, trace->pages, 2 * trace->pages - 1);
    for (uint32_t i = 0; i < trace->length; i++) {
        uint32_t page = reference_page(trace->references[i]);

        assert_in_range(page, 0, trace->span - 1);
        assert_in_range(trace->process_of[page], 0, trace->process_count - 1);

        const struct trace_process *process = &trace->processes[trace->process_of[page]];
        assert_in_range(page, process->first_page, process->end_page - 1);
        assert_true(trace_page_name(trace, page).text[0]);
    }
    for (uint32_t i = 0; i < trace->tick_count; i++)
        assert_in_range(trace->ticks[i], i ? trace->ticks[i - 1] : 0, trace->length);
}

static struct bytes *written;

static void write_to_sample(const void *data, size_t count)
{
    memcpy(written->data + written->length, data, count);
    written->length += count;
}

static void make_binary(struct bytes *bytes)
{
    struct trace trace = {.base = 10};
    struct builder builder = {.trace = &trace};
    struct fltrace_writer writer = {.write = write_to_sample};

    for (size_t count = 1 + below(20); count > 0; count--) {
        builder_set_process(&builder, text_of(below(2) ? "P1" : "P2"));
        builder_add(&builder, names_add(&trace.page_names, text_of(below(2) ? "A" : "B")),
                    below(2));
        if (!below(4))
            builder_add_tick(&builder);
    }
    written = bytes;
    fltrace_write(&writer, &builder);
    builder.drained = trace.length;
    fltrace_write_end(&writer, &builder);
    builder_abandon(&builder);
}

/* Makes each block's checksum right again, so that damage reaches the code behind that check. */
static void mend_checksums(struct bytes *bytes)
{
    for (size_t start = strlen(FLTRACE_MAGIC) + 8; start + 16 <= bytes->length;) {
        uint64_t sum = 0, sum_of_sums = 0;
        uint32_t count, word;

        memcpy(&count, bytes->data + start + 4, sizeof count);
        if (count > (bytes->length - start - 16) / 4)
            return;
        for (count += 2; count > 0; count--, start += sizeof word) {
            memcpy(&word, bytes->data + start, sizeof word);
            sum_of_sums += sum += word;
        }
        memcpy(bytes->data + start, &sum_of_sums, sizeof sum_of_sums);
        start += sizeof sum_of_sums;
    }
}

/* A tool's trace, a typed one or a binary one. */
static void make_any(struct sample *sample)
{
    static const char *const typed[][2] = {
        {"Reference string: ", "7, 0w, W1 and 2* -> 3(W) tick "},
        {"", "A-B-P3 \u2192 Cw\n"},
        {"", "(1,0) (P2,1,W) <1, 3>* "},
        {"pid,\"Page No\",op,size\n", "bash,\"1,040\",W,8\n2,7,,4\ntick\n"},
        {"| time | address |\n|--|--|\n", "| 1 | **0x4005d3** |\n"},
        {"# block count\n", "900 4\n17 1\n"},
        {"", "11 1040 R 8\n12 0x7f W 4\n"},
        {"==7== Lackey\n", "I  0401ab70,3\nhello S 0401bfff,8\nSB 0401ab70\n"},
        {"", "7012030423"},
    };
    size_t choice = below(2 * ARRAY_LENGTH(typed));

    *sample = (struct sample){0};
    if (choice < ARRAY_LENGTH(typed)) {
        add(&sample->file, typed[choice][0]);
        for (size_t count = 1 + below(9); count > 0; count--)
            add(&sample->file, typed[choice][1]);
    } else if (below(2)) {
        make_binary(&sample->file);
        return;
    } else {
        start_sample(sample);
    }
    if (!below(4))
        save(&sample->file);
}

static struct trace_options any_options(void)
{
    static const char *const bases[] = {"10", "16"}, *const page_sizes[] = {"100", "4K"};
    static const char *const columns[] = {"page", "process,address", "-,page,kind,-"};
    struct trace_options options = {.format = below(4) ? NULL : &ONE_OF(formats)};

    options.base = parse_base(below(7) ? NULL : ONE_OF(bases));
    options.page_size = parse_page_size(below(7) ? NULL : ONE_OF(page_sizes));
    parse_columns(below(5) ? NULL : ONE_OF(columns), false, options.columns);
    return options;
}

TEST(damage_gives_a_sound_trace_or_one_line)
{
    long read_count = 0;

    for (long round = 0; round < 4 * ROUNDS; round++) {
        struct sample sample;
        struct trace trace;
        struct failure failure;

        make_any(&sample);
        for (size_t count = 1 + below(4); count > 0; count--)
            mutate(&sample.file);
        if (!memcmp(sample.file.data, FLTRACE_MAGIC, strlen(FLTRACE_MAGIC)))
            mend_checksums(&sample.file);
        if (read_bytes(&sample.file, any_options(), &trace, &failure)) {
            assert_is_sound(&trace);
            trace_free(&trace);
            read_count++;
        } else {
            assert_null(strpbrk(failure.text, "\r\n\x1b"));
        }
    }
    assert_in_range(read_count, ROUNDS / 50, 3 * ROUNDS); /* both outcomes were tried */
}
