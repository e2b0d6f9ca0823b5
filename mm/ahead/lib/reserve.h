/* The pages that wait for their first use, and the frames that the policy gives up for them. */
#pragma once

#include "mm/ahead/ahead.h"
#include "mm/disk/writer.h"
#include "mm/policy/lib/queue.h"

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
    uint32_t clock, spent;               /* for the module's events */
    uint32_t evictions_owed; /* first uses in streams, for which the policy evicted nothing */
    bool is_streaming;       /* the latest first use kept its frame in the reserve */
};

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

/* A waiting page is being freed by someone else: with its process, or else as waste. */
void reader_remove(struct page_reader *reader, struct policy_page *page, bool with_process);

/* The rest is for reader.c. */

static inline struct frame_owner *reader_owner(const struct page_reader *reader)
{
    return reader->writer->owner;
}

static inline uint32_t reserve_limit(const struct page_reader *reader)
{
    return reader_owner(reader)->frames / 2;
}

/* Where each process has its own policy, any free frame may be taken, so none is kept idle. */
static inline uint32_t reserve_idle(const struct page_reader *reader)
{
    return reader_owner(reader)->policy ? reader->reserve - reader_waiting(reader) : 0;
}

/* Frees frames for so many more waiting pages. Returns for how many it could. */
uint32_t reserve_find_frames(struct page_reader *reader, uint32_t wanted);

/* A page waits for `patience` events. `direction` is its stream's, or 0 if it is a guess. */
void reserve_add(struct page_reader *reader, struct policy_page *page, uint32_t patience,
                 int direction);

/* After those: takes the frames out of the policy's capacity. */
void reserve_settle(struct page_reader *reader);
