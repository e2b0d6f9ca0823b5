/* What the kernel writes down for the host as it goes: the event log and the recorded trace. */
#pragma once

#include "mm/disk/owner.h"

/* Starts those that the settings ask for. Starting again discards the events so far. */
void logs_start(void);
void logs_finish(void);

/* The event log leaves the old scope, which must still exist, for the one in force. */
void logs_follow_scope(void);

/* M, the read-ahead module or the cleaner may have changed, in the same scope. */
void logs_follow_settings(void);

/* Pass on what the owner of the frames hears. */
void logs_note_transfer(enum transfer_event event, const struct policy_page *page);
