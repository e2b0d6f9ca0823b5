/*
 * Reads and writes the running program's memory, through its own addresses: so pages are brought
 * in, copied on write and marked accessed and dirty just as if the program had touched them.
 */
#pragma once

#include "kernel/cpu/idt.h"

/* Both return 0 or -EFAULT. */
int user_read(void *to, vaddr_t from, uint32_t size);
int user_write(vaddr_t to, const void *from, uint32_t size);

/* Returns the string's length, -EFAULT, or -ENAMETOOLONG if it does not fit in `size` bytes. */
int user_read_string(char *to, vaddr_t from, uint32_t size);

/* Passes bytes to `sink` a page at a time, so that a bad page leaves write() a true short count. */
int user_drain(vaddr_t buffer, uint32_t size, void (*sink)(const char *bytes, size_t size));

/* Whether a trap interrupted one of these copies; and making that copy fail. */
bool user_copy_was_running(const struct trap_frame *frame);
void user_copy_abandon(struct trap_frame *frame);
