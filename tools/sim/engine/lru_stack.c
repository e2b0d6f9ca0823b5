/* The parts of the LRU stack that run rarely. */
#include "tools/sim/engine/lru_stack.h"

#include <string.h>

#include "tools/sim/common/failure.h"

/* With this many, moving the full slots adds little to the cost of a reference. */
#define SLOTS_PER_PAGE 3

void lru_stack_init(struct lru_stack *stack, uint32_t pages, uint32_t span)
{
    uint32_t word_count = 16;

    while (word_count * 64 < SLOTS_PER_PAGE * pages)
        word_count *= 2;
    *stack = (struct lru_stack){
        .slot_of = allocate(span, sizeof(uint32_t)),
        .page_in = allocate(word_count, 64 * sizeof(uint32_t)),
        .words = allocate(word_count, sizeof(uint64_t)),
        .tree = allocate(word_count, 2 * sizeof(uint32_t)),
        .word_count = word_count,
        .next_slot = 1,
    };
}

static void add_to_tree(struct lru_stack *stack, uint32_t word)
{
    uint32_t count = count_bits(stack->words[word]);

    for (uint32_t node = stack->word_count + word; node > 1; node /= 2)
        stack->tree[node] += count;
}

static void move_to_start(struct lru_stack *stack)
{
    uint32_t next = 1;

    for (uint32_t i = 0; i < stack->word_count; i++) {
        uint64_t word = stack->words[i];

        stack->words[i] = 0;
        for (; word; word &= word - 1, next++) {
            uint32_t page = stack->page_in[64 * i + __builtin_ctzll(word)];

            stack->page_in[next] = page;
            stack->slot_of[page] = next;
            stack->words[next / 64] |= UINT64_C(1) << next % 64;
        }
    }
    stack->next_slot = next;
    memset(stack->tree, 0, 2 * sizeof(uint32_t) * stack->word_count);
    for (uint32_t i = 0; i < next / 64; i++)
        add_to_tree(stack, i);
}

void lru_stack_finish_word(struct lru_stack *stack)
{
    if (stack->next_slot / 64 == stack->word_count)
        move_to_start(stack);
    else
        add_to_tree(stack, stack->next_slot / 64 - 1);
}

void lru_stack_free(struct lru_stack *stack)
{
    free(stack->slot_of);
    free(stack->page_in);
    free(stack->words);
    free(stack->tree);
}
