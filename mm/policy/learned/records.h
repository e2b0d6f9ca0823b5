/*
 * What `learned` knows of each page: a record for every resident page, and for many that have left.
 * The records also follow which pages LRU would hold in the same frames.
 *
 * Time is counted in faults. It wraps round, so compare ages and never times.
 */
#pragma once

#include "mm/policy/lib/history.h"

#define ONE_USE 16 /* what a use adds to a heat */

/* Where a record is. Each is a queue, in the order of arrival. */
enum standing {
    LRU_HOLDS, /* LRU would hold the page, whether or not we do */
    RESCUED,   /* we hold it, and LRU would not */
    DEPARTED,  /* neither holds it */
    AWAITED,   /* departed long ago, but the model is waiting to hear of its next use */
    STANDINGS
};

enum heat {
    RECENT_HEAT,  /* halved about every M faults */
    LASTING_HEAT, /* about every 4 M */
    HEATS
};

struct record {
    uint32_t last_used;
    uint16_t entries; /* model.c's list of the pairs that it is in; 0 for none */

    /* Serial numbers, not addresses, so that no decision depends on where a program is loaded. */
    uint16_t id;
    uint16_t region;  /* the id of the first of a run of adjacent pages */
    uint16_t context; /* the id of the page that faulted just before its last use */

    uint16_t heat[HEATS]; /* as of its last use */
    uint8_t gaps[2];      /* log_scale() of the last two times between uses; 0 if there was none */
    uint8_t hits;         /* since it was brought in; at most one between two faults */
    uint8_t steps : 4;    /* from the first page of its region */
    uint8_t standing : 4;
};

struct records {
    struct history history; /* finds a record by its page's key: ghost i stands for record i */
    struct ghost_queue queues[STANDINGS];
    struct record *all;
    uint32_t frames;
    int log_frames;
    uint32_t now;
    uint16_t last_id;

    uint16_t fault_id, fault_region; /* of the page of the latest fault */
    uint32_t echo; /* when the latest page to come back had last been used before that */
};

/* Four steps for each doubling: 1, 2, 3, 4, 5, 6, 7, 8, 10 give 0, 4, 6, 8, 9, 10, 11, 12, 13. */
static inline int log_scale(uint32_t number)
{
    int zeros = __builtin_clz(number | 1);

    return (31 - zeros) * 4 + (int)(number << zeros >> 29 & 3);
}

/* A page that was used since the latest fault has the age 1. */
static inline uint32_t record_age(const struct records *records, const struct record *record)
{
    return records->now - record->last_used + 1;
}

/* As of now. All pages' heats halve at the same moments, so nothing has to visit them. */
static inline uint32_t record_heat(const struct records *records, const struct record *record,
                                   enum heat heat)
{
    int shift = (records->log_frames >> 2) + (heat == LASTING_HEAT ? 2 : 0);
    uint32_t halvings = (records->now >> shift) - (record->last_used >> shift);

    return halvings < 16 ? record->heat[heat] >> halvings : 0;
}

/* The history hardly grows with memory, but the loops that matter do. 0 in a small memory. */
static inline uint32_t records_scarcity(const struct records *records)
{
    return records->frames / 512;
}

static inline uint32_t record_index(const struct records *records, const struct record *record)
{
    return record - records->all;
}

static inline struct ghost *record_ghost(const struct records *records, const struct record *record)
{
    return &records->history.ghosts[record_index(records, record)];
}

/* 1 + the page's index among the resident ones; 0 if it is not resident. */
static inline uint32_t *record_place(const struct records *records, const struct record *record)
{
    return &record_ghost(records, record)->value;
}

/* The newest record with this key, or NULL. */
static inline struct record *records_find(const struct records *records, struct page_key key)
{
    const struct ghost *ghost = history_find(&records->history, key);

    return ghost ? &records->all[ghost - records->history.ghosts] : NULL;
}

/* The record of the page just below (-1) or above (1) this one, or NULL. */
static inline struct record *records_beside(const struct records *records,
                                            const struct record *record, int side)
{
    struct page_key key = record_ghost(records, record)->key;

    key.number += side;
    return records_find(records, key);
}

/* Of the pages that we hold and LRU would not, the one that it gave up most recently; or NULL. */
static inline struct record *records_latest_rescued(const struct records *records)
{
    const struct ghost_queue *rescued = &records->queues[RESCUED];

    return rescued->length ? &records->all[rescued->front] : NULL;
}

/* The bytes needed for up to this many frames; a multiple of 8. */
size_t records_size(uint32_t max_frames);

/* `memory` is records_size(max_frames) bytes of zeros. Call records_resize() next. */
void records_init(struct records *records, void *memory, uint32_t max_frames);

void records_resize(struct records *records, uint32_t frames);

/* Advances the time, and notes the use. `record` is the page's, or NULL to make a new one. */
struct record *records_fault(struct records *records, struct page_key key, struct record *record);

void records_hit(struct records *records, struct record *record);

/* The page is no longer resident, but may come back. */
void records_evict(struct records *records, struct record *record);

void records_forget(struct records *records, struct record *record);
