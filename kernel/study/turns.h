/* Who may have the CPU, when threads can wait for the disk and processes can be suspended. */
#pragma once

#include "kernel/study/state.h"

/* Between turns: whether any thread may run now. If so, turns_may_run() says which. */
bool turns_have_work(void);
bool turns_may_run(const struct thread *thread);

/*
 * If none may: lets time pass, but not beyond `wake_time` by time_now(), nor `review_at` by
 * time_of_machine(). 0 is never.
 */
void turns_idle(uint64_t wake_time, uint64_t review_at);

/* The running thread has given up the CPU. */
void turns_end(void);

/*
 * Lets the others run until the disk has done what this thread asked of it. No signal ends the
 * wait. The pages of `fault`, unless that is NULL, stay resident meanwhile. A process that
 * `has_alarms` notices the time pass, even if it is alone. Returns whether it had to wait.
 */
bool turns_wait_for_disk(const struct fault *fault, bool has_alarms);
