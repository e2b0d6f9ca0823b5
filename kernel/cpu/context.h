/* Switches between threads: their kernel stacks, and the registers that a trap does not save. */
#pragma once

#include "kernel/cpu/gdt.h"
#include "kernel/cpu/idt.h"

#define KERNEL_STACK_SIZE (4 * PAGE_SIZE)

/* The x87 and SSE registers, as fxsave lays them out. */
struct floating_point {
    uint32_t x87_control, x87_state[5], sse_control, sse_control_mask, registers[120];
};

/* The kernel uses none of these, so they change hands only when another thread runs. */
struct cpu_state {
    _Alignas(16) struct floating_point floating_point;
    uint16_t fs, gs;
};

/* Turns x87 and SSE on for user programs. */
void cpu_state_init(void);

/* The state in which a new program starts. */
void cpu_state_reset(struct cpu_state *state);

void cpu_state_save(struct cpu_state *state);
void cpu_state_load(const struct cpu_state *state);

/* The feature bits that cpuid gives in edx. */
uint32_t cpu_features(void);

/* A kernel stack that is not running: its stack pointer, with the registers that C keeps on top. */
typedef uint32_t *context_t;

/* Makes a context under `top` that will run `start`, if there is one, and then go to user mode. */
context_t context_create(void *top, void (*start)(void));

/* Continues `next`. Returns when some later switch continues `*saved`. */
void context_switch(context_t *saved, context_t next);
