/*
 * Notes the references that would trap under the kernel's own recorder, and so writes that
 * recorder's trace without the cost of the traps. It also counts all the references: one for each
 * instruction, and one for each access to data.
 */
#include "tools/recorder/recording.h"

#include "tools/recorder/access.h"
#include "tools/recorder/retries.h"
#include "tools/recorder/trace.h"
#include "tools/recorder/window.h"

#define MAX_USES 8 /* an instruction needs at most six pages */

/* What the running instruction has used so far, starting with the frames of its code. */
static struct use {
    uint32_t frame;
    bool is_write;
} uses[MAX_USES];

static unsigned use_count, code_count;
static const void *instruction; /* tells it from the others in its block */

static bool would_trap(struct use use)
{
    return !window_allows(use.frame, use.is_write) && guest_is_pageable(use.frame);
}

/*
 * An instruction starts again after a trap. Admitting one of its pages may have shut out another,
 * which would then trap too. The window has room for them all, so this ends.
 */
static void retry_instruction(void)
{
    for (unsigned i = 0; i < use_count;) {
        if (would_trap(uses[i])) {
            window_note(uses[i].frame, uses[i].is_write);
            i = 0;
        } else {
            i++;
        }
    }
}

static inline void use_frame(uint32_t frame, bool is_write)
{
    /* Instructions such as fxsave make many accesses to one page. */
    bool is_repeat =
        use_count && uses[use_count - 1].frame == frame && uses[use_count - 1].is_write == is_write;

    if (is_repeat || use_count == MAX_USES)
        return;
    uses[use_count++] = (struct use){frame, is_write};
    if (!window_allows(frame, is_write))
        retry_instruction();
}

static void on_kernel_event(uint32_t event)
{
    uint32_t frame = (event >> PAGE_SHIFT) % MAX_FRAMES;

    if (event & VIEW_EVENT_SWITCH) {
        retries_forget();
        trace_switch_to(guest.view->space);
    } else if (event & VIEW_EVENT_REMARK) {
        trace_remark("%.*s", (int)sizeof(guest.view->remark), guest.view->remark);
    } else {
        retries_note_use(frame);
        if (event & VIEW_EVENT_UNMAPPED)
            trace_write(guest_key(frame), event & VIEW_EVENT_WRITE);
        else
            window_note(frame, event & VIEW_EVENT_WRITE);
    }
}

/* Called after the access has succeeded. The kernel's copies to and from a program count too. */
static void on_access(UNUSED unsigned cpu, uint32_t info, uint64_t wide_address, void *data)
{
    uint32_t address = wide_address;

    if (address >= KERNEL_BASE) {
        if (address == guest.event_address && access_of(info).is_write)
            on_kernel_event(guest.view->event);
        return;
    }
    if (instruction != data) {
        instruction = data;
        use_count = code_count;
    }

    struct access access = access_of(info);
    trace_references++;
    use_frame(guest_frame_at(address), access.is_write);
    if (page_offset(address) + access.size > PAGE_SIZE)
        use_frame(guest_frame_at(address + access.size), access.is_write);
}

static void on_kernel_block(UNUSED unsigned cpu, UNUSED void *data)
{
    instruction = NULL;
    use_count = code_count = 0;
}

static void on_code(UNUSED unsigned cpu, void *frame)
{
    use_frame((uintptr_t)frame, false);
    code_count = use_count;
}

static void on_user_block(unsigned cpu, void *data)
{
    union block block = {.argument = data};

    retries_count(block);
    on_kernel_block(cpu, NULL);
    on_code(cpu, (void *)(uintptr_t)block.frame);
}

static union block describe(const struct qemu_plugin_tb *translated, uint32_t start)
{
    union block block = {{guest_frame_at(start), qemu_plugin_tb_n_insns(translated), start}};

    for (size_t i = 0; i < block.instructions; i++)
        block.end += qemu_plugin_insn_size(qemu_plugin_tb_get_insn(translated, i));
    return block;
}

/*
 * QEMU ties a translation to the frames that it was read from, and can run it at any address that
 * maps them. So we remember the frames. Only a block's first instruction can reach a second page.
 */
static void watch_code(struct qemu_plugin_tb *block, uint32_t start)
{
    uint32_t end = start + qemu_plugin_insn_size(qemu_plugin_tb_get_insn(block, 0)) - 1;

    qemu_plugin_register_vcpu_tb_exec_cb(block, on_user_block, QEMU_PLUGIN_CB_NO_REGS,
                                         describe(block, start).argument);
    if (page_round_down(end) != page_round_down(start))
        qemu_plugin_register_vcpu_tb_exec_cb(block, on_code, QEMU_PLUGIN_CB_NO_REGS,
                                             (void *)(uintptr_t)guest_frame_at(end));
}

void recording_watch(struct qemu_plugin_tb *block, uint32_t start)
{
    if (start < KERNEL_BASE)
        watch_code(block, start);
    else
        qemu_plugin_register_vcpu_tb_exec_cb(block, on_kernel_block, QEMU_PLUGIN_CB_NO_REGS, NULL);
    for (uintptr_t i = 0; i < qemu_plugin_tb_n_insns(block); i++)
        qemu_plugin_register_vcpu_mem_cb(qemu_plugin_tb_get_insn(block, i), on_access,
                                         QEMU_PLUGIN_CB_NO_REGS, QEMU_PLUGIN_MEM_RW,
                                         (void *)(i + 1));
}
