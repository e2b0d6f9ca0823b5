/* Every reference passes through here, so each callback does little more than store one word. */
#include "tools/recorder/feed.h"

#include <err.h>
#include <string.h>
#include <unistd.h>

#include "tools/recorder/access.h"
#include "tools/recorder/feed_format.h"
#include "tools/recorder/guest.h"
#include "tools/recorder/trace.h"

/* An instruction is known by its offset in its page, since a block can run at any address. */
#define NO_INSTRUCTION PAGE_SIZE
#define KERNEL_COPY    (PAGE_SIZE + 1)

static int output;
static struct chunk chunk;
static uint32_t *next = chunk.words;

static uint32_t instruction = NO_INSTRUCTION; /* whose uses are the last in the chunk */
static uint32_t *its_first_use;
static uint32_t known; /* a use of data by the last instruction that made any; or 0 */
static uint32_t code_frame = NO_FRAME, code_page; /* as last sent */
static uint32_t translated_at[MAX_FRAMES]; /* the page at which each frame's code was found */

void feed_start(int descriptor)
{
    output = descriptor;
}

static void flush(void)
{
    chunk.length = next - chunk.words;
    trace_write_all(output, &chunk, (char *)next - (char *)&chunk);
    next = chunk.words;
}

/* A chunk ends only between instructions. */
static inline void begin(uint32_t new_instruction, uint32_t word)
{
    if (__builtin_expect(next >= chunk.words + CHUNK_WORDS, false))
        flush();
    instruction = new_instruction;
    its_first_use = next;
    known = 0;
    *next++ = word;
}

static void add(uint32_t word)
{
    if (next == chunk.words + ARRAY_LENGTH(chunk.words)) {
        warnx("one instruction has made too many accesses");
        _exit(3);
    }
    next += next == its_first_use; /* the first use is needed after all */
    if (word != next[-1])
        *next++ = word;
}

/*
 * An instruction that has ended had all its pages at once, in every row. So if the next only uses
 * one of them again, it can change nothing, and its word is written over.
 */
static inline void use(uint32_t by, uint32_t word)
{
    bool is_known = ((word ^ known) & ~(known & USE_WRITE)) == 0;
    uint32_t stronger = is_known ? known : word;

    if (by != instruction) {
        begin(by, word | USE_FIRST);
        next -= is_known;
        known = stronger;
    } else {
        add(word);
        known = word;
    }
}

/* The access whose use was added last lies across two pages. */
static void go_on(uint32_t word)
{
    next[-1] |= USE_GOES_ON;
    add(word);
}

static void send_notice(const struct notice *notice)
{
    begin(NO_INSTRUCTION, NOTICE_MARK);
    memcpy(next, notice, sizeof(*notice));
    next += NOTICE_WORDS;
    code_frame = NO_FRAME;
}

static inline uint32_t word_for(uint32_t address, struct access access)
{
    return page_round_down(address) | (access.is_write ? USE_WRITE : 0);
}

/* Called after the access has succeeded. */
static void on_access(UNUSED unsigned cpu, uint32_t info, uint64_t wide_address, void *offset)
{
    struct access access = access_of(info);
    uint32_t address = wide_address;

    if (address >= KERNEL_BASE)
        return;

    const uint32_t *before = next;
    use((uintptr_t)offset, word_for(address, access));
    /* If that added nothing, the first page was used before by an access of its own. */
    if (page_offset(address) + access.size > PAGE_SIZE)
        (next == before ? add : go_on)(word_for(address + access.size, access));
}

/* The kernel copies a word at a time, and the first word in a page says all that matters. */
static void on_kernel_copy(UNUSED unsigned cpu, uint32_t info, uint64_t wide_address,
                           UNUSED void *data)
{
    struct access access = access_of(info);
    uint32_t address = wide_address, word = word_for(address, access) | USE_FIRST | USE_KERNEL;
    bool straddles = page_offset(address) + access.size > PAGE_SIZE;

    if (address >= KERNEL_BASE || (instruction == KERNEL_COPY && next[-1] == word && !straddles))
        return;
    begin(KERNEL_COPY, word);
    if (straddles)
        go_on(word_for(address + access.size, access));
    code_frame = NO_FRAME;
}

/* If a frame has several mappings we can only guess, and the engine checks the guess. */
static uint32_t page_of_code(uint32_t frame)
{
    uint32_t descriptor = guest_descriptor(frame), guess = translated_at[frame];

    if (guest_word(descriptor + guest.board->sharers_offset) == 1)
        return guest_word(descriptor + guest.board->address_offset);
    send_notice(&(struct notice){.kind = NOTICE_SHARED_CODE,
                                 .first = guest_frame_at(guess) == frame ? guess / PAGE_SIZE : 0});
    return guess;
}

/* `data` is the physical address of the block. */
static void on_block(UNUSED unsigned cpu, void *data)
{
    uint32_t frame = (uintptr_t)data / PAGE_SIZE;

    instruction = NO_INSTRUCTION;
    if (frame == code_frame)
        return;
    code_page = page_of_code(frame);
    code_frame = frame;
    begin(page_offset((uintptr_t)data), code_page | USE_CODE | USE_FIRST);
}

/* An instruction that lies across two pages is a block of its own. */
static void on_straddling_block(unsigned cpu, void *data)
{
    code_frame = NO_FRAME;
    on_block(cpu, data);
    go_on(code_page + PAGE_SIZE);
    code_frame = NO_FRAME;
}

/* The uses that an instruction made before its fault are taken back, since it makes them again. */
static void expect_retry(uint32_t address)
{
    if (instruction == page_offset(address) && code_page == page_round_down(address))
        next = its_first_use;
    instruction = NO_INSTRUCTION;
    code_frame = NO_FRAME;
    known = 0;
}

static void add_straddle(const struct notice *notice)
{
    uint32_t page = page_round_down(notice->number), offset = page_offset(notice->number);
    uint32_t word = notice->first * PAGE_SIZE | USE_CUT_SHORT;

    word |= notice->flags & NOTICE_WRITE ? USE_WRITE : 0;
    if (!notice->number) {
        begin(NO_INSTRUCTION, word | USE_FIRST | USE_KERNEL);
    } else {
        /* If no block of that page is running, it was the fetch itself that was cut short. */
        if (page != code_page || (code_frame == NO_FRAME && instruction != offset))
            begin(offset, page | USE_CODE | USE_FIRST | USE_CUT_SHORT);
        code_page = page;
        use(offset, word);
    }
    code_frame = NO_FRAME;
}

static void note_watching(void)
{
    if (chunk.is_watching)
        return;
    flush();
    instruction = NO_INSTRUCTION;
    chunk.is_watching = true;
}

static void on_bell(UNUSED unsigned cpu, UNUSED void *data)
{
    struct notice *notice = &guest.board->notice;

    if (notice->kind == NOTICE_END) /* it gets a chunk of its own */
        flush();
    if (notice->kind == NOTICE_RETRY)
        expect_retry(notice->number);
    else if (notice->kind == NOTICE_STRADDLE)
        add_straddle(notice);
    else if (notice->kind == NOTICE_WATCHING)
        note_watching();
    else if (notice->kind != NOTICE_NONE)
        send_notice(notice);
    if (notice->kind == NOTICE_END)
        flush();
    notice->kind = NOTICE_NONE;
}

static uint8_t code_at(uint32_t address)
{
    return guest.ram[guest_frame_at(address) * PAGE_SIZE + page_offset(address)];
}

/* rdtsc reads a clock that counts the kernel's work too. The loader only times itself with it. */
static bool reads_time_stamp(uint32_t address, uint32_t size)
{
    return size == 2 && code_at(address) == 0x0f && code_at(address + 1) == 0x31 &&
           (address < guest.board->loader_start || address >= guest.board->loader_end);
}

static void watch_program(struct qemu_plugin_tb *block, uint32_t address)
{
    uint32_t frame = guest_frame_at(address);
    bool straddles =
        page_offset(address) + qemu_plugin_insn_size(qemu_plugin_tb_get_insn(block, 0)) > PAGE_SIZE;

    translated_at[frame] = page_round_down(address);
    qemu_plugin_register_vcpu_tb_exec_cb(
        block, straddles ? on_straddling_block : on_block, QEMU_PLUGIN_CB_NO_REGS,
        (void *)(uintptr_t)(frame * PAGE_SIZE + page_offset(address)));
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
        struct qemu_plugin_insn *each = qemu_plugin_tb_get_insn(block, i);

        qemu_plugin_register_vcpu_mem_cb(each, on_access, QEMU_PLUGIN_CB_NO_REGS,
                                         QEMU_PLUGIN_MEM_RW,
                                         (void *)(uintptr_t)page_offset(address));
        if (reads_time_stamp(address, qemu_plugin_insn_size(each)))
            note_watching();
        address += qemu_plugin_insn_size(each);
    }
}

void feed_watch(struct qemu_plugin_tb *block, uint32_t start)
{
    if (start < KERNEL_BASE)
        watch_program(block, start);
    else if (start == guest.board->bell)
        qemu_plugin_register_vcpu_tb_exec_cb(block, on_bell, QEMU_PLUGIN_CB_NO_REGS, NULL);
    else if (start >= guest.board->copy_start && start < guest.board->copy_end)
        for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++)
            qemu_plugin_register_vcpu_mem_cb(qemu_plugin_tb_get_insn(block, i), on_kernel_copy,
                                             QEMU_PLUGIN_CB_NO_REGS, QEMU_PLUGIN_MEM_RW, NULL);
}
