/* What a run found, as the line of JSON that tools/faultline reads. */
#pragma once

#include "tools/sim/engine/simulation.h"

struct result {
    struct tally tally;
    uint64_t *process_faults; /* the holder frees it */
};

/* How many counted references each process makes. The caller frees the array. */
uint64_t *result_process_references(const struct scenario *scenario);

void result_print(FILE *out, const struct result *result, const struct run *run,
                  const struct scenario *scenario, const uint64_t *process_references);

/* The keys that describe the trace. */
void result_print_references(FILE *out, const struct scenario *scenario);

/* Opens the object for process `index` with the keys that need no run. */
void result_begin_process(FILE *out, const struct trace *trace, uint32_t index,
                          uint64_t references);
