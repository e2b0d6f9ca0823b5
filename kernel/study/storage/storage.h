/*
 * Paging with a disk: time for each request, read-ahead, cleaning and hints. It wraps the core's
 * fault handler, and is off unless an option or a hint needs it.
 */
#pragma once

#include "base/text.h"
#include "kernel/study/options.h"
#include "mm/ahead/lib/reader.h"
#include "mm/fault/fault.h"
#include "mm/replace/scope.h"

/* Read it only. While it is false, the core's functions can be called in place of the next two. */
extern bool storage_is_on;

/* As fault_handle() and fault_use_page(). The thread is made to wait for what they bring in. */
enum fault_result storage_fault(struct space *space, const struct fault *fault);
enum fault_result storage_use_page(struct space *space, struct object *object, uint32_t index,
                                   bool is_write);

/* The advice of the file that is being read, until the next call. */
void storage_advise_reads(enum advice advice);

/* While this is set, pages that are freed before their first use do not count as wasted. */
void storage_set_exiting(bool exits);

void storage_observe(enum scope_event event, struct frame *frame);

/*
 * Before the settings are applied: takes the memory that they need, and gives up the waiting pages
 * if read-ahead must start again. `old` is NULL if the policy starts again too.
 */
bool storage_prepare(const struct study_settings *old, struct text *error);
void storage_apply_settings(void);

/* Turns it on or off, as the settings and the cold pages now require. */
void storage_connect(void);

/* The disk's counters, if the settings call for them. Returns how many there are. */
unsigned storage_describe(struct policy_value values[READER_VALUES]);
void storage_add_counters(struct text *text);

/* When no page is left. */
void storage_finish(void);
