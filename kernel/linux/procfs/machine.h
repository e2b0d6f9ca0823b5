/* The files that show the whole machine. */
#pragma once

#include "kernel/linux/procfs/entry.h"

void machine_show_memory(struct text *text, const struct subject *subject);   /* meminfo */
void machine_show_counters(struct text *text, const struct subject *subject); /* vmstat */
void machine_show_times(struct text *text, const struct subject *subject);    /* stat */
void machine_show_uptime(struct text *text, const struct subject *subject);
void machine_show_cpu(struct text *text, const struct subject *subject);
void machine_show_lowest_address(struct text *text, const struct subject *subject);
