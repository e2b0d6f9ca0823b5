/* Starts each part of the kernel, runs processes until none is left, and checks for leaks. */
#include "base/log.h"
#include "kernel/call/call.h"
#include "kernel/dev/console.h"
#include "kernel/dev/pic.h"
#include "kernel/dev/power.h"
#include "kernel/dev/timer.h"
#include "kernel/layer.h"
#include "kernel/panic.h"
#include "kernel/proc/exit.h"
#include "kernel/proc/scheduler.h"
#include "kernel/start/first_process.h"
#include "kernel/start/refusal.h"
#include "kernel/start/settings.h"
#include "mm/physical/boot_memory.h"
#include "mm/physical/kmem.h"
#include "mm/setup.h"

/* Called by boot/entry.asm with what the loader left in eax and ebx. */
_Noreturn void kernel_main(uint32_t magic, paddr_t tables);

static void start_machine(void)
{
    console_init();
    gdt_init(panic_on_double_fault);
    idt_init();
    cpu_state_init();
    pic_init();
    timer_init();
    call_init();
}

static bool start_memory(const struct boot_info *boot, struct text *error)
{
    if (!boot->module_count && !settings->runs_self_tests) {
        text_add(error, "no initrd was loaded; give the loader initrd.tar as a module");
        return false;
    }
    return paging_init(settings->paging.frames, settings->swap_pages, error);
}

static _Noreturn void run(void)
{
    scheduler_run();
    layer_finish();
    paging_audit();
    power_off(settings->runs_self_tests && exit_status_of_run() ? OUTCOME_TESTS_FAILED
                                                                : OUTCOME_DONE);
}

void kernel_main(uint32_t magic, paddr_t tables)
{
    static struct boot_info boot;
    char buffer[REFUSAL_SIZE], **command;
    struct text error = text_in(buffer, sizeof(buffer));

    start_machine();
    if (!multiboot_read(magic, tables, &boot, &error) ||
        !(command = settings_read(boot.command_line, &error)) || !start_memory(&boot, &error))
        refuse_to_boot("%s", buffer);

    /* Unlike the boot stack, this one has a guard page. */
    uint8_t *stack = kmem_alloc(KERNEL_STACK_SIZE);
    ASSERT(stack);
    paging_note_baseline();
    if (!layer_start(&boot, &error) || !settings_apply(true, &error))
        refuse_to_boot("%s", buffer);
    if (boot_memory_ignored_mib())
        log_printf("kernel: using %u MiB of RAM and ignoring %u MiB more\n", DIRECT_MAP_SIZE / MIB,
                   boot_memory_ignored_mib());
    first_process_create(command);

    context_t boot_context;
    context_switch(&boot_context, context_create(stack + KERNEL_STACK_SIZE, run));
    panic("the boot stack was resumed");
}
