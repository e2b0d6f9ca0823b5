/* The results of a run: as JSON lines for the host, or laid out for people on the console. */
#pragma once

#include "kernel/proc/process.h"
#include "kernel/start/multiboot.h"

void results_note_exit(const struct process *process, int wait_status);

/* When the last process has gone. */
void results_report(const struct boot_info *boot);
