/* The least that the core needs of a layer. With programs.c, it makes build/core.elf. */
#include "kernel/layer.h"

#include "base/log.h"
#include "kernel/proc/process.h"

/* So that a command line which names the usual scope suits the core too. */
static uint32_t scope;
static const char *const scopes[] = {"global", NULL};
static const struct option options[] = {{"scope", CHOICE(scope, scopes)}, {0}};

const struct option_set layer_options = {options, NULL};

bool layer_check_settings(UNUSED struct text *error)
{
    return true;
}

void layer_apply_settings(void)
{
}
void layer_create(UNUSED struct process *process)
{
}
void layer_exit(UNUSED int wait_status)
{
}
struct process *layer_choose_to_kill(void)
{
    return current;
}

/* A thread sleeps only to wait for a child, so there is always one that is ready. */
void layer_await_work(void)
{
}

bool layer_may_run(UNUSED const struct thread *thread)
{
    return true;
}

void layer_begin_turn(void)
{
}
void layer_end_turn(void)
{
}
void layer_wake(UNUSED struct thread *sleeper)
{
}
void layer_enter_kernel(UNUSED uint64_t time, UNUSED bool is_in_ticks)
{
}
void layer_interrupt(void)
{
}

bool layer_catch(UNUSED int signal, UNUSED int code, UNUSED vaddr_t address)
{
    return false;
}

bool layer_may_fault(UNUSED bool is_same_instruction)
{
    return true;
}

enum fault_result layer_handle_fault(const struct fault *fault, UNUSED bool is_from_user)
{
    return fault_handle(current->space, fault);
}

void layer_end_call(UNUSED struct trap_frame *frame, const struct registers *in,
                    const struct call *call)
{
    if (!call)
        log_printf("kernel: the core has no system call %u; the whole kernel has more\n", in->eax);
}

void layer_end_trap(void)
{
}

uint32_t layer_leave_kernel(void)
{
    return 0;
}
