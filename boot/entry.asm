; The first code to run: turns paging on, and moves to the higher half.
; A multiboot loader comes here in protected mode, with its magic number in eax and the physical
; address of its information in ebx.

KERNEL_BASE     equ 0xc0000000
DIRECT_MAP_SIZE equ 0x38000000          ; both as in base/layout.h
LARGE_PAGE_SIZE equ 0x400000
KERNEL_ENTRY    equ KERNEL_BASE / LARGE_PAGE_SIZE

MULTIBOOT_MAGIC equ 0x1badb002
MULTIBOOT_FLAGS equ 0x3                 ; modules on page boundaries; a map of memory

LARGE_PAGE      equ 0x83                ; present, writable, 4 MiB, for the kernel only
CR0_PAGING      equ 1 << 31
CR0_PROTECT     equ 1 << 16             ; read-only pages bind the kernel too: copy-on-write needs it
CR4_LARGE_PAGES equ 1 << 4

global start, multiboot_header, kernel_directory
extern kernel_main

section .multiboot align=4
multiboot_header:
    dd MULTIBOOT_MAGIC, MULTIBOOT_FLAGS, -(MULTIBOOT_MAGIC + MULTIBOOT_FLAGS)

section .boot exec
start:
    mov ecx, cr4
    or ecx, CR4_LARGE_PAGES
    mov cr4, ecx
    mov ecx, kernel_directory - KERNEL_BASE
    mov cr3, ecx
    mov ecx, cr0
    or ecx, CR0_PAGING | CR0_PROTECT
    mov cr0, ecx
    jmp higher_half

section .text
higher_half:
    mov dword [kernel_directory], 0     ; low addresses belong to programs from now on
    mov ecx, cr3
    mov cr3, ecx

    mov esp, boot_stack_top
    xor ebp, ebp                        ; ends every backtrace
    cld
    push ebx
    push eax
    call kernel_main                    ; never returns

section .data align=4096
kernel_directory:
    dd LARGE_PAGE                       ; so that `start` goes on running once paging is on
    times KERNEL_ENTRY - 1 dd 0
%assign address 0
%rep DIRECT_MAP_SIZE / LARGE_PAGE_SIZE
    dd address | LARGE_PAGE
%assign address address + LARGE_PAGE_SIZE
%endrep
    times 4096 - ($ - kernel_directory) db 0

section .bss align=16
    resb 16384
boot_stack_top:
