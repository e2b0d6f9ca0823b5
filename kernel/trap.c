/*
 * Sends each trap to its handler. A program's mistake ends that program. The kernel's is a panic.
 */
#include "kernel/trap.h"

#include "base/log.h"
#include "kernel/call/call.h"
#include "kernel/dev/pic.h"
#include "kernel/layer.h"
#include "kernel/panic.h"
#include "kernel/proc/exit.h"
#include "kernel/proc/page_fault.h"
#include "kernel/proc/scheduler.h"
#include "kernel/proc/slice.h"
#include "mm/replace/sampler.h"

/* With the signals that Linux sends for them. */
static const struct exception {
    const char *name;
    int signal, code; /* a handler gets the instruction's address only if there is a code */
} exceptions[VECTOR_FIRST_IRQ] = {
    [0] = {"division by zero or overflow", SIGFPE, FPE_INTDIV},
    [1] = {"single step", SIGTRAP, TRAP_TRACE},
    [3] = {"breakpoint", SIGTRAP},
    [4] = {"overflow trap", SIGSEGV},
    [5] = {"bound exceeded", SIGSEGV},
    [6] = {"illegal instruction", SIGILL, ILL_ILLOPN},
    [10] = {"invalid task switch", SIGSEGV},
    [11] = {"segment not present", SIGBUS},
    [12] = {"stack segment fault", SIGBUS},
    [13] = {"privileged instruction or protection fault", SIGSEGV},
    [16] = {"x87 floating-point exception", SIGFPE},
    [17] = {"misaligned access", SIGBUS, BUS_ADRALN},
    [19] = {"SSE floating-point exception", SIGFPE},
};

static void handle_exception(struct trap_frame *frame)
{
    const struct exception *exception = &exceptions[frame->vector];
    const char *name = exception->name ? exception->name : "unexpected exception";

    /* A single step can be carried over into the kernel's first instruction. */
    if (frame->vector == VECTOR_NMI || (frame->vector == VECTOR_DEBUG && !trap_is_from_user(frame)))
        return;
    if (!trap_is_from_user(frame))
        panic_at(frame, name);

    int signal = exception->name ? exception->signal : SIGSEGV;
    int code = exception->code;
    if (!layer_catch(signal, code, code ? frame->eip : 0))
        process_kill(current, signal, "%s at 0x%08x", name, frame->eip);
}

/* The timer's interrupt needs no handler: it only has to bring us into the kernel. */
static void handle_interrupt(enum irq irq)
{
    pic_acknowledge();
    if (irq == IRQ_KEYBOARD || irq == IRQ_SERIAL)
        layer_interrupt();
}

/*
 * QEMU lets a program's iret enter virtual-8086 mode, which a real CPU does not. The frame is then
 * of another shape and can look like the kernel's own, so nothing else may see it.
 */
static _Noreturn void end_virtual_8086(const struct trap_frame *frame)
{
    slice_pause(false);
    if (frame->vector >= VECTOR_FIRST_IRQ && frame->vector <= VECTOR_LAST_IRQ)
        handle_interrupt(frame->vector - VECTOR_FIRST_IRQ);
    process_kill(current, SIGSEGV, "it entered virtual-8086 mode");
    process_exit(WAIT_KILLED(current->killed_by));
}

void trap_handle(struct trap_frame *frame)
{
    if (frame->eflags & EFLAGS_VIRTUAL_8086)
        end_virtual_8086(frame);
    if (trap_is_from_user(frame))
        slice_pause(frame->vector == VECTOR_FIRST_IRQ + IRQ_TIMER);

    if (frame->vector == VECTOR_PAGE_FAULT)
        page_fault_handle(frame);
    else if (frame->vector == VECTOR_SYSTEM_CALL)
        call_handle(frame);
    else if (frame->vector == PANIC_VECTOR)
        panic_at(frame, (const char *)frame->general.eax);
    else if (frame->vector < VECTOR_FIRST_IRQ)
        handle_exception(frame);
    else
        handle_interrupt(frame->vector - VECTOR_FIRST_IRQ);
}

void trap_leave_kernel(void)
{
    if (slice_resume_after_false_alarm())
        return;
    layer_end_trap();
    if (slice_is_over() || current->is_stopped)
        scheduler_yield();

    uint32_t limit = layer_leave_kernel();
    if (current->killed_by)
        process_exit(WAIT_KILLED(current->killed_by));
    sampler_resume(thread_frame(current_thread)->eip);
    slice_resume(scheduler_has_competition(), limit);
}
