; The way into the kernel and out again: builds a struct trap_frame around a call of trap_handle.

VECTOR_COUNT equ 0x82                   ; as in idt.h
USER_DATA    equ 15 << 3 | 3            ; as in gdt.h
FRAME_ES     equ 7 * 4
FRAME_DS     equ 8 * 4
FRAME_CS     equ 12 * 4

global trap_stubs, trap_return_to_user
extern trap_handle, trap_leave_kernel, stopwatch_start, stopwatch_read

section .text

; The CPU pushes an error code for some vectors only; the stubs even that out.
trap_stub:
%assign n 0
%rep VECTOR_COUNT
.for %+ n:
%if !(n == 8 || (n >= 10 && n <= 14) || n == 17 || n == 21)
    push 0
%endif
    push n
    jmp trap_entry
%assign n n + 1
%endrep

; Loading a segment register is slow, and a program hardly ever changes these two.
%macro skip_if_usual_segments 1
    mov ax, [esp + FRAME_DS]
    cmp ax, [esp + FRAME_ES]
    jne %%unusual
    cmp ax, USER_DATA
    je %1
%%unusual:
%endmacro

trap_entry:
    push ds
    push es
    push eax
    push ebp
    push edi
    push esi
    push edx
    push ecx
    push ebx
    skip_if_usual_segments .handle
    mov ax, USER_DATA
    mov ds, ax
    mov es, ax
.handle:
    cld                                 ; C expects it, and the program may have set it
    xor ebp, ebp                        ; a backtrace must not follow the program's frames
    call stopwatch_read
    push esp
    call trap_handle
    add esp, 4
    test byte [esp + FRAME_CS], 3       ; the privilege of what was interrupted
    jz trap_return

; A new thread starts here, with its trap frame on the stack.
trap_return_to_user:
    call trap_leave_kernel
    call stopwatch_start

trap_return:
    skip_if_usual_segments .restore
    mov es, [esp + FRAME_ES]
    mov ds, [esp + FRAME_DS]
.restore:
    pop ebx
    pop ecx
    pop edx
    pop esi
    pop edi
    pop ebp
    pop eax
    add esp, 4 * 4                      ; es, ds, the vector and the error code
    iret

section .rodata
trap_stubs:
%assign n 0
%rep VECTOR_COUNT
    dd trap_stub.for %+ n
%assign n n + 1
%endrep
