/* What auto remembers of pages, in frames or not. A page has one place, and takes it from any
 * other. */
#pragma once

#include "mm/policy/policy.h"

/* All zeros but for the id is a page of which nothing is known. */
struct record {
    uint32_t id;
    uint32_t needed_at;  /* its latest fault or first use */
    uint32_t evicted_at; /* by the count of evictions */
    uint16_t run[2];     /* how far the run had come that reached it then: downwards, and upwards */
};

struct records {
    struct record *at;
    uint32_t count; /* a power of two */
};

/* Neighbours have neighbouring ids, and spaces lie far apart. */
static inline uint32_t record_id(struct page_key key)
{
    return key.number + key.space * 0x9e3779b1u;
}

static inline struct record record_recall(struct records records, uint32_t id)
{
    struct record found = records.at[id & (records.count - 1)];

    return found.id == id ? found : (struct record){.id = id};
}

static inline void record_keep(struct records records, struct record record)
{
    records.at[record.id & (records.count - 1)] = record;
}
