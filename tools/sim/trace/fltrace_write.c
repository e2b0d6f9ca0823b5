/* Writes a binary trace. */
#include "tools/sim/trace/fltrace.h"
#include "tools/sim/trace/fltrace_blocks.h"
#include "tools/sim/trace/recording.h"

/* A block that is being written: its tag, its count of words, and then the words. */
struct block {
    uint32_t *words;
    size_t length;
};

static struct block start_block(enum tag tag, size_t count)
{
    struct block block = {allocate(count + 2, WORD), 2};

    block.words[0] = htole32(tag);
    block.words[1] = htole32(count);
    return block;
}

static void add_word(struct block *block, uint32_t word)
{
    block->words[block->length++] = htole32(word);
}

static void end_block(struct fltrace_writer *writer, struct block block)
{
    uint64_t sum = htole64(checksum((const char *)block.words, block.length));

    writer->write(block.words, block.length * WORD);
    writer->write(&sum, sizeof sum);
    free(block.words);
}

static void write_words(struct fltrace_writer *writer, enum tag tag, const uint32_t *words,
                        size_t count)
{
    struct block block = start_block(tag, count);

    for (size_t i = 0; i < count; i++)
        add_word(&block, words[i]);
    end_block(writer, block);
}

static void write_names(struct fltrace_writer *writer, enum tag tag, const struct names *names,
                        uint32_t *written)
{
    for (; *written < names->count; ++*written) {
        struct block block = start_block(tag, NAME_WORDS);

        memcpy(block.words + block.length, names->list[*written], strlen(names->list[*written]));
        block.length += NAME_WORDS;
        end_block(writer, block);
    }
}

/* Of the `count` pages that were written last. */
static void write_origins(struct fltrace_writer *writer, const struct recording *recording,
                          uint32_t count)
{
    struct block block = start_block(TAG_ORIGINS, (size_t)count * ORIGIN_WORDS);

    for (uint32_t page = writer->pages - count; page < writer->pages; page++) {
        add_word(&block, recording_origin(recording, page).source);
        add_word(&block, recording_origin(recording, page).space);
    }
    end_block(writer, block);
}

static void write_pages(struct fltrace_writer *writer, const struct builder *builder)
{
    while (writer->pages < builder->trace->pages) {
        uint32_t left = builder->trace->pages - writer->pages;
        uint32_t count = left < BUILDER_BLOCK ? left : BUILDER_BLOCK;
        struct block block = start_block(TAG_PAGES, (size_t)count * PAGE_WORDS);

        for (uint32_t i = 0; i < count; i++) {
            const struct builder_page *page = &builder->pages[writer->pages++];

            add_word(&block, page->number);
            add_word(&block, page->number >> 32);
            add_word(&block, page->process);
        }
        end_block(writer, block);
        if (writer->pages - count < builder->trace->recording.origin_count)
            write_origins(writer, &builder->trace->recording, count);
    }
}

void fltrace_write(struct fltrace_writer *writer, const struct builder *builder)
{
    const struct trace *trace = builder->trace;

    if (!writer->has_started) {
        uint32_t header[] = {htole32(FLTRACE_VERSION), htole32(trace->base)};

        writer->write(FLTRACE_MAGIC, strlen(FLTRACE_MAGIC));
        writer->write(header, sizeof header);
        if (trace->page_size)
            write_words(writer, TAG_PAGE_SIZE, &(uint32_t){trace->page_size}, 1);
        writer->has_started = true;
    }
    write_names(writer, TAG_PROCESS, &trace->labels, &writer->labels);
    write_names(writer, TAG_NAME, &trace->page_names, &writer->names);
    write_pages(writer, builder);

    struct block block = start_block(TAG_REFERENCES, trace->length + trace->tick_count);
    for (uint32_t i = 0, tick = 0; i <= trace->length; i++) {
        for (; tick < trace->tick_count && trace->ticks[tick] == i; tick++)
            add_word(&block, TICK);
        if (i < trace->length)
            add_word(&block, trace->references[i]);
    }
    end_block(writer, block);
}

void fltrace_write_end(struct fltrace_writer *writer, const struct builder *builder)
{
    const struct recording *recording = &builder->trace->recording;

    if (recording->version)
        write_words(writer, TAG_RECORDING, &recording->version, 1);
    for (uint32_t i = 0; recording->references && i < recording->spaces.count; i++) {
        uint64_t count = recording->space_references[i];
        uint32_t words[] = {count, count >> 32, strtoul(recording->spaces.list[i], NULL, 10)};

        write_words(writer, TAG_SPACE, words, ARRAY_LENGTH(words));
    }
    write_words(writer, TAG_END, &builder->drained, 1);
}
