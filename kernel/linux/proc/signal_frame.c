/* Saves the interrupted registers on the program's own stack, in the same layout as Linux. */
#include "kernel/linux/proc/signal_frame.h"

#include "base/abi/calls.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/proc/exit.h"

#define EFLAGS_STEP_AND_DIRECTION 0x00500
#define EFLAGS_OF_PROGRAM         0x40dd5 /* not interrupts, nor the right to use ports */

#define OLDEST_SSE_CONTROL_MASK 0xffbf /* for a CPU that gives none */

#define MOVE_TO_EAX 0xb8
#define INT_0X80    0xcd, 0x80

struct signal_frame {
    vaddr_t return_address;
    uint32_t signal; /* the handler's three arguments */
    vaddr_t to_details, to_context;

    struct signal_details details;

    struct {
        uint32_t flags, link;
        struct signal_stack stack;
        uint32_t segments[4];
        uint32_t edi, esi, ebp, esp, ebx, edx, ecx, eax, vector, error, eip, cs, eflags;
        uint32_t unused_too[5];
        uint64_t blocked;
    } context; /* ucontext_t */

    struct floating_point floating_point;
    uint8_t code[8]; /* what the handler returns to */
};

static void save(struct signal_frame *saved, const struct trap_frame *frame)
{
    saved->context.eax = frame->general.eax;
    saved->context.ebx = frame->general.ebx;
    saved->context.ecx = frame->general.ecx;
    saved->context.edx = frame->general.edx;
    saved->context.esi = frame->general.esi;
    saved->context.edi = frame->general.edi;
    saved->context.ebp = frame->general.ebp;
    saved->context.esp = frame->esp;
    saved->context.eip = frame->eip;
    saved->context.eflags = frame->eflags;
    saved->context.vector = frame->vector;
    saved->context.error = frame->error;

    struct cpu_state *cpu = &current_thread->cpu, fresh;

    cpu_state_save(cpu);
    saved->floating_point = cpu->floating_point;
    cpu_state_reset(&fresh);
    cpu->floating_point = fresh.floating_point;
    cpu_state_load(cpu);
}

/* The program may have written anything there, so segments and privileged flags are not taken. */
static void restore(struct trap_frame *frame, const struct signal_frame *saved)
{
    frame->general = (struct registers){
        .eax = saved->context.eax,
        .ebx = saved->context.ebx,
        .ecx = saved->context.ecx,
        .edx = saved->context.edx,
        .esi = saved->context.esi,
        .edi = saved->context.edi,
        .ebp = saved->context.ebp,
    };
    frame->esp = saved->context.esp;
    frame->eip = saved->context.eip;
    frame->eflags = EFLAGS_INTERRUPTS | (saved->context.eflags & EFLAGS_OF_PROGRAM);

    struct cpu_state *cpu = &current_thread->cpu;
    cpu_state_save(cpu);

    /* Loading a control bit that the CPU lacks would be a fault in the kernel. */
    uint32_t allowed = cpu->floating_point.sse_control_mask;
    cpu->floating_point = saved->floating_point;
    cpu->floating_point.sse_control &= allowed ? allowed : OLDEST_SSE_CONTROL_MASK;
    cpu_state_load(cpu);
}

struct signal_stack signal_frame_stack(void)
{
    struct signal_stack stack = current_thread->linux->signal_stack;

    if (!stack.size)
        stack.flags = SS_DISABLE;
    else
        stack.flags =
            thread_frame(current_thread)->esp - 1 - stack.base < stack.size ? SS_ONSTACK : 0;
    return stack;
}

/* Where the frame goes, or 0 if it would overflow the stack for handlers. */
static vaddr_t place_frame(const struct signal_action *action)
{
    struct signal_stack stack = signal_frame_stack();
    bool switches = (action->flags & SA_ONSTACK) && !stack.flags;
    vaddr_t top = switches ? stack.base + stack.size : thread_frame(current_thread)->esp;
    /* The ABI wants the first argument on a 16-byte boundary. */
    vaddr_t at = ((top - sizeof(struct signal_frame)) & ~15u) - sizeof(vaddr_t);

    return stack.flags == SS_ONSTACK && at < stack.base ? 0 : at;
}

void signal_frame_enter(int signal)
{
    struct trap_frame *frame = thread_frame(current_thread);
    struct signal_action *action = signal_action_of(current, signal);
    vaddr_t at = place_frame(action);
    struct signal_frame saved = {
        .return_address = at + offsetof(struct signal_frame, code),
        .signal = signal,
        .to_details = at + offsetof(struct signal_frame, details),
        .to_context = at + offsetof(struct signal_frame, context),
        .details = signal_take(signal),
        .context.stack = signal_frame_stack(),
        .context.blocked = current_thread->linux->has_call_mask
                               ? current_thread->linux->usual_blocked
                               : current_thread->linux->blocked,
        .code = {MOVE_TO_EAX, SYS_RT_SIGRETURN, 0, 0, 0, INT_0X80},
    };

    current_thread->linux->has_call_mask = false;
    save(&saved, frame);
    if (user_write(at, &saved, sizeof(saved)) < 0) {
        process_kill(current, SIGSEGV, "no room on the stack to handle signal %d", signal);
        return;
    }
    frame->esp = at;
    frame->eip = action->handler;
    frame->eflags &= ~EFLAGS_STEP_AND_DIRECTION;

    signal_set_blocked(current_thread->linux->blocked | action->mask[0] |
                       (uint64_t)action->mask[1] << 32 |
                       (action->flags & SA_NODEFER ? 0 : signal_bit(signal)));
    if (action->flags & SA_RESETHAND) {
        struct signal_action reset = *action;

        reset.handler = SIG_DFL;
        signal_set_action(signal, reset);
    }
}

int signal_frame_return(void)
{
    struct trap_frame *frame = thread_frame(current_thread);
    struct signal_frame saved;

    /* The handler has popped the return address. */
    if (user_read(&saved, frame->esp - sizeof(vaddr_t), sizeof(saved)) < 0) {
        process_kill(current, SIGSEGV, "a signal handler has lost its stack");
        return 0;
    }
    restore(frame, &saved);
    signal_set_blocked(saved.context.blocked);
    return frame->general.eax;
}
