/*
 * The kernel is loaded at 1 MiB and runs at KERNEL_BASE + 1 MiB. Every section is named here:
 * the link fails on one that is not, rather than let it push the multiboot header out of reach.
 */
KERNEL_BASE = 0xc0000000;

ENTRY(start)

PHDRS {
    boot PT_LOAD FLAGS(5);
    text PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = 1M;
    kernel_start = . + KERNEL_BASE;

    /* Runs before paging is on, so it is linked where it is loaded. */
    .boot : { KEEP(*(.multiboot)) KEEP(*(.after_multiboot)) *(.boot) } :boot

    . = ALIGN(4K) + KERNEL_BASE;
    .text : AT(ADDR(.text) - KERNEL_BASE) {
        /* QEMU must look up each jump to another page, so no long step of a fault may span two. */
        *(.text.trap_handle .text.page_fault_handle .text.trap_leave_kernel .text.layer_leave_kernel)
        . = ALIGN(4K); *(.text.fault_handle)
        . = ALIGN(4K); *(.text.take_frame .text.page_unmap_everywhere)
        . = ALIGN(4K); *(.text.sampler_collect .text.lru_war_hit .text.lru_war_evict)
        . = ALIGN(4K); *page_copy.o(.text) *(.text.page_map)

        *(.text .text.*)
        kernel_text_end = .;
    } :text

    .rodata : { *(.rodata .rodata.*) }
    policy_types : { KEEP(*(policy_types)) }
    ahead_types : { KEEP(*(ahead_types)) }
    linux_calls : { linux_calls_start = .; KEEP(*(linux_calls)) LONG(0) LONG(0) LONG(0) }
    self_tests : { self_tests_start = .; KEEP(*(self_tests)) self_tests_end = .; }
    .symbols : { *(.symbols) } /* after the code, so that adding it moves no function */

    /* An emulator checks every store to a page that holds code, so data gets pages of its own. */
    . = ALIGN(4K);
    .data : { *(.data .data.* .got .got.plt .igot.plt) } :data
    .bss : { *(.bss .bss.* COMMON) }
    kernel_end = .;

    .debug_abbrev 0 : { *(.debug_abbrev) }
    .debug_aranges 0 : { *(.debug_aranges) }
    .debug_frame 0 : { *(.debug_frame) }
    .debug_info 0 : { *(.debug_info) }
    .debug_line 0 : { *(.debug_line) }
    .debug_line_str 0 : { *(.debug_line_str) }
    .debug_loc 0 : { *(.debug_loc) }
    .debug_loclists 0 : { *(.debug_loclists) }
    .debug_ranges 0 : { *(.debug_ranges) }
    .debug_rnglists 0 : { *(.debug_rnglists) }
    .debug_str 0 : { *(.debug_str) }

    /DISCARD/ : { *(.note .note.* .comment .eh_frame .sframe .iplt .rel.* .debug_*) }
}

ASSERT(multiboot_header == 1M, "the multiboot header must come first")
