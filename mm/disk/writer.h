/*
 * Decides when pages are written, and which share a request. Without a cleaner, a page is written
 * when it is evicted. With one, the next victims are written early, with their dirty neighbours.
 */
#pragma once

#include "mm/disk/owner.h"
#include "mm/disk/queue.h"

#define CLEANER_MAX_HIGH 4096

/* Keep from `low` to `high` of the next victims clean. All zeros is no cleaner. */
struct page_out {
    uint32_t low, high;
};

/* Set the first four fields, and leave the others as zeros. */
struct page_writer {
    struct frame_owner *owner;
    struct disk *disk;
    struct page_out page_out;
    bool gathers; /* victims that are neighbours share a request, even with no cleaner */
    uint64_t pages_cleaned;

    uint32_t expected; /* evictions that are known to be coming, for pages that were read ahead */
    uint64_t now;      /* as in a page's `last_reported` */
    struct page_key first_gathered;
    uint32_t gathered;               /* victims that wait for their request */
    uint32_t freeing;                /* the ticket after which all freed frames are empty */
    struct policy_page *next_victim; /* as far as can be told; NULL if nothing was evicted */
};

/* Reads "LOW:HIGH", or "none". Returns false if it is neither. */
bool page_out_parse(const char *text, struct page_out *page_out);

/* Evicts a page, and has it written if it is dirty. Returns false if swap is full. */
bool writer_evict(struct page_writer *writer, struct policy_page *victim);

/* For fsync: has a dirty page written now. Neighbours share a request, up to writer_flush(). */
void writer_sync(struct page_writer *writer, struct policy_page *page);

/* A freed frame is to be filled. Returns the ticket that must end first, or 0. */
uint32_t writer_flush(struct page_writer *writer);

/* At the end of a fault: lets the cleaner, if there is one, queue its requests. */
void writer_clean_ahead(struct page_writer *writer);
