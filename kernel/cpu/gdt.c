/* The global descriptor table and the two task-state segments. */
#include "kernel/cpu/gdt.h"

#include "mm/space/page_table.h"

enum {
    TYPE_CODE = 0x9a, /* present, readable */
    TYPE_DATA = 0x92, /* present, writable */
    TYPE_TASK = 0x89,
    FOR_USER = 0x60,

    IS_32_BIT = 0x4,
    LIMIT_IN_PAGES = 0x8,
};

static uint64_t gdt[16];
static struct task_state main_task, double_fault_task;
static uint32_t double_fault_stack[2048];

static uint64_t descriptor(uint32_t base, uint32_t limit, uint8_t type, uint8_t flags)
{
    uint32_t low = base << 16 | (limit & 0xffff);
    uint32_t high =
        (base & 0xff000000) | flags << 20 | (limit & 0xf0000) | type << 8 | (base >> 16 & 0xff);

    return (uint64_t)high << 32 | low;
}

static uint64_t flat_segment(uint8_t type)
{
    return descriptor(0, 0xfffff, type, IS_32_BIT | LIMIT_IN_PAGES);
}

static uint64_t task_segment(struct task_state *task)
{
    task->io_map = sizeof(*task); /* beyond the limit, so user mode may use no port */
    return descriptor((vaddr_t)task, sizeof(*task) - 1, TYPE_TASK, 0);
}

/* The kernel keeps the user's data segment, which is as flat as its own, to save reloading it. */
static void load_segments(void)
{
    struct __attribute__((packed)) {
        uint16_t limit;
        void *base;
    } table = {sizeof(gdt) - 1, gdt};

    __asm__ volatile("lgdt %0; ljmp %1, $1f; 1:" : : "m"(table), "i"(KERNEL_CODE) : "memory");
    __asm__ volatile("mov %0, %%ss" : : "r"(KERNEL_DATA));
    __asm__ volatile("mov %0, %%ds; mov %0, %%es" : : "r"(USER_DATA));
    __asm__ volatile("mov %0, %%fs; mov %0, %%gs; lldt %w0" : : "r"(0));
    __asm__ volatile("ltr %w0" : : "r"(MAIN_TASK));
}

void gdt_init(void (*on_double_fault)(void))
{
    main_task.ss0 = KERNEL_DATA;
    double_fault_task = (struct task_state){
        .cr3 = kernel_to_physical(kernel_directory),
        .eip = (vaddr_t)on_double_fault,
        .esp = (vaddr_t)(double_fault_stack + ARRAY_LENGTH(double_fault_stack)),
        .cs = KERNEL_CODE,
        .ss = KERNEL_DATA,
        .ds = USER_DATA,
        .es = USER_DATA,
    };
    gdt[KERNEL_CODE >> 3] = flat_segment(TYPE_CODE);
    gdt[KERNEL_DATA >> 3] = flat_segment(TYPE_DATA);
    gdt[USER_CODE >> 3] = flat_segment(TYPE_CODE | FOR_USER);
    gdt[USER_DATA >> 3] = flat_segment(TYPE_DATA | FOR_USER);
    gdt[MAIN_TASK >> 3] = task_segment(&main_task);
    gdt[DOUBLE_FAULT_TASK >> 3] = task_segment(&double_fault_task);
    load_segments();
}

const struct task_state *gdt_interrupted_task(void)
{
    return &main_task;
}

void gdt_set_kernel_stack(void *top)
{
    main_task.esp0 = (vaddr_t)top;
}

void gdt_set_user_segment(unsigned entry, uint32_t base, uint32_t limit, bool is_in_pages)
{
    gdt[entry] = descriptor(base, limit, TYPE_DATA | FOR_USER,
                            IS_32_BIT | (is_in_pages ? LIMIT_IN_PAGES : 0));
}
