/* Thread-local storage: segments in the GDT, whose bases differ from thread to thread. */
#pragma once

#include "kernel/linux/proc/state.h"

/*
 * Changes one of `segments` as a program's description says. It can ask for any unused one if
 * `may_choose`. Returns 0 or a negated errno.
 */
int tls_set(struct tls_segment segments[TLS_ENTRIES], vaddr_t description, bool may_choose);
