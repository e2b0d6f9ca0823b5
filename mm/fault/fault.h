/* The page-fault handler. */
#pragma once

#include "mm/space/space.h"

enum fault_result {
    FAULT_HANDLED,
    FAULT_UNMAPPED,
    FAULT_FORBIDDEN,
    FAULT_STACK_OVERFLOW,
    FAULT_PAST_END,   /* of the mapped file */
    FAULT_FILES_FULL, /* a new page for a file would pass object_file_limit() */
    FAULT_NO_SWAP,
    FAULT_NO_MEMORY, /* for a page table, a locked page or a record */
};

/* Makes the access possible, so that the instruction can be retried, or says why not. */
NOT_INLINED enum fault_result fault_handle(struct space *space, const struct fault *fault);

/* For read and write: makes a page of an object resident without mapping it, and counts a use. */
enum fault_result fault_use_page(struct space *space, struct object *object, uint32_t index,
                                 bool is_write);
