/* Standard input, output and error under tools/faultline. To a program they are pipes. */
#pragma once

#include "kernel/linux/fs/file.h"

/* `number` is STDIN, STDOUT or STDERR. Returns NULL if memory runs out. */
struct file *host_stream_open(int number);

/* Call before STDIN is opened more than once. Each opening will then read all of the input. */
void host_stream_keep_input(void);
void host_stream_finish(void);
