/*
 * Finds how deep a page lies in the LRU stack, in O(log pages) steps.
 *
 * Each reference takes the next free slot of a long row, and empties the slot of the page's
 * previous reference. A page's depth is then the number of full slots from its own to the end. The
 * row is a bitmap, and a binary tree counts the full slots in its words. When the row runs out, the
 * full slots are moved to its start.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct lru_stack {
    uint32_t *slot_of; /* by page; 0, which is never full, for one not yet seen */
    uint32_t *page_in; /* by slot */
    uint64_t *words;   /* a bit for each slot */
    uint32_t *tree;    /* node n has the children 2n and 2n + 1; the leaves start at word_count */
    uint32_t word_count, next_slot; /* the word of `next_slot` is not in the tree yet */
};

/* For `pages` distinct pages, with numbers below `span`. */
void lru_stack_init(struct lru_stack *stack, uint32_t pages, uint32_t span);
void lru_stack_free(struct lru_stack *stack);

/* Private to lru_stack_touch(). */
void lru_stack_finish_word(struct lru_stack *stack);

/*
 * The compiler's own is a call to a library, unless the processor is known to have the instruction.
 */
static inline uint32_t count_bits(uint64_t word)
{
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
}

/* Moves a page to the top. Returns the depth that it had, from 1; or 0 if it is new. */
static inline uint32_t lru_stack_touch(struct lru_stack *stack, uint32_t page)
{
    uint32_t slot = stack->slot_of[page], top = stack->next_slot, depth = 0;
    uint64_t *words = stack->words;

    if (slot) {
        if (slot == top - 1)
            return 1;
        depth = count_bits(words[slot / 64] >> slot % 64);
        words[slot / 64] &= ~(UINT64_C(1) << slot % 64);
        if (slot / 64 != top / 64) {
            uint32_t *tree = stack->tree;

            depth += count_bits(words[top / 64]);
            for (uint32_t node = stack->word_count + slot / 64; node > 1; node /= 2) {
                /* A left child adds its sibling. A mask does it, as a branch would often miss. */
                depth += tree[node ^ 1] & (node % 2 - 1);
                tree[node]--;
            }
        }
    }
    words[top / 64] |= UINT64_C(1) << top % 64;
    stack->slot_of[page] = top;
    stack->page_in[top] = page;
    stack->next_slot = top + 1;
    if (top % 64 == 63)
        lru_stack_finish_word(stack);
    return depth;
}

/* Whether a slot below `next_slot` holds a page. The higher the slot, the nearer the top. */
static inline bool lru_stack_is_full(const struct lru_stack *stack, uint32_t slot)
{
    return stack->words[slot / 64] >> slot % 64 & 1;
}
