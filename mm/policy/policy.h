/*
 * The interface between a replacement policy and whoever owns the frames: the kernel or the
 * simulator. A policy sees pages come, get hit and go, and names victims. It knows no page
 * table, allocates nothing and uses no floating point, so one file serves both owners.
 *
 * The owner handles a fault like this:
 *
 *     policy_fault(policy, key);
 *     if (policy->resident == policy->capacity)
 *         reuse the frame of policy_evict(policy);
 *     policy_insert(policy, page);
 *
 * The calls also come apart. Pages are evicted with no fault when the capacity shrinks, a page is
 * inserted with no fault when it passes from one instance to another, and a fault that fails is
 * followed by no insertion.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define POLICY_MAX_PARAMETERS 6
#define POLICY_MAX_VALUES     12
#define POLICY_ERROR_SIZE     448

/*
 * What identifies a page, resident or not. Only equality and adjacency mean anything. After a
 * copy on write two resident pages can have one key; a policy must survive that.
 */
struct page_key {
    uint32_t space;  /* the address space; never reused */
    uint32_t number; /* the page's number within it */
};

/* A resident page. The owner provides the memory, one for each frame. */
struct policy_page {
    /* The policy's own, from insertion (when they are zero) until the page leaves. */
    struct policy_page *newer, *older; /* see lib/queue.h */
    union {
        uint32_t word[2];
        void *pointer;
    } own;
    uint8_t tag;

    /* Written by the owner. */
    bool dirty;         /* written since it was brought in; up to date at every fault */
    bool pinned;        /* must not be the victim now */
    bool from_file : 1; /* read from a file that can supply it again; never so in a trace */
    bool sampled : 1;
    bool is_waiting : 1, was_cleaned : 1, from_swap : 1; /* for mm/ahead and mm/disk */
    struct page_key key;
    uint32_t transfer; /* the disk's ticket for its latest read or write */

    /* With `sampled`, private to lib/sample.c. */
    struct policy_page *next_sampled;
    uint64_t last_reported;
};

struct policy_parameter {
    const char *name;
    const char *description; /* says what the default is, too */
    uint32_t min, max;
};

/* One of the words that a parameter takes, as in "lfu:ties=fifo". Its value is its position. */
struct policy_choice {
    const char *word;
    const char *meaning;
};

/* A policy and its parameters, as in "lru-war:C=5". The arrays follow type->parameters. */
struct policy_spec {
    const struct policy_type *type;
    uint32_t value[POLICY_MAX_PARAMETERS];
    bool given[POLICY_MAX_PARAMETERS];
};

/* A piece of a policy's state, for people and logs. Names and words hold no spaces. */
struct policy_value {
    const char *name;
    uint64_t number;
    const char *word; /* shown in place of the number, if not NULL */
    bool is_counter;  /* a total, reported beside the run's other counters */
};

/* What a textbook would draw beside a resident page. */
struct page_marks {
    bool has_reference_bit, is_referenced; /* the R bit */
    bool is_under_hand, is_under_front_hand;
    const char *counter_name; /* NULL if the policy keeps no number for a page */
    uint64_t counter;
    unsigned counter_bits; /* draws the counter in binary, this wide; 0 for decimal */
};

/* One line of a policy's reasoning: the points that it gives to pages with this feature's value. */
struct policy_term {
    const char *feature; /* neither text holds spaces */
    char value[32];
    int32_t points;
};

enum policy_event {
    POLICY_HIT,
    POLICY_FAULT,
    POLICY_EVICT,
    POLICY_INSERT,
    POLICY_REMOVE,
    POLICY_RESIZE,
};

struct policy;

/* Hears of each event just after the policy has. `page` is NULL for a fault and a resize. */
struct policy_observer {
    void (*notify)(struct policy_observer *observer, struct policy *policy, enum policy_event event,
                   const struct policy_page *page);
};

/* What every instance has. A policy's own structure starts with one. */
struct policy {
    const struct policy_type *type;
    struct policy_spec spec;
    uint32_t capacity;                /* M: the frames it may fill now; at least 1 */
    uint32_t max_capacity;            /* what its memory was reserved for */
    uint32_t resident;                /* its pages; updated after each operation returns */
    struct page_key faulting;         /* the page of the latest fault */
    struct policy_observer *observer; /* or NULL; never changes a decision */
    uint32_t log_instance;            /* what lib/event_log.c calls this instance */
    bool has_ticks;                   /* the owner calls `tick`; the kernel never does */

    /* Private to lib/sample.c. */
    struct policy_page *sampled, *newest;
    uint64_t reports;

    /* A page's position in the LRU queue, from 1; NULL unless the observer has lent a ruler. */
    uint32_t (*measure)(const struct policy *policy, const struct policy_page *page);
};

/* A kind of policy. Operations marked optional may be NULL. */
struct policy_type {
    const char *name;
    const char *description; /* one line */
    struct policy_parameter parameters[POLICY_MAX_PARAMETERS];

    size_t size; /* of the policy's own structure */
    /* Optional: further bytes that it needs, which follow that structure. */
    size_t (*extra_size)(const struct policy_spec *spec, uint32_t max_capacity);
    /* Optional: why the parameters do not suit this many frames, or NULL if they do. */
    const char *(*check)(const struct policy_spec *spec, uint32_t capacity);
    /* Optional: sets up an instance, whose memory starts as zeros. */
    void (*init)(struct policy *policy, void *extra);

    /* Optional: a resident page was referenced. */
    void (*hit)(struct policy *policy, struct policy_page *page);
    /* Optional: a page is missing. Called once for each fault, before any eviction for it. */
    void (*fault)(struct policy *policy, struct page_key key);
    /* Gives up a page that is not pinned; there is one. Its state advances once. */
    struct policy_page *(*evict)(struct policy *policy);
    /*
     * Optional: as evict, when this instance has had no fault, and another process is to have the
     * frame. A policy that counts its faults by its evictions must not count this one.
     */
    struct policy_page *(*spare)(struct policy *policy);
    /* A page became resident. There was room for it. */
    void (*insert)(struct policy *policy, struct policy_page *page);
    /* A page left without eviction: unmapped, locked, or passed to another instance. */
    void (*remove)(struct policy *policy, struct policy_page *page);
    /* Optional: the capacity changed. If it is below `resident`, evictions follow. */
    void (*resize)(struct policy *policy);
    /* Optional: fills in up to POLICY_MAX_VALUES values and returns how many. */
    unsigned (*describe)(const struct policy *policy, struct policy_value *values);

    /* The rest is for exercises and for `faultline explain`. All of it is optional. */

    /* For a parameter that takes words: a list that starts with the default and ends with {0}. */
    const struct policy_choice *choices[POLICY_MAX_PARAMETERS];
    /* The clock ticked. */
    void (*tick)(struct policy *policy);
    /* Sets or clears the R bit of a resident page. */
    void (*set_referenced)(struct policy *policy, struct policy_page *page, bool is_referenced);
    /* Fills in the marks of a resident page, which start as zeros. */
    void (*mark)(const struct policy *policy, const struct policy_page *page,
                 struct page_marks *marks);
    /* Fills in term `index` of the latest victim's score. False past the last. */
    bool (*why)(const struct policy *policy, unsigned index, struct policy_term *term);
    /* The same for all that the policy has learnt so far; a feature's terms come together. */
    bool (*learnt)(const struct policy *policy, unsigned index, struct policy_term *term);
    /* It starts with an LRU queue, and leaves each page's `own` to lib/ruler.h. */
    bool takes_ruler;
};

/* Makes a policy known. The linker gathers these, so there is no list to edit. */
#define POLICY_REGISTER(type)                                                                      \
    static const struct policy_type *const registered_##type                                       \
        __attribute__((used, section("policy_types"))) = &(type)

static inline bool page_key_equal(struct page_key a, struct page_key b)
{
    return a.space == b.space && a.number == b.number;
}

/* The value given for the parameter at `index`, or else `fallback`. */
static inline uint32_t policy_parameter(const struct policy_spec *spec, unsigned index,
                                        uint32_t fallback)
{
    return spec->given[index] ? spec->value[index] : fallback;
}
