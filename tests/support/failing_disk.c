/*
 * A library for LD_PRELOAD, which makes one folder's disk fill up. It needs no privilege.
 *
 *     DISK_FOLDER   the folder
 *     DISK_ROOM     the bytes that a process may write there
 *     DISK_SIGNAL   if it is set, the first process gets this signal in place of the error
 */
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static long setting(const char *name)
{
    const char *text = getenv(name);

    return text ? strtol(text, NULL, 10) : 0;
}

__attribute__((constructor)) static void remember_first_process(void)
{
    char pid[16];

    snprintf(pid, sizeof pid, "%d", getpid());
    setenv("DISK_FIRST", pid, false);
}

static bool is_on_the_disk(int descriptor)
{
    const char *folder = getenv("DISK_FOLDER");
    char link[32], path[PATH_MAX] = "";

    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return folder && readlink(link, path, sizeof path - 1) > 0 &&
           !strncmp(path, folder, strlen(folder));
}

ssize_t write(int descriptor, const void *bytes, size_t count)
{
    static long written;

    if (count && is_on_the_disk(descriptor)) {
        long offset = lseek(descriptor, 0, SEEK_CUR); /* another process may have begun the file */
        long room = setting("DISK_ROOM") - (offset > written ? offset : written);

        if (room <= 0 && setting("DISK_SIGNAL")) {
            kill((pid_t)setting("DISK_FIRST"), (int)setting("DISK_SIGNAL"));
            if (getpid() != setting("DISK_FIRST"))
                sleep(1); /* or the file might be finished before the signal is seen */
            unsetenv("DISK_FOLDER");
        } else if (room <= 0) {
            errno = ENOSPC;
            return -1;
        } else if ((long)count > room) {
            count = room;
        }
        written += (long)count;
    }
    return syscall(SYS_write, descriptor, bytes, count);
}
