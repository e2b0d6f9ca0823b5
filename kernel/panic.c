/* Prints a panic on the console, whatever the state of the rest of the kernel. */
#include "kernel/panic.h"

#include "base/log.h"
#include "base/x86.h"
#include "kernel/cpu/gdt.h"
#include "kernel/dev/console.h"
#include "kernel/dev/power.h"
#include "kernel/dev/screen.h"
#include "mm/physical/kmem.h"

#define MAX_CALLS 16

/* In order of address, up to an entry with no name. Made by boot/symbols.awk. */
extern const struct symbol {
    vaddr_t address;
    const char *name;
} kernel_symbols[];

extern const char kernel_start[], kernel_text_end[], kernel_end[];

/* What a function's first two instructions leave on the stack. */
struct call_frame {
    const struct call_frame *caller;
    vaddr_t return_address;
};

static void print_place(vaddr_t address, vaddr_t inside)
{
    const struct symbol *found = NULL;

    for (const struct symbol *symbol = kernel_symbols; symbol->name; symbol++)
        if (symbol->address <= inside && inside < (vaddr_t)kernel_text_end)
            found = symbol;
    if (found)
        log_printf("  %08x  %s+0x%x\n", address, found->name, address - found->address);
    else
        log_printf("  %08x  outside the kernel's code\n", address);
}

static bool is_readable(const void *pointer)
{
    const char *byte = pointer;

    return (byte >= kernel_start && byte < kernel_end) || kmem_is_mapped((vaddr_t)pointer);
}

static void print_backtrace(vaddr_t eip, const struct call_frame *call)
{
    log_printf("backtrace:\n");
    print_place(eip, eip);
    for (unsigned i = 0; i < MAX_CALLS && is_readable(call) && is_readable(&call->return_address);
         i++, call = call->caller)
        /* A call that never returns may be the last instruction of its function. */
        print_place(call->return_address, call->return_address - 1);
}

static _Noreturn void die(const char *cause, const struct trap_frame *frame, vaddr_t esp)
{
    static bool is_dying;
    const struct registers *general = &frame->general;

    if (!is_dying) {
        is_dying = true;
        log_set_output(console_write);
        screen_reset(0);
        log_printf("\nkernel panic: %s\n", cause);
        log_printf("  eax %08x  ebx %08x  ecx %08x  edx %08x\n", general->eax, general->ebx,
                   general->ecx, general->edx);
        log_printf("  esi %08x  edi %08x  ebp %08x  esp %08x\n", general->esi, general->edi,
                   general->ebp, esp);
        log_printf("  eip %08x  cr2 %08x  eflags %08x  error %x\n", frame->eip, cpu_fault_address(),
                   frame->eflags, frame->error);
        print_backtrace(frame->eip, (const struct call_frame *)general->ebp);
    }
    power_off(OUTCOME_PANIC);
}

void panic_at(const struct trap_frame *frame, const char *cause)
{
    /* Within the kernel the CPU does not push esp: the stack was where it would have gone. */
    die(cause, frame, trap_is_from_user(frame) ? frame->esp : (vaddr_t)&frame->esp);
}

void panic_on_double_fault(void)
{
    const struct task_state *task = gdt_interrupted_task();
    struct trap_frame frame = {
        .general = {task->ebx, task->ecx, task->edx, task->esi, task->edi, task->ebp, task->eax},
        .eip = task->eip,
        .eflags = task->eflags,
    };
    bool has_room = is_readable((char *)task->esp - sizeof(frame));

    die(has_room ? "double fault" : "kernel stack overflow", &frame, task->esp);
}
