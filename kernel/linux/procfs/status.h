/* The files that sum up one process or thread. */
#pragma once

#include "kernel/linux/procfs/entry.h"

void status_show(struct text *text, const struct subject *subject);
void status_show_in_one_line(struct text *text, const struct subject *subject); /* stat */
void status_show_sizes(struct text *text, const struct subject *subject);       /* statm */

/* comm and oom_score_adj. */
void status_show_name(struct text *text, const struct subject *subject);
int status_change_name(const struct subject *subject, char *text);
void status_show_bias(struct text *text, const struct subject *subject);
int status_change_bias(const struct subject *subject, char *text);

/* Such as "R (running)". The thread is NULL if the process has ended. */
const char *status_state_of(const struct process *process, const struct thread *thread);

/* Those that would wait for a disk. */
static inline uint64_t status_major_faults(const struct counters *counters)
{
    return counters->of[COUNT_FILE_READS] + counters->of[COUNT_SWAP_INS];
}
