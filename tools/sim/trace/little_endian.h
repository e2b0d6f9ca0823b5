/* The numbers of binary traces, which have their lowest byte first and need not be aligned. */
#pragma once

#include <endian.h>
#include <stdint.h>
#include <string.h>

#define WORD sizeof(uint32_t)

static inline uint32_t word_at(const char *bytes, size_t index)
{
    uint32_t word;

    memcpy(&word, bytes + index * WORD, WORD);
    return le32toh(word);
}

/* The 64 bits of this word and the next. */
static inline uint64_t two_words_at(const char *bytes, size_t index)
{
    uint64_t words;

    memcpy(&words, bytes + index * WORD, sizeof words);
    return le64toh(words);
}
