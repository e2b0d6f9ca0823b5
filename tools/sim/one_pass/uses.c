/*
 * After a fault an instruction starts again, and so touches its code and its earlier operands
 * again. A row that did not fault is none the worse for that, so all rows go through it together.
 */
#include "tools/sim/one_pass/uses.h"

#include <string.h>

#include "tools/sim/one_pass/faults.h"
#include "tools/sim/one_pass/notices.h"

#define INDEX_SHIFT (PAGE_SHIFT - 1) /* from a use to its place in `used_at` */

static inline struct page *page_of(const struct memory *memory, uint32_t use)
{
    struct page *page = memory->pages[use >> PAGE_SHIFT];

    if (!page)
        give_up("one-pass: it used the address 0x%08x, of which the kernel has said nothing",
                page_round_down(use));
    return page;
}

/* Sets the page's bits in every row, unless the use would fault in some row. */
static inline bool try_use(struct memory *memory, uint32_t use)
{
    struct page *page = page_of(memory, use);
    const uint64_t *lacking = page->lacking[!!(use & USE_WRITE)];

    for (unsigned i = 0; i < memory->set_words; i++)
        if (lacking[i] & memory->active[i])
            return false;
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

static void fault_where_lacking(struct memory *memory, uint32_t use, uint64_t instruction)
{
    struct page *page = page_of(memory, use);
    bool is_write = use & USE_WRITE;

    for (unsigned i = 0; i < memory->set_words; i++) {
        for (uint64_t bits = page->lacking[is_write][i] & memory->active[i]; bits;
             bits &= bits - 1) {
            struct row *row = memory->rows[i * 64 + __builtin_ctzll(bits)];

            if (row->faulting != instruction)
                row->needed_count = 0;
            row->faulting = instruction;
            fault_handle(memory, row, page, is_write);
            keep_needed(row, page);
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
    fault_where_lacking(memory, chunk->words[last], progress->words + first);
    for (int64_t at = start; at <= last; at++) {
        uint32_t use = at < first ? progress->code : chunk->words[at];

        if (!try_use(memory, use)) {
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
            progress->code = code;
            retry(memory, progress, chunk, at);
        }
        epoch = memory->epoch;
    }
    progress->code = code;
    progress->words += length;
}
