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

#include "mm/ahead/lib/spec.h"
#include "mm/disk/writer.h"
#include "mm/policy/lib/queue.h"

/* What a program has said of the order in which it will touch some pages. */
enum advice {
    ADVICE_NORMAL,
    ADVICE_RANDOM,
    ADVICE_SEQUENTIAL,
};

/* Each page that is read ahead ends up in one of the other three. */
struct ahead_counts {
    uint64_t read, used, wasted;
    uint64_t left; /* it was still waiting when its process ended */
};

/* Set `writer`, leave the rest as zeros, and call reader_start() if there is a module. */
struct page_reader {
    struct page_writer *writer; /* and through it, the owner and the disk */
    struct ahead *module;
    struct ahead_counts counts;

    struct page_queue expected, guessed; /* the pages that wait */
    uint32_t reserve;                    /* frames taken from the policy: theirs, and idle ones */
    uint32_t clock, pages_proposed;      /* for the module's events */
    uint32_t evictions_owed; /* first uses in streams, for which the policy evicted nothing */
    bool is_streaming;       /* the latest first use kept its frame in the reserve */
};

#define READER_VALUES 6

/* Builds the module in `memory`: reader_size() bytes of zeros, aligned to 8. NULL means none. */
size_t reader_size(const struct ahead_spec *spec, uint32_t frames);
void reader_start(struct page_reader *reader, const struct ahead_spec *spec, void *memory);

/* Gives up all waiting pages and the reserve. Do this before the policy or the frames change. */
void reader_drain(struct page_reader *reader);

static inline uint32_t reader_waiting(const struct page_reader *reader)
{
    return reader->expected.length + reader->guessed.length;
}

/* Gives the policy room for one more page. Returns false if swap is too full for that. */
bool reader_make_room(struct page_reader *reader);

/* The two steps of a first use. */
void reader_take(struct page_reader *reader, struct policy_page *page);
void reader_admit(struct page_reader *reader, const struct policy_page *page);

/*
 * Ends a fault or a first use, whose page is the owner's origin, is called `key` there, and is
 * pinned. Queues the reads, and lets the cleaner work. The page is ready after its `transfer`.
 */
void reader_finish(struct page_reader *reader, struct policy_page *page, struct page_key key,
                   enum location came_from, enum advice advice);

/* For a hint: reads so many pages (not 0) from the origin up, as far as there is room for them to
 * wait. */
void reader_will_need(struct page_reader *reader, uint32_t pages);

/* A waiting page is being freed by someone else: with its process, or else as waste. */
void reader_remove(struct page_reader *reader, struct policy_page *page, bool with_process);

/* The counters of the reader, the writer and the disk. */
void reader_describe(const struct page_reader *reader, struct policy_value values[READER_VALUES]);
