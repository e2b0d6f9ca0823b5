/*
 * Writes down what policy instances hear and decide, as the text that docs/events.md describes.
 * It only observes, so it changes no count, and an instance without it pays one test for NULL.
 */
#pragma once

#include "mm/policy/policy.h"

#define EVENT_LOG_BUFFER_SIZE 4096

/* The events of version 2 that name a page. */
enum logged_transfer {
    LOG_READ_AHEAD = 'a',
    LOG_FIRST_USE = 'u',
    LOG_WASTED = 'x',
    LOG_ABANDONED = 'l',
    LOG_CLEANED = 'd',
};

/* The caller provides the memory; the fields are private to event_log.c. */
struct event_log {
    struct policy_observer observer;
    void (*write)(void *context, const char *text, size_t length);
    void *context;

    const uint64_t *page_numbers;
    unsigned page_base;
    const char *(*area_of)(struct page_key key);
    uint32_t evictions;
    bool has_transfers; /* so the section is of version 2 */
    bool is_first_use;  /* the policy's next fault is none */
    bool is_line_due;   /* a page has come in, and the line ends with what that set off */

    /* What the reader knows already, and need not be told again. */
    uint32_t instance, space, frames;
    struct page_key faulting;
    bool is_faulting;
    const char *area;
    uint64_t values[POLICY_MAX_VALUES];
    unsigned value_count;

    size_t length;
    char buffer[EVENT_LOG_BUFFER_SIZE];
};

/*
 * Opens a section, which holds one run. `write` is given whole lines. Starting again drops what
 * was not yet written; instances stay attached, but attach them again to log their capacities.
 */
void event_log_start(struct event_log *log,
                     void (*write)(void *context, const char *text, size_t length), void *context,
                     const char *policy, uint32_t frames, const char *view);

/* Just after the start: adds a word such as "scope=partitioned" to the section's header. */
void event_log_add_to_header(struct event_log *log, const char *word);

/*
 * Just after the start: names the read-ahead module (NULL for none) and the cleaner's LOW and HIGH
 * (0 for none) in the header. If there is either, the section is of version 2.
 */
void event_log_name_transfers(struct event_log *log, const char *module, uint32_t low,
                              uint32_t high);

/* Later, when the settings may have changed: M, and whether there is a module or a cleaner. */
void event_log_follow_settings(struct event_log *log, uint32_t frames, bool has_transfers);

/* A first use is written when the policy hears of it, in place of a fault. */
void event_log_transfer(struct event_log *log, enum logged_transfer event, struct page_key key);

/* Becomes the observer of `policy`, which the log will call by the number `instance`. */
void event_log_attach(struct event_log *log, struct policy *policy, uint32_t instance);

/* Closes the section and writes what is left. Later events are ignored until the next start. */
void event_log_finish(struct event_log *log);

/* For a trace, just after the start: call page n `numbers[n]`, in base 10 or 16. */
void event_log_rename_pages(struct event_log *log, const uint64_t *numbers, unsigned base);

/* Just after the start: `area_of` gives a constant word, such as "heap", for a page that faults. */
void event_log_name_areas(struct event_log *log, const char *(*area_of)(struct page_key key));

/* For a trace: the next fault or first use is made by this reference, counting from 1. */
void event_log_time(struct event_log *log, uint32_t reference);
