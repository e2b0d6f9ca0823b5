/*
 * Reads pages from the disk: the one that faulted, and those that a module proposes.
 *
 * A page that was read ahead *waits* outside the policy, in a frame that is taken from the policy's
 * capacity. The policy hears of it at its first use, as of a fault. So a policy sees the faults
 * that it would see without read-ahead, and none that the program did not make.
 *
 *     a fault                                       a first use
 *
 *     policy_fault(policy, key);                    reader_take(reader, page);
 *     while (the policy is full)                    policy_fault(policy, key);
 *         reader_make_room(reader);                 reader_admit(reader, page);
 *     policy_insert(policy, page);                  policy_insert(policy, page);
 *     reader_finish(reader, page, ...);             reader_finish(reader, page, ...);
 */
#pragma once

#include "mm/ahead/lib/reserve.h"
#include "mm/ahead/lib/spec.h"

/* What a program has said of the order in which it will touch some pages. */
enum advice {
    ADVICE_NORMAL,
    ADVICE_RANDOM,
    ADVICE_SEQUENTIAL,
};

#define READER_VALUES 6

/* Builds the module in `memory`: reader_size() bytes of zeros, aligned to 8. NULL means none. */
size_t reader_size(const struct ahead_spec *spec, uint32_t frames);
void reader_start(struct page_reader *reader, const struct ahead_spec *spec, void *memory);

/*
 * Ends a fault or a first use, whose page is the owner's origin, is called `key` there, and is
 * pinned. Queues the reads, and lets the cleaner work. The page is ready after its `transfer`.
 */
void reader_finish(struct page_reader *reader, struct policy_page *page, struct page_key key,
                   enum location came_from, enum advice advice);

/* For a hint: reads so many pages (not 0) from the origin up, as far as there is room for them to
 * wait. */
void reader_will_need(struct page_reader *reader, uint32_t pages);

/* The counters of the reader, the writer and the disk. */
void reader_describe(const struct page_reader *reader, struct policy_value values[READER_VALUES]);
