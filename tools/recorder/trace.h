/* Writes the trace, in the lines of kernel/study/recorder.c. See docs/recording.md. */
#pragma once

#include "base/types.h"
#include "mm/policy/policy.h"

/* All the references of the running space since it began to run, with those that are no entry. */
extern uint64_t trace_references;

/* The trace goes to this descriptor. */
void trace_start(int descriptor);

void trace_write(struct page_key key, bool is_write);
void trace_remark(const char *format, ...) PRINTF_LIKE(1);

/* The references from now on are this space's. */
void trace_switch_to(uint32_t space);

void trace_finish(void);

/* As write(), but it ends QEMU if it fails. */
void trace_write_all(int descriptor, const void *bytes, size_t size);
