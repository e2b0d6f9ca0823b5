/*
 * After a fault an instruction starts again, and so touches its code and its earlier operands
 * again. A row that did not fault is none the worse for that, so all rows go through it together.
 */
#include "tools/sim/one_pass/uses.h"

#include <string.h>

#include "tools/sim/one_pass/faults.h"
#include "tools/sim/one_pass/frames.h"
#include "tools/sim/one_pass/notices.h"
#include "tools/sim/one_pass/window.h"

#define INDEX_SHIFT (PAGE_SHIFT - 1) /* from a use to its place in `used_at` */

static inline struct page *page_of(const struct memory *memory, uint32_t use)
{
    struct page *page = memory->pages[use >> PAGE_SHIFT];

    if (!page)
        give_up("one-pass: it used the address 0x%08x, of which the kernel has said nothing",
                page_round_down(use));
    return page;
}

/* The recorder never hears of an access that fails, unless the kernel has to bring a page in. */
static bool is_unrecorded(const struct memory *memory, const struct page *page, uint32_t use)
{
    return memory->rows[0]->window && !page_would_fault(memory->rows[0], page, use & USE_WRITE);
}

/* Sets the page's bits in every row, unless the use would fault in some row. */
static inline bool try_use(struct memory *memory, uint32_t use)
{
    struct page *page = page_of(memory, use);
    const uint64_t *lacking = page->lacking[!!(use & USE_WRITE)];

    for (unsigned i = 0; i < memory->set_words; i++)
        if (lacking[i] & memory->active[i])
            return (use & USE_CUT_SHORT) && is_unrecorded(memory, page, use);
    memory_touch(memory, page);
    if (use & USE_WRITE)
        page->written = memory->epoch;
    memory->used_at[use >> INDEX_SHIFT] = memory->epoch;
    memory->used_at[(use & ~USE_WRITE) >> INDEX_SHIFT] = memory->epoch;
    return true;
}

/* As keep_needed() in kernel/proc/page_fault.c: the latest first, and each page once. */
static void keep_needed(struct row *row, struct page *page)
{
    unsigned at = 0;

    while (at < row->needed_count && row->needed[at] != page)
        at++;
    if (at == row->needed_count && at < MOST_NEEDED)
        row->needed_count++;
    for (; at > 0; at--)
        row->needed[at] = row->needed[at - 1];
    row->needed[0] = page;
}

static void fault_in_row(struct memory *memory, struct row *row, uint32_t use, uint64_t instruction)
{
    struct page *page = page_of(memory, use);

    if (row->faulting != instruction)
        row->needed_count = 0;
    row->faulting = instruction;
    fault_handle(memory, row, page, use & USE_WRITE);
    keep_needed(row, page);
    if (row->window)
        window_note(row, page, use & USE_WRITE);
}

/* The recorder hears of an access only when it is done, so after a fault on its second page. */
static void fault_in_window(struct memory *memory, struct row *row, const uint32_t *use,
                            uint64_t instruction)
{
    if (page_would_fault(row, page_of(memory, use[0]), use[0] & USE_WRITE))
        fault_in_row(memory, row, use[0], instruction);
    else if ((use[0] & USE_GOES_ON) &&
             page_would_fault(row, page_of(memory, use[1]), use[1] & USE_WRITE))
        fault_in_row(memory, row, use[1], instruction);
    else
        window_trap(row, page_of(memory, use[0]), use[0] & USE_WRITE);
    memory->epoch++;
}

static void fault_where_lacking(struct memory *memory, const uint32_t *use, uint64_t instruction)
{
    const uint64_t *lacking = page_of(memory, *use)->lacking[!!(*use & USE_WRITE)];

    for (unsigned i = 0; i < memory->set_words; i++) {
        for (uint64_t bits = lacking[i] & memory->active[i]; bits; bits &= bits - 1) {
            struct row *row = memory->rows[i * 64 + __builtin_ctzll(bits)];

            if (row->window)
                fault_in_window(memory, row, use, instruction);
            else
                fault_in_row(memory, row, *use, instruction);
        }
    }
}

/* Runs an instruction as far as its use `last`, again and again until no row faults. */
static void retry(struct memory *memory, const struct progress *progress, const struct chunk *chunk,
                  uint32_t last)
{
    uint32_t first = last;

    while (!(chunk->words[first] & USE_FIRST))
        first--;

    /* The place before the first use stands for the fetch, unless that is among the uses. */
    int64_t start = (int64_t)first - !(chunk->words[first] & (USE_CODE | USE_KERNEL));
    fault_where_lacking(memory, &chunk->words[last], progress->words + first);
    for (int64_t at = start; at <= last; at++) {
        const uint32_t *use = at < first ? &progress->code : &chunk->words[at];

        if (!try_use(memory, *use)) {
            fault_where_lacking(memory, use, progress->words + first);
            at = start - 1;
        }
    }
}

static void follow_notice(struct memory *memory, const uint32_t *words)
{
    struct notice notice;

    memcpy(&notice, words, sizeof(notice));
    notices_follow(memory, &notice);
}

void uses_make(struct memory *memory, struct progress *progress, const struct chunk *chunk)
{
    /* Copies, or the compiler would load them again for every use. */
    const uint64_t *used_at = memory->used_at;
    uint64_t epoch = memory->epoch;
    uint32_t code = progress->code, length = chunk->length;

    for (uint32_t at = 0; at < length; at++) {
        uint32_t use = chunk->words[at];

        code = use & USE_CODE ? use : code;
        if (__builtin_expect(used_at[use >> INDEX_SHIFT] == epoch, true))
            continue;
        if (use == NOTICE_MARK) {
            follow_notice(memory, &chunk->words[at + 1]);
            at += NOTICE_WORDS;
        } else if (!try_use(memory, use)) {
            progress->code = code & ~USE_GOES_ON;
            retry(memory, progress, chunk, at);
        }
        epoch = memory->epoch;
    }
    progress->code = code;
    progress->words += length;
}
