/*
 * System calls. A program puts Linux's number for one in eax, and the arguments in ebx, ecx, edx,
 * esi, edi and ebp. Then it runs int 0x80.
 */
#pragma once

#include "base/abi/core.h"
#include "kernel/cpu/user_memory.h"

/*
 * A handler takes up to six 32-bit arguments, and returns a result or a negated errno. All six
 * are always passed; in the i386's calling convention the extra ones do no harm.
 */
struct call {
    unsigned number;
    const char *name; /* such as "sys_brk" or "SYS_BRK" */
    void (*handler)(void);
};

#define CALL(number, handler)                                                                      \
    {                                                                                              \
        number, #handler, (void (*)(void))(handler)                                                \
    }

/* The core's twelve. Each table ends with an entry that has no name. */
extern const struct call core_memory_calls[], core_process_calls[];

void call_init(void);

/* For a layer's calls. They take the place of any with the same numbers. */
void call_add(const struct call *table);

void call_handle(struct trap_frame *frame);
