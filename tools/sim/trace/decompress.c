/* Reads gzip, bzip2, xz and zstd through their libraries, and notices a file cut short. */
#include "tools/sim/trace/decompress.h"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#define XZ_MEMORY_LIMIT ((uint64_t)256 << 20) /* xz -9 needs 65 MiB */

union library {
    z_stream gzip;
    bz_stream bzip2;
    lzma_stream xz;
    ZSTD_DCtx *zstd;
};

/* The buffers of one call. A step lowers the counts by what it took and what it made. */
struct transfer {
    char *in, *out;
    size_t in_left, out_left;
};

enum progress {
    GOING,
    FINISHED,
    DAMAGED
};

struct codec {
    const char *name, *magic;
    size_t magic_length;
    size_t smallest; /* a member that holds anything has more bytes than this */
    bool (*start)(union library *library);
    enum progress (*step)(union library *library, struct transfer *transfer);
    void (*stop)(union library *library);
};

struct decompressor {
    const struct codec *codec;
    union library library;
    bool in_member; /* a file is one member or, after `cat a.gz b.gz`, several */
};

/* Three of the libraries name these four fields alike, but give them different types. */
#define LOAD(library, transfer)                                                                    \
    ((library).next_in = (void *)(transfer)->in, (library).avail_in = (transfer)->in_left,         \
     (library).next_out = (void *)(transfer)->out, (library).avail_out = (transfer)->out_left)
#define STORE(library, transfer)                                                                   \
    ((transfer)->in_left = (library).avail_in, (transfer)->out_left = (library).avail_out)

static bool gzip_start(union library *library)
{
    library->gzip = (z_stream){0};
    return inflateInit2(&library->gzip, MAX_WBITS + 16 /* expect a gzip header */) == Z_OK;
}

static enum progress gzip_step(union library *library, struct transfer *transfer)
{
    LOAD(library->gzip, transfer);
    int status = inflate(&library->gzip, Z_NO_FLUSH);
    STORE(library->gzip, transfer);
    return status == Z_STREAM_END                    ? FINISHED
           : status == Z_OK || status == Z_BUF_ERROR ? GOING
                                                     : DAMAGED;
}

static void gzip_stop(union library *library)
{
    inflateEnd(&library->gzip);
}

static bool bzip2_start(union library *library)
{
    library->bzip2 = (bz_stream){0};
    return BZ2_bzDecompressInit(&library->bzip2, 0, 0) == BZ_OK;
}

static enum progress bzip2_step(union library *library, struct transfer *transfer)
{
    LOAD(library->bzip2, transfer);
    int status = BZ2_bzDecompress(&library->bzip2);
    STORE(library->bzip2, transfer);
    return status == BZ_STREAM_END ? FINISHED : status == BZ_OK ? GOING : DAMAGED;
}

static void bzip2_stop(union library *library)
{
    BZ2_bzDecompressEnd(&library->bzip2);
}

static bool xz_start(union library *library)
{
    library->xz = (lzma_stream)LZMA_STREAM_INIT;
    return lzma_stream_decoder(&library->xz, XZ_MEMORY_LIMIT, 0) == LZMA_OK;
}

static enum progress xz_step(union library *library, struct transfer *transfer)
{
    LOAD(library->xz, transfer);
    lzma_ret status = lzma_code(&library->xz, LZMA_RUN);
    STORE(library->xz, transfer);
    return status == LZMA_STREAM_END                       ? FINISHED
           : status == LZMA_OK || status == LZMA_BUF_ERROR ? GOING
                                                           : DAMAGED;
}

static void xz_stop(union library *library)
{
    lzma_end(&library->xz);
}

static bool zstd_start(union library *library)
{
    library->zstd = ZSTD_createDCtx();
    if (library->zstd) /* for files from zstd --long, which the library refuses by default */
        ZSTD_DCtx_setParameter(library->zstd, ZSTD_d_windowLogMax,
                               ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return library->zstd != NULL;
}

static enum progress zstd_step(union library *library, struct transfer *transfer)
{
    ZSTD_inBuffer in = {transfer->in, transfer->in_left, 0};
    ZSTD_outBuffer out = {transfer->out, transfer->out_left, 0};
    size_t status = ZSTD_decompressStream(library->zstd, &out, &in);

    transfer->in_left -= in.pos;
    transfer->out_left -= out.pos;
    return ZSTD_isError(status) ? DAMAGED : status ? GOING : FINISHED;
}

static void zstd_stop(union library *library)
{
    ZSTD_freeDCtx(library->zstd);
}

static const struct codec codecs[] = {
    {"gzip", "\x1f\x8b", 2, 20, gzip_start, gzip_step, gzip_stop},
    {"bzip2", "BZh", 3, 32, bzip2_start, bzip2_step, bzip2_stop},
    {"xz", "\3757zXZ", 5, 32, xz_start, xz_step, xz_stop},
    {"zstd", "\x28\xb5\x2f\xfd", 4, 9, zstd_start, zstd_step, zstd_stop},
    {"zstd", "\x50\x2a\x4d\x18", 4, 9, zstd_start, zstd_step, zstd_stop}, /* as pzstd starts */
};

/* False at the end of the file. A few zeros may pad a member, but more may be one that was lost. */
static bool start_member(struct stream *stream)
{
    struct decompressor *decompressor = stream->state;
    const struct codec *codec = decompressor->codec;

    for (size_t zeros = 0; stream_starts_with(stream->source, "\0", 1); zeros++) {
        if (zeros == codec->smallest)
            return fail(stream->failure,
                        "zeros follow the %s data, so a part of the file may be lost; if they are "
                        "only padding, unpack it first with %s -d",
                        codec->name, codec->name);
        stream_skip(stream->source, 1);
    }
    if (!stream_peek(stream->source, 1))
        return false;
    decompressor->in_member = decompressor->codec->start(&decompressor->library);
    return decompressor->in_member || fail(stream->failure, "out of memory");
}

static void stop_member(struct decompressor *decompressor)
{
    if (decompressor->in_member)
        decompressor->codec->stop(&decompressor->library);
    decompressor->in_member = false;
}

static size_t decompress(struct stream *stream, char *bytes, size_t room)
{
    struct decompressor *decompressor = stream->state;
    const struct codec *codec = decompressor->codec;

    while (!failed(stream->failure) && (decompressor->in_member || start_member(stream))) {
        size_t waiting = stream_peek(stream->source, 1);
        struct transfer transfer = {stream_bytes(stream->source), bytes, waiting, room};
        enum progress progress = codec->step(&decompressor->library, &transfer);

        stream_skip(stream->source, waiting - transfer.in_left);
        if (progress == DAMAGED)
            failure_record(stream->failure, "the %s data is damaged", codec->name);
        if (progress == FINISHED)
            stop_member(decompressor);
        if (transfer.out_left < room)
            return room - transfer.out_left;
        if (progress == GOING && !waiting)
            failure_record(stream->failure, "the %s data ends early: the file is truncated",
                           codec->name);
    }
    return 0;
}

static void release(struct stream *stream)
{
    stop_member(stream->state);
    free(stream->state);
}

struct stream *stream_decompress(struct stream *source)
{
    for (size_t i = 0; i < ARRAY_LENGTH(codecs); i++) {
        if (!stream_starts_with(source, codecs[i].magic, codecs[i].magic_length))
            continue;

        struct decompressor *decompressor = allocate(1, sizeof *decompressor);

        decompressor->codec = &codecs[i];
        return stream_on(source, decompress, release, decompressor);
    }
    return source;
}
