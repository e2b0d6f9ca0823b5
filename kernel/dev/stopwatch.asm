; Times a stretch of user mode: trap_entry.asm starts the stopwatch last and reads it first.
;
; When QEMU counts instructions, those between here and the program are charged to the program. One
; more or less would move every preemption, and so change the counts. That is why this is not C,
; whose length depends on the compiler. The nops keep the length that published counts were made with.

CHANNEL_0  equ 0x40
COMMAND    equ 0x43
COUNT_ONCE equ 0x30                     ; the count follows, low byte first
READ_BACK  equ 0xc2                     ; latches the status, and then the count

global stopwatch_start, stopwatch_read
extern stopwatch_alarm, stopwatch_latch, stopwatch_cycles   ; see timer.c

section .text
stopwatch_start:
    mov edx, [stopwatch_alarm]
    test edx, edx
    jz .cycles
    mov al, COUNT_ONCE
    out COMMAND, al
    mov al, dl
    out CHANNEL_0, al
    mov al, dh
    out CHANNEL_0, al
.cycles:
    rdtsc
    mov [first_cycle], eax
    mov [first_cycle + 4], edx
    times 3 nop
    ret

stopwatch_read:
    times 21 nop
    cmp dword [stopwatch_alarm], 0
    je .cycles
    mov al, READ_BACK
    out COMMAND, al
%assign i 0
%rep 3
    in al, CHANNEL_0
    mov [stopwatch_latch + i], al
%assign i i + 1
%endrep
.cycles:
    times 3 nop
    rdtsc
    sub eax, [first_cycle]
    sbb edx, [first_cycle + 4]
    mov [stopwatch_cycles], eax
    mov [stopwatch_cycles + 4], edx
    ret

section .bss
first_cycle:
    resq 1
