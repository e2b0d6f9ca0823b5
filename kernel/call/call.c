/* Finds the handler for a system call's number. */
#include "kernel/call/call.h"

#include "kernel/layer.h"

typedef int (*handler_t)(uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t);

static const struct call *by_number[1024];

void call_init(void)
{
    call_add(core_memory_calls);
    call_add(core_process_calls);
}

void call_add(const struct call *table)
{
    for (const struct call *call = table; call->name; call++)
        by_number[call->number] = call;
}

void call_handle(struct trap_frame *frame)
{
    const struct registers in = frame->general;
    const struct call *call = in.eax < ARRAY_LENGTH(by_number) ? by_number[in.eax] : NULL;

    frame->general.eax =
        call ? ((handler_t)call->handler)(in.ebx, in.ecx, in.edx, in.esi, in.edi, in.ebp) : -ENOSYS;
    layer_end_call(frame, &in, call);
}
