/* Another scope than the global one: kernel/study/partitioned.c is the only such. */
#pragma once

#include "mm/settings.h"
#include "mm/space/space.h"

/* A kind of scope that has more to keep starts its own structure with this. */
struct scope {
    struct paging_settings settings;
    struct policy *policy; /* the global scope's one instance; NULL in any other */
};

/* scope.h describes each operation, under the same name. */
struct scope_type {
    const char *name;

    /* Returns a scope with no page, or NULL if memory runs out. `old` may be NULL. */
    struct scope *(*create)(const struct paging_settings *settings, const struct scope *old);
    void (*destroy)(struct scope *scope);
    unsigned (*describe)(const struct scope *scope, struct policy_value *values);

    bool (*add_space)(struct scope *scope, struct space *space, const struct space *replaced);
    void (*remove_space)(struct scope *scope, struct space *space);
    void (*run)(struct scope *scope, struct space *space);

    void (*accessed)(struct scope *scope, struct space *space, struct frame *frame);
    void (*fault)(struct scope *scope, struct space *space, struct page_key key);
    bool (*has_room)(struct scope *scope, struct space *space);
    struct frame *(*victim)(struct scope *scope, struct space *space);
    void (*insert)(struct scope *scope, struct frame *frame);
    void (*remove)(struct scope *scope, struct frame *frame);
    void (*change_owner)(struct scope *scope, struct frame *frame, struct space *heir);
};
