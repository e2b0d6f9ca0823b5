/* The terminal: input from the keyboard and the serial port, output to the console. */
#pragma once

#include "kernel/linux/fs/file.h"

extern const struct file_type terminal_type;

/* Takes what the two devices have received. Called for their interrupts. */
void terminal_take_input(void);
