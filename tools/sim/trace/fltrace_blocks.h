/* What the writer and the reader of binary traces share. A block is little-endian words. */
#pragma once

#include "tools/sim/trace/little_endian.h"
#include "tools/sim/trace/names.h"

#define TAG(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)

enum tag {
    TAG_PROCESS = TAG('P', 'R', 'O', 'C'),
    TAG_NAME = TAG('N', 'A', 'M', 'E'),
    TAG_PAGES = TAG('P', 'A', 'G', 'E'),
    TAG_REFERENCES = TAG('R', 'E', 'F', 'S'),
    TAG_PAGE_SIZE = TAG('S', 'I', 'Z', 'E'),
    TAG_ORIGINS = TAG('F', 'R', 'O', 'M'),
    TAG_RECORDING = TAG('R', 'E', 'C', 'O'),
    TAG_SPACE = TAG('S', 'P', 'A', 'C'),
    TAG_END = TAG('D', 'O', 'N', 'E'),
};

#define MAX_WORDS    (1u << 20) /* in a block */
#define NAME_WORDS   ((TRACE_MAX_NAME + 1) / WORD)
#define PAGE_WORDS   3 /* the halves of its number, and its process */
#define ORIGIN_WORDS 2 /* its source, and its space */
#define TICK         UINT32_MAX

/* Fletcher's: the sum of the running sums, so that the order of the words counts too. */
static inline uint64_t checksum(const char *bytes, size_t words)
{
    uint64_t sum = 0, sum_of_sums = 0;

    for (size_t i = 0; i < words; i++)
        sum_of_sums += sum += word_at(bytes, i);
    return sum_of_sums;
}
