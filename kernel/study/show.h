/* Describes the kernel's state for people. The shell's commands print these. */
#pragma once

#include "base/text.h"
#include "kernel/study/state.h"

void show_processes(struct text *text);
void show_policies(struct text *text);

/* The regions of a live process, with a letter for each page. */
void show_page_map(struct text *text, const struct process *process);

/* One of a policy's values, as "name value". */
void show_value(struct text *text, const struct policy_value *value);

/* One word for what keeps a ready process from running: the disk or load control. Or NULL. */
const char *show_hold_up(const struct process *process);
