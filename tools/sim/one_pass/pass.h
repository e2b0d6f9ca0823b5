/*
 * The one-pass engine: all the rows of a comparison from one run of the program. See
 * docs/sweeps.md.
 *
 *     pass.c       reads the plugin's feed, and shares the rows among workers
 *     uses.c       a worker's loop over the program's uses of pages
 *     notices.c    what the kernel does for the program: unmapping, locking, files
 *     faults.c     one row's fault
 *     sample.c     one row's accessed bits
 *     frames.c     one row's frames
 *     window.c     the recording for opt
 *     course.c     whether the program's clock matters
 *     memory.c     the records of pages and objects
 */
#pragma once

/*
 * Reads the rows, a line each, from the file; and the feed from standard input. Prints a line of
 * JSON for each row, and then one about the run. A last line "#WINDOW SIZE..." in the file has the
 * row before it make a recording, and adds opt's results at those sizes to the output.
 */
void pass_run(const char *rows_path, unsigned jobs);
