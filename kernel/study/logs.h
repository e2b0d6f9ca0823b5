/* What the kernel writes down for the host as it goes: the event log and the recorded trace. */
#pragma once

/* Starts those that the settings ask for. Starting again discards the events so far. */
void logs_start(void);
void logs_finish(void);

/* The event log leaves the old scope, which must still exist, for the one in force. */
void logs_follow_scope(void);

/* M may have changed, in the same scope. */
void logs_follow_frames(void);
