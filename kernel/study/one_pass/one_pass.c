/* Refuses a program whose course may depend on its paging, or tells the plugin of its doubt. */
#include "kernel/study/one_pass/one_pass.h"

#include "base/abi/calls.h"
#include "base/abi/errno.h"
#include "base/x86.h"
#include "kernel/start/refusal.h"
#include "kernel/study/one_pass/notices.h"
#include "kernel/study/options.h"
#include "kernel/study/state.h"
#include "mm/replace/scope.h"
#include "mm/setup.h"

/* Every machine that tools/faultline makes has more than this for tables, records and locks. */
#define SURE_SPARE_PAGES (32 * MIB / PAGE_SIZE)

static uint32_t first_max_frames;
static uint64_t instructions;

void one_pass_refuse(const char *reason)
{
    if (study_settings->is_one_pass)
        refuse_to_boot("one-pass: %s", reason);
}

void one_pass_start(void)
{
    first_max_frames = paging_max_frames();
    notices_start();
}

void one_pass_finish(void)
{
    notices_post((struct notice){.kind = NOTICE_END, .number = instructions / 1000});
}

/* The pretended faults show in the program's clocks and in its own counters, and nowhere else. */
void one_pass_enter_kernel(void)
{
    static uint64_t pretended;

    instructions = current->study->cpu_time.cycles;

    uint64_t more = instructions * study_settings->pretended_faults / 1000000 - pretended;
    pretended += more;
    time_charge_traps(&current->study->cpu_time, more);
    current->counters.of[COUNT_FAULTS] += more;
    current->counters.of[COUNT_SWAP_INS] += more;
    current->counters.of[COUNT_WRITEBACKS] += more;
    current->counters.of[COUNT_SOFT_FAULTS] += more;
}

/* A run in other frames has more or less RAM left over, for swap and for the kernel's own use. */
static void check_room(int result)
{
    if (result == -ENOSPC || (object_file_pages() && object_file_pages() >= object_file_limit()))
        one_pass_refuse("it runs out of room for files, and that room depends on the frames");
    if (paging_max_frames() == scope_frames() ||
        paging_max_frames() + SURE_SPARE_PAGES < first_max_frames)
        one_pass_refuse("it locks or needs so much of the kernel's memory that it may run out");
}

static bool tells_free_space(uint32_t number)
{
    return number == SYS_STATFS || number == SYS_FSTATFS || number == SYS_STATFS64 ||
           number == SYS_FSTATFS64;
}

static bool is_forbidden(vaddr_t address, bool is_write)
{
    const struct region *region = region_find(&current->space->regions, address);

    return !region || !region_allows(region, is_write) || region_is_past_end(region, address);
}

/* A copy that failed may have begun on a word that lies across two pages: see below. */
static void note_failed_copy(void)
{
    const struct last_fault *last = &current_thread->last_fault;
    vaddr_t start = last->fault.is_write ? last->general.edi : last->general.esi;

    if (!last->fault.instruction && start < last->fault.address &&
        is_forbidden(last->fault.address, last->fault.is_write))
        notices_post((struct notice){.kind = NOTICE_STRADDLE,
                                     .flags = last->fault.is_write ? NOTICE_WRITE : 0,
                                     .first = start / PAGE_SIZE});
}

void one_pass_end_call(uint32_t number, int result)
{
    if (number == SYS_MINCORE && result == 0)
        one_pass_refuse("it asks which of its pages are resident, with mincore");
    if (number == SYS_COUNTERS || number == SYS_SHOW || number == SYS_CONFIGURE)
        one_pass_refuse("it reads the kernel's counters, or changes its settings");
    check_room(result);
    if (result == -EFAULT)
        note_failed_copy();
    if (time_keeps_running() || (tells_free_space(number) && result == 0))
        notices_post((struct notice){.kind = NOTICE_WATCHING});
}

/*
 * The plugin hears only of accesses that succeed. One that lies across two pages touches the first
 * even if the second is forbidden. To find out, we clear the first page's bits and try again.
 */
bool one_pass_may_fault(void)
{
    static enum {
        IDLE,
        TRYING_AGAIN
    } state;
    static pte_t old_bits;
    const pte_t both = PTE_ACCESSED | PTE_DIRTY;
    const struct trap_frame *frame = thread_frame(current_thread);
    struct page_table *map = &current->space->map;
    vaddr_t address = cpu_fault_address(), before = address - PAGE_SIZE;
    pte_t *entry = !page_offset(address) && before < KERNEL_BASE ? page_table_find(map, before) : 0;

    check_room(0);
    if (!entry || !(*entry & PTE_PRESENT) ||
        !is_forbidden(address, frame->error & PAGE_FAULT_WRITE))
        return true;
    if (state == IDLE) {
        state = TRYING_AGAIN;
        old_bits = *entry & both;
        page_table_set(map, before, entry, *entry & ~both);
        notices_post((struct notice){.kind = NOTICE_RETRY, .number = frame->eip});
        return false;
    }
    state = IDLE;
    if (*entry & PTE_ACCESSED)
        notices_post((struct notice){.kind = NOTICE_STRADDLE,
                                     .flags = *entry & PTE_DIRTY ? NOTICE_WRITE : 0,
                                     .first = before / PAGE_SIZE,
                                     .number = frame->eip});
    page_table_set(map, before, entry, *entry | old_bits);
    return true;
}

void one_pass_end_fault(const struct fault *fault)
{
    notices_post((struct notice){.kind = NOTICE_RETRY, .number = fault->instruction});
    notices_describe(current->space, page_round_down(fault->address));
}
