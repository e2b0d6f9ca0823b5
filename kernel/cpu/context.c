/* Saves and loads a thread's x87, SSE and segment registers. */
#include "kernel/cpu/context.h"

#include <cpuid.h>

#include "base/log.h"

#define CR0_MONITOR_X87    (1u << 1)
#define CR0_EMULATE_X87    (1u << 2)
#define CR0_TASK_SWITCHED  (1u << 3)
#define CR0_X87_EXCEPTIONS (1u << 5)
#define CR4_FXSAVE         (1u << 9)
#define CR4_SSE_EXCEPTIONS (1u << 10)

void trap_return_to_user(void);

uint32_t cpu_features(void)
{
    unsigned eax, ebx, ecx, edx;

    __cpuid(1, eax, ebx, ecx, edx);
    return edx;
}

void cpu_state_init(void)
{
    uint32_t cr0, cr4;

    if (!(cpu_features() & bit_SSE))
        panic("this processor has no SSE; a Pentium III or later is needed");
    __asm__ volatile("mov %%cr0, %0; mov %%cr4, %1" : "=r"(cr0), "=r"(cr4));
    cr0 = (cr0 & ~(CR0_EMULATE_X87 | CR0_TASK_SWITCHED)) | CR0_MONITOR_X87 | CR0_X87_EXCEPTIONS;
    cr4 |= CR4_FXSAVE | CR4_SSE_EXCEPTIONS;
    __asm__ volatile("mov %0, %%cr0; mov %1, %%cr4" : : "r"(cr0), "r"(cr4));
}

/* Every register is zero and every exception masked, as the System V ABI says. */
void cpu_state_reset(struct cpu_state *state)
{
    *state = (struct cpu_state){.floating_point = {.x87_control = 0x037f, .sse_control = 0x1f80}};
}

void cpu_state_save(struct cpu_state *state)
{
    __asm__ volatile("fxsave %0" : "=m"(state->floating_point));
    __asm__ volatile("mov %%fs, %0; mov %%gs, %1" : "=m"(state->fs), "=m"(state->gs));
}

void cpu_state_load(const struct cpu_state *state)
{
    __asm__ volatile("fxrstor %0" : : "m"(state->floating_point));
    __asm__ volatile("mov %0, %%fs; mov %1, %%gs" : : "m"(state->fs), "m"(state->gs) : "memory");
}

context_t context_create(void *top, void (*start)(void))
{
    context_t context = top;

    *--context = (vaddr_t)trap_return_to_user; /* where `start` returns to */
    if (start)
        *--context = (vaddr_t)start; /* where context_switch() returns to */
    for (unsigned i = 0; i < 4; i++)
        *--context = 0; /* the registers that it pops */
    return context;
}
