/* The sampler: the only code that reads accessed bits. */
#pragma once

#include "mm/space/space.h"

/*
 * Finds every pageable page that was used since the last call, clears its accessed bit, brings
 * its dirty state up to date and passes it to scope_accessed(). `instruction` is the user
 * instruction that faulted, or 0.
 *
 * The order matters to a scope that counts uses as they come. It is the oldest space first, and in
 * each space the lowest address first.
 */
void sampler_collect(vaddr_t instruction);

/* Says that the running space goes back to user mode, at this instruction. */
void sampler_resume(vaddr_t instruction);

/* Says that `space` runs from now on, or that it no longer exists. */
void sampler_watch(struct space *space);
void sampler_forget(struct space *space);

/* Reads every entry of every table in place of the few that matter: slow, but plainly right. */
void sampler_use_full_scan(bool on);
