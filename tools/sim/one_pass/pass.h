/*
 * The one-pass engine: all the rows of a comparison from one run of the program. See
 * docs/sweeps.md.
 *
 *     pass.c       reads the plugin's feed, and shares the rows among workers
 *     uses.c       a worker's loop over the program's uses of pages
 *     notices.c    what the kernel does for the program: unmapping, locking, files
 *     faults.c     one row's fault
 *     frames.c     one row's frames
 *     memory.c     the records of pages and objects
 */
#pragma once

/*
 * Reads the rows, a line each, from the file; and the feed from standard input. Prints a line of
 * JSON for each row, and then one about the run.
 */
void pass_run(const char *rows_path, unsigned jobs);
