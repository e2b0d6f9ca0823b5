/*
 * confine PAGES MICROSECONDS ROOT PROGRAM [ARG...]: runs a program under Linux, in a root and in a
 * control group of so many pages. It prints the pages that were read, written and resident.
 *
 * It wakes at the given interval. Each waking switches address spaces and so flushes the TLB,
 * without which QEMU never sets an accessed bit again that Linux has cleared. With an interval of
 * 0 it only runs the program, and so costs Linux no time.
 */
#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define GROUP               "/sys/fs/cgroup/confined"
#define PAGE_BYTES          4096
#define MICROSECONDS_A_LOOK 20000
#define MAX_LOOKS           10000

static void write_number(const char *path, long number)
{
    int file = open(path, O_WRONLY);

    if (file < 0 || dprintf(file, "%ld", number) < 0)
        err(1, "%s", path);
    close(file);
}

/* From a file of lines that each hold a name and a number. */
static long read_number(const char *path, const char *name)
{
    FILE *file = fopen(path, "r");
    char line[100];

    while (file && fgets(line, sizeof(line), file)) {
        if (strncmp(line, name, strlen(name)) == 0 && line[strlen(name)] == ' ') {
            fclose(file);
            return strtol(line + strlen(name), NULL, 10);
        }
    }
    errx(1, "no %s in %s", name, path);
}

static long pages_called(const char *name)
{
    return read_number(GROUP "/memory.stat", name) / PAGE_BYTES;
}

/*
 * Both sums can fall short. The first leaves out pages of swap that are not mapped: those that were
 * read ahead or are being written. The second leaves out the newest pages, which wait in a batch.
 */
static long resident_pages(void)
{
    long by_kind = pages_called("anon") + pages_called("file");
    long on_lists = pages_called("active_anon") + pages_called("inactive_anon") +
                    pages_called("active_file") + pages_called("inactive_file");

    return by_kind > on_lists ? by_kind : on_lists;
}

static long evictions(void)
{
    return read_number("/proc/vmstat", "pgsteal_anon") +
           read_number("/proc/vmstat", "pgsteal_file");
}

static int compare(const void *a, const void *b)
{
    return *(const long *)a - *(const long *)b;
}

/*
 * Waits for the program. Returns the median of its resident pages while it was short of them, or
 * the limit if it was never seen to be.
 */
static long watch(int *status, long interval, long limit)
{
    static long seen[MAX_LOOKS];
    long looks = 0, earlier = evictions();

    for (long slept = interval; waitpid(-1, status, WNOHANG) == 0; slept += interval) {
        usleep(interval);
        if (slept < MICROSECONDS_A_LOOK || looks == MAX_LOOKS)
            continue;
        slept = 0;

        long now = evictions();
        if (now > earlier)
            seen[looks++] = resident_pages();
        earlier = now;
    }
    qsort(seen, looks, sizeof(seen[0]), compare);
    return looks ? seen[looks / 2] : limit;
}

static _Noreturn void run_confined(const char *root, char **command)
{
    write_number(GROUP "/cgroup.procs", 0);
    if (chroot(root) < 0 || chdir("/") < 0)
        err(1, "%s", root);
    execvp(command[0], command);
    err(1, "%s", command[0]);
}

int main(int argc, char **argv)
{
    if (argc < 5)
        errx(2, "usage: confine PAGES MICROSECONDS ROOT PROGRAM [ARG...]");

    long limit = strtol(argv[1], NULL, 10), interval = strtol(argv[2], NULL, 10);
    write_number(GROUP "/memory.max", limit * PAGE_BYTES);

    /* With no read-ahead, each major fault reads one page: from swap, or from a file. */
    long swap_ins = read_number("/proc/vmstat", "pswpin");
    long reads = read_number("/proc/vmstat", "pgmajfault");
    long writes = read_number("/proc/vmstat", "pswpout");
    if (interval == 0 || fork() == 0)
        run_confined(argv[3], &argv[4]);

    /* So that each waking interrupts the program at once. */
    if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 1}) < 0)
        err(1, "sched_setscheduler");

    int status;
    long resident = watch(&status, interval, limit);
    fprintf(stderr, "status %d swap-ins %ld reads %ld writes %ld resident %ld\n", status,
            read_number("/proc/vmstat", "pswpin") - swap_ins,
            read_number("/proc/vmstat", "pgmajfault") - reads,
            read_number("/proc/vmstat", "pswpout") - writes, resident);
    return 0;
}
