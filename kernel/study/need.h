/* How many frames a process needs, as far as load control can tell from watching it. */
#pragma once

#include "kernel/study/options.h"
#include "kernel/study/state.h"

/* Call again when the disk's latency changes. */
void need_set_measure(enum load_control kind);

/*
 * The ticks that it takes to read every frame from the disk once. Load control measures its times
 * in these reloads, so that it suits any disk and any size of memory without tuning.
 */
uint64_t reload_time(void);

void need_note_turn(struct process *process);

/* In frames. It is 0 for a process that has slept for long, and without load control. */
uint32_t need_of(const struct process *process);

/* Whether a process is new and still growing, so that its need says little. */
bool need_is_unknown(const struct process *process);
