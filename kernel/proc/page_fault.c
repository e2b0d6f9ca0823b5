/* The process's side of a page fault. The paging itself is in mm/fault/fault.c. */
#include "kernel/proc/page_fault.h"

#include "base/x86.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/layer.h"
#include "kernel/panic.h"
#include "kernel/proc/exit.h"
#include "kernel/proc/slice.h"
#include "mm/operations/lifetime.h"

static bool is_same_instruction(const struct last_fault *last, const struct trap_frame *frame)
{
    const struct registers *a = &last->general, *b = &frame->general;

    return last->eip == frame->eip && a->eax == b->eax && a->ebx == b->ebx && a->ecx == b->ecx &&
           a->edx == b->edx && a->esi == b->esi && a->edi == b->edi && a->ebp == b->ebp &&
           (!trap_is_from_user(frame) || last->esp == frame->esp);
}

/* Puts the page of the previous fault first among those needed, and keeps each page once. */
static void keep_needed(struct fault *fault)
{
    vaddr_t page = page_round_down(fault->address);
    unsigned at = 0;

    while (at < fault->needed_count && fault->needed[at] != page)
        at++;
    if (at == fault->needed_count && at < ARRAY_LENGTH(fault->needed))
        fault->needed_count++;
    for (at = MIN(at, fault->needed_count - 1); at > 0; at--)
        fault->needed[at] = fault->needed[at - 1];
    fault->needed[0] = page;
}

/*
 * A policy such as MRU can evict one page of an instruction to load another, for ever. Only an
 * instruction that faults again with the same registers has its pages protected: protecting more
 * would change the counts.
 */
static const struct fault *describe_fault(const struct trap_frame *frame, vaddr_t address)
{
    struct last_fault *last = &current_thread->last_fault;

    if (is_same_instruction(last, frame)) {
        keep_needed(&last->fault);
        /* One time slice is too short to load all its pages, and others then evict them. */
        if (++last->repeats >= MAX_PAGES_PER_INSTRUCTION)
            slice_extend();
    } else {
        last->fault.needed_count = last->repeats = 0;
    }
    last->general = frame->general;
    last->eip = frame->eip;
    last->esp = trap_is_from_user(frame) ? frame->esp : 0;
    last->fault.address = address;
    last->fault.instruction = trap_is_from_user(frame) ? frame->eip : 0;
    last->fault.is_write = frame->error & PAGE_FAULT_WRITE;
    return &last->fault;
}

/* What a program is told of an access that cannot be made possible. */
static const struct refusal {
    int signal, code;
    const char *reason;
} refusals[] = {
    [FAULT_UNMAPPED] = {SIGSEGV, SEGV_MAPERR, "nothing is mapped there"},
    [FAULT_FORBIDDEN] = {SIGSEGV, SEGV_ACCERR, "the page's protection forbids it"},
    [FAULT_STACK_OVERFLOW] = {SIGSEGV, SEGV_MAPERR, "the stack has overflowed its limit"},
    [FAULT_PAST_END] = {SIGBUS, BUS_ADRERR, "that is past the end of the mapped file"},
    [FAULT_FILES_FULL] = {SIGBUS, BUS_ADRERR, "files have filled their half of swap"},
};

static void refuse(const struct trap_frame *frame, const struct fault *fault,
                   const struct refusal *refusal)
{
    if (!layer_catch(refusal->signal, refusal->code, fault->address))
        process_kill(current, refusal->signal, "bad %s 0x%08x at 0x%08x: %s",
                     fault->is_write ? "write to" : "read of", fault->address, frame->eip,
                     fault->address >= KERNEL_BASE ? "that is the kernel's memory"
                                                   : refusal->reason);
}

/* Kills a process for its memory. Returns true if that was not this one, which may try again. */
static bool kill_for_memory(const char *shortage, vaddr_t address)
{
    struct process *victim = layer_choose_to_kill();

    if (!victim->killed_by)
        process_kill(victim, SIGKILL, "out of memory at a fault on 0x%08x: %s", address, shortage);
    /* Another will never return to user mode, so its pages can go before it runs again. */
    if (victim != current)
        space_clear(victim->space);
    return victim != current;
}

void page_fault_handle(struct trap_frame *frame)
{
    vaddr_t address = cpu_fault_address();
    bool is_from_user = trap_is_from_user(frame);

    if (!is_from_user && (!user_copy_was_running(frame) || address >= KERNEL_BASE))
        panic_at(frame, "page fault in the kernel");
    /* Better to fault again in the next time slice than to load a page that others will evict. */
    if (is_from_user && slice_is_over())
        return;
    if (is_from_user && !layer_may_fault(is_same_instruction(&current_thread->last_fault, frame)))
        return;

    const struct fault *fault = describe_fault(frame, address);
    enum fault_result result = layer_handle_fault(fault, is_from_user);

    if (result == FAULT_HANDLED)
        return;
    if (result == FAULT_NO_SWAP || result == FAULT_NO_MEMORY) {
        if (kill_for_memory(result == FAULT_NO_SWAP ? "swap is full" : "no frame is left", address))
            return;
    } else if (is_from_user) {
        refuse(frame, fault, &refusals[result]);
    }
    if (!is_from_user)
        user_copy_abandon(frame);
}
