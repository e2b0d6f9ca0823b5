/* Segments. Each covers all of memory, so they only set the privilege. */
#pragma once

#include "base/types.h"

/* The user's have Linux's numbers. trap_entry.asm knows USER_DATA too. */
enum selector {
    KERNEL_CODE = 1 << 3,
    KERNEL_DATA = 2 << 3,
    MAIN_TASK = 3 << 3,
    DOUBLE_FAULT_TASK = 4 << 3,
    USER_CODE = 14 << 3 | 3,
    USER_DATA = 15 << 3 | 3,
};

/* What the CPU saves and loads when it switches task, which it does only for a double fault. */
struct task_state {
    uint32_t previous, esp0, ss0, esp1, ss1, esp2, ss2, cr3, eip, eflags;
    uint32_t eax, ecx, edx, ebx, esp, ebp, esi, edi;
    uint32_t es, cs, ss, ds, fs, gs, ldt;
    uint16_t debug, io_map;
};

/* `on_double_fault` runs on a stack of its own, so it works when the kernel's has overflowed. */
void gdt_init(void (*on_double_fault)(void));

/* The registers at the moment of the double fault. */
const struct task_state *gdt_interrupted_task(void);

/* Where the CPU puts the trap frame when it leaves user mode. */
void gdt_set_kernel_stack(void *top);

/* Makes an entry a data segment that programs may use. `limit` is in pages, or else in bytes. */
void gdt_set_user_segment(unsigned entry, uint32_t base, uint32_t limit, bool is_in_pages);
