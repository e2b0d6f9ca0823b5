/* Puts what the owner of the frames hears into the event log, which knows nothing of the disk. */
#pragma once

#include "mm/disk/owner.h"
#include "mm/policy/lib/event_log.h"

static inline void transfer_log(struct event_log *log, enum transfer_event event,
                                struct page_key key)
{
    static const enum logged_transfer letters[] = {
        [PAGE_READ_AHEAD] = LOG_READ_AHEAD, [PAGE_FIRST_USED] = LOG_FIRST_USE,
        [PAGE_WASTED] = LOG_WASTED,         [PAGE_ABANDONED] = LOG_ABANDONED,
        [PAGE_CLEANED] = LOG_CLEANED,
    };

    event_log_transfer(log, letters[event], key);
}
