/* The totals, and the names by which users know the counters. */
#include "mm/counters.h"

struct counters total_counters;

const char *const counter_names[COUNTER_KINDS] = {
    [COUNT_FAULTS] = "faults",
    [COUNT_ZERO_FILLS] = "zero_fills",
    [COUNT_FILE_READS] = "file_reads",
    [COUNT_SWAP_INS] = "swap_ins",
    [COUNT_COW_COPIES] = "cow_copies",
    [COUNT_EVICTIONS] = "evictions",
    [COUNT_WRITEBACKS] = "writebacks",
    [COUNT_REFAULTS] = "refaults",
    [COUNT_PTES_SCANNED] = "ptes_scanned",
    [COUNT_SOFT_FAULTS] = "soft_faults",
};

void counters_reset(void)
{
    total_counters = (struct counters){0};
    for (struct space *space = space_first(); space; space = space_next(space))
        *space->counters = (struct counters){0};
}
