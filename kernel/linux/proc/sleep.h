/* A sleep that a signal, an alarm or a deadline can end. */
#pragma once

#include "kernel/proc/scheduler.h"

/*
 * Sleeps until `event` is announced, or until time_now() reaches `deadline` unless that is 0. The
 * caller checks again what it was waiting for. Returns false if the thread must end or has
 * a signal to handle, and should get out of the kernel.
 */
bool sleep_until(const void *event, uint64_t deadline);

/* Between turns: wakes those whose time has come. Returns the next such time, or 0. */
uint64_t sleep_wake_due(void);
