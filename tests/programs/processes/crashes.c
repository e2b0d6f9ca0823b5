/* Each mistake ends its process alone, with Linux's signal. Every case holds on Linux too. */
#include <fenv.h>

#include "tests/programs/cases.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses): asm takes a bare string */
#define RUNS_INTO(signal, code) ENDS_WITH(signal, __asm__ volatile(code ::: "eax", "edx", "memory"))

/* NOLINTNEXTLINE(misc-no-recursion): that is the mistake */
static unsigned recurse(unsigned depth)
{
    volatile unsigned kept[500] = {depth};

    return depth == UINT32_MAX ? 0 : recurse(depth + 1) + kept[0];
}

CASE(a_bad_access)
{
    ENDS_WITH(SIGSEGV, peek(NULL));
    ENDS_WITH(SIGSEGV, poke((void *)0x70000000, 1));
    ENDS_WITH(SIGSEGV, poke((void *)recurse, 1));
    ENDS_WITH(SIGSEGV, poke((void *)"constant", 1));
    RUNS_INTO(SIGSEGV, "xor %%eax, %%eax; jmp *%%eax");
    RUNS_INTO(SIGSEGV, "xor %%esp, %%esp; push %%eax");
}

CASE(the_kernels_memory)
{
    static const uintptr_t places[] = {0xc0000000, 0xc00b8000, 0xc0100000, 0xf8001000, 0xffffffff};

    for (unsigned i = 0; i < ARRAY_LENGTH(places); i++) {
        ENDS_WITH(SIGSEGV, peek((void *)places[i]));
        ENDS_WITH(SIGSEGV, poke((void *)places[i], 1));
        ENDS_WITH(SIGSEGV, ((void (*)(void))places[i])());
    }
}

CASE(a_privileged_instruction)
{
    RUNS_INTO(SIGSEGV, "cli");
    RUNS_INTO(SIGSEGV, "hlt");
    RUNS_INTO(SIGSEGV, "mov %%cr3, %%eax");
    RUNS_INTO(SIGSEGV, "invlpg (%%esp)");
    RUNS_INTO(SIGSEGV, "lidt (%%esp)");
    RUNS_INTO(SIGSEGV, "out %%al, $0xf4");
    RUNS_INTO(SIGSEGV, "mov $0x10, %%eax; mov %%eax, %%ds");
    RUNS_INTO(SIGSEGV, "ljmp $0x08, $0");
}

CASE(an_illegal_instruction)
{
    RUNS_INTO(SIGILL, "ud2");
    RUNS_INTO(SIGILL, ".byte 0xff, 0xff");
}

CASE(a_division_by_zero)
{
    RUNS_INTO(SIGFPE, "xor %%eax, %%eax; div %%eax");
    RUNS_INTO(SIGFPE, "mov $0x80000000, %%eax; cdq; idiv %%edx");
}

CASE(a_breakpoint)
{
    RUNS_INTO(SIGTRAP, "int3");
    RUNS_INTO(SIGTRAP, "pushf; orl $0x100, (%%esp); popf; nop; nop");
}

CASE(endless_recursion)
{
    ENDS_WITH(SIGSEGV, recurse(0));
}

/* qemu-i386 does not do these as the CPU and Linux do. */
ON_REQUEST(odd_cpu_states)
{
    char *code = map_pages(1);

    for (unsigned vector = 0; vector < 256; vector++) {
        memcpy(code, (char[]){0xcd, vector, 0xc3}, 3);
        if (vector != 0x80)
            ENDS_WITH(vector == 3 ? SIGTRAP : SIGSEGV, ((void (*)(void))code)());
    }
    ENDS_WITH(SIGFPE, feenableexcept(FE_DIVBYZERO); __asm__ volatile("fld1; fldz; fdivrp; fwait"));
    RUNS_INTO(SIGSEGV, "sysenter");
    RUNS_INTO(SIGSEGV, "lcall $0x20, $0");
    RUNS_INTO(SIGSEGV, "pushf; orl $0x4000, (%%esp); popf; iret");
    RUNS_INTO(SIGSEGV, "push $0x20202; push $0; push $0; iret"); /* to virtual-8086 mode */
    RUNS_INTO(SIGTRAP, "mov $20, %%eax; pushf; orl $0x100, (%%esp); popf; int $0x80; nop");

    /* A system call with nested-task and direction flags, no data segments, and no stack. */
    RUNS_INTO(0, "pushf; orl $0x44400, (%%esp); popf; mov $20, %%eax; int $0x80; cld");
    RUNS_INTO(0, "xor %%edx, %%edx; mov %%edx, %%ds; mov %%edx, %%es; mov %%edx, %%esp;"
                 "mov $158, %%eax; int $0x80; mov $1, %%eax; xor %%ebx, %%ebx; int $0x80");
}

ON_REQUEST(null_pointer)
{
    poke(NULL, 1);
}

ON_REQUEST(recursion)
{
    recurse(0);
}

ON_REQUEST(division)
{
    __asm__ volatile("xor %%eax, %%eax; div %%eax" ::: "eax", "edx");
}
