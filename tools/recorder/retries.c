/* A retry is the first block after the kernel has used a page, and ends where the last one did. */
#include "tools/recorder/retries.h"

#include "tools/recorder/trace.h"

static uint16_t last_end;
static uint32_t uses, last_frame; /* of the kernel, since the last block started */

void retries_note_use(uint32_t frame)
{
    trace_references++;
    uses++;
    last_frame = frame;
}

void retries_forget(void)
{
    uses = 0;
}

void retries_count(union block block)
{
    bool is_retry = uses && block.end == last_end;

    /* The access or the fetch that faulted is made again, and counts then. */
    if (uses)
        trace_references -= MIN(uses, (uint32_t)is_retry + (block.frame == last_frame));
    if (!is_retry)
        trace_references += block.instructions;
    uses = 0;
    last_end = block.end;
}
