/*
 * A recording is a trace that `faultline record` made. It leaves out most references, and those
 * that it keeps are its entries. Above a page's address is the id of an address space, or of a file
 * that spaces share. Since version 2 it also says where its pages came from, and how many
 * references each space made. See docs/recording.md.
 */
#pragma once

#include "tools/sim/trace/builder.h"

#define RECORDING_VERSION   2
#define RECORDING_PAGE_SIZE 4096

extern const char *const source_names[SOURCE_SWAP]; /* by source */

/* For the page with this place in the order of arrival, from 0. */
void recording_set_origin(struct recording *recording, uint32_t page, struct origin origin);
struct origin recording_origin(const struct recording *recording, uint32_t page);

/* False if the sum would be too large. */
bool recording_add_references(struct recording *recording, uint32_t space, uint64_t count);

/*
 * Whether a trace that starts with this page is a recording. Version 1 lost its mark when it was
 * converted, but every recording starts as the kernel puts the arguments on the first stack.
 */
bool recording_starts_with(const struct trace *trace, uint64_t page);

/* Once all is read: if there are several spaces, each becomes a process. Returns a broken limit. */
const char *recording_make_processes(struct builder *builder);
