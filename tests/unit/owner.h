/* Owns frames for a policy under test, as the kernel does, and checks each victim that it names. */
#pragma once

#include "mm/policy/lib/instance.h"
#include "tests/unit/unit.h"

#define NO_VICTIM UINT32_MAX

struct frame {
    struct policy_page page;
    bool used;
};

struct owner {
    struct policy *policy;
    struct frame *frames; /* policy->max_capacity of them */
    struct page_key base; /* the key of page 0 */
    unsigned faults;
    uint32_t victim; /* of the latest reference, or NO_VICTIM */
};

/* Watches, and does nothing. */
extern struct policy_observer idle_observer;

/* A policy with no owner. Fails the test if `spec` is refused. */
struct policy *policy_on_heap(const char *spec, uint32_t capacity, uint32_t max_capacity);

struct owner owner_create(const char *spec, uint32_t capacity, uint32_t max_capacity);
void owner_destroy(struct owner *owner);

struct page_key owner_key(const struct owner *owner, uint32_t number);
struct policy_page *owner_find(const struct owner *owner, uint32_t number);

struct policy_page *owner_insert(struct owner *owner, uint32_t number);
void owner_remove(struct owner *owner, struct policy_page *page);

/* Returns the victim's number. Fails the test unless the victim was resident and not pinned. */
uint32_t owner_evict(struct owner *owner);

/* One reference in the exact view. */
struct policy_page *owner_reference(struct owner *owner, uint32_t number);

/* The value of this name that the policy describes. */
struct policy_value owner_value(const struct owner *owner, const char *name);

/* A letter is a page, and a capital one writes it. `expected` lists the victims in order. */
void expect_victims(const char *spec, uint32_t frames, const char *references,
                    const char *expected);

/* The same, but returns the owner for further checks. */
struct owner owner_after(const char *spec, uint32_t frames, const char *references,
                         const char *expected);

/* The next number below `limit` of the sequence that `seed` stands in. */
uint32_t random_below(uint64_t *seed, uint32_t limit);
