/* Every pointer that a system call takes is tried with each kind of wild value. */
#include "base/abi/counters.h"
#include "tests/programs/cases.h"

#define KERNEL_BASE 0xc0000000

static int file, directory, ends[2];
static long scratch[100];

static void try_reads(uintptr_t wild)
{
    const uintptr_t vector[] = {wild, 8}, list[] = {wild, 0};

    FAILS(syscall(SYS_write, ends[1], wild, 8), EFAULT);
    FAILS(syscall(SYS_writev, ends[1], wild, 1), EFAULT);
    FAILS(syscall(SYS_writev, ends[1], vector, 1), EFAULT);
    FAILS(syscall(SYS_open, wild, O_RDONLY), EFAULT);
    FAILS(syscall(SYS_openat, AT_FDCWD, wild, O_RDONLY), EFAULT);
    FAILS(syscall(SYS_access, wild, R_OK), EFAULT);
    FAILS(syscall(SYS_chdir, wild), EFAULT);
    FAILS(syscall(SYS_stat64, wild, scratch), EFAULT);
    FAILS(syscall(SYS_statx, AT_FDCWD, wild, 0, 0, scratch), EFAULT);
    FAILS(syscall(SYS_readlink, wild, scratch, 8), EFAULT);
    FAILS(syscall(SYS_execve, wild, NULL, NULL), EFAULT);
    FAILS(syscall(SYS_execve, OWN_PROGRAM, wild, NULL), EFAULT);
    FAILS(syscall(SYS_execve, OWN_PROGRAM, list, NULL), EFAULT);
    FAILS(syscall(SYS_execve, OWN_PROGRAM, program_words, list), EFAULT);
    FAILS(syscall(SYS_nanosleep, wild, NULL), EFAULT);
    FAILS(syscall(SYS_clock_nanosleep_time64, 0, 0, wild, NULL), EFAULT);
    FAILS(syscall(SYS_rt_sigaction, SIGUSR1, wild, NULL, 8), EFAULT);
    FAILS(syscall(SYS_rt_sigprocmask, SIG_BLOCK, wild, NULL, 8), EFAULT);
    FAILS(syscall(SYS_rt_sigsuspend, wild, 8), EFAULT);
    FAILS(syscall(SYS_set_thread_area, wild), EFAULT);
    FAILS(syscall(SYS_configure, wild, scratch, 8), EFAULT);
}

/* A file is read as far as the buffer is good. */
static void try_file_reads(uintptr_t wild)
{
    const uintptr_t vector[] = {wild, 8};

    if (wild % PAGE == PAGE - 2 && wild < KERNEL_BASE) {
        CHECK(syscall(SYS_read, file, wild, 8) == 2 && lseek(file, -2, SEEK_CUR) == 0);
        return;
    }
    FAILS(syscall(SYS_read, file, wild, 8), EFAULT);
    FAILS(syscall(SYS_readv, file, vector, 1), EFAULT);
    FAILS(syscall(SYS_pread64, file, wild, 8, 0, 0), EFAULT);
}

static void try_writes(uintptr_t wild)
{
    FAILS(syscall(SYS_read, ends[0], wild, 8), EFAULT);
    FAILS(syscall(SYS__llseek, file, 0, 0, wild, SEEK_SET), EFAULT);
    FAILS(syscall(SYS_getdents64, directory, wild, 100), EFAULT);
    FAILS(syscall(SYS_poll, wild, 1, 0), EFAULT);
    FAILS(syscall(SYS_pipe, wild), EFAULT);
    FAILS(syscall(SYS_getcwd, wild, 100), EFAULT);
    FAILS(syscall(SYS_readlink, OWN_PROGRAM, wild, 8), EFAULT);
    FAILS(syscall(SYS_stat64, "/", wild), EFAULT);
    FAILS(syscall(SYS_fstat64, file, wild), EFAULT);
    FAILS(syscall(SYS_statx, AT_FDCWD, "/", 0, 0, wild), EFAULT);
    FAILS(syscall(SYS_time, wild), EFAULT);
    FAILS(syscall(SYS_gettimeofday, wild, NULL), EFAULT);
    FAILS(syscall(SYS_clock_gettime, 0, wild), EFAULT);
    FAILS(syscall(SYS_clock_gettime64, 0, wild), EFAULT);
    FAILS(syscall(SYS_times, wild), EFAULT);
    FAILS(syscall(SYS_prlimit64, 0, 0, NULL, wild), EFAULT);
    FAILS(syscall(SYS_uname, wild), EFAULT);
    FAILS(syscall(SYS_sysinfo, wild), EFAULT);
    FAILS(syscall(SYS_ugetrlimit, 0, wild), EFAULT);
    FAILS(syscall(SYS_rt_sigaction, SIGUSR1, NULL, wild, 8), EFAULT);
    FAILS(syscall(SYS_rt_sigprocmask, SIG_BLOCK, NULL, wild, 8), EFAULT);
    FAILS(syscall(SYS_configure, "nonsense", wild, 8), EFAULT);
    FAILS(syscall(SYS_counters, 0, wild, sizeof(struct counters)), EFAULT);
    FAILS(syscall(SYS_show, 0, 0, wild, 100), EFAULT);
    if (must_fork() == 0)
        _exit(0);
    FAILS(syscall(SYS_wait4, -1, wild, 0, NULL), EFAULT);
}

/* Nothing may be lost or added by the calls that fail. */
static void try(uintptr_t wild, bool is_readable)
{
    file = open(OWN_PROGRAM, O_RDONLY);
    directory = open("/dev", O_RDONLY);
    CHECK(chdir("/dev") == 0 && pipe(ends) == 0 && write(ends[1], "12345678", 8) == 8);
    if (!is_readable)
        try_reads(wild);
    try_writes(wild);
    try_file_reads(wild);
    CHECK(read(ends[0], scratch, sizeof(scratch)) == 8 && memcmp(scratch, "12345678", 8) == 0);
    CHECK(lseek(file, 0, SEEK_CUR) == 0 && dup(file) == ends[1] + 1);
}

CASE(unmapped)
{
    try(4, false);
}

CASE(in_the_kernel)
{
    try(KERNEL_BASE + 0x100000, false);
}

CASE(wrapping_around)
{
    try(UINT32_MAX - 1, false);
}

CASE(running_into_the_kernel)
{
    memset((void *)(KERNEL_BASE - 2), 'x', 2);
    try(KERNEL_BASE - 2, false);
}

CASE(running_into_a_forbidden_page)
{
    char *memory = memset(map_pages(2), 'x', 2 * PAGE);

    CHECK(mprotect(memory + PAGE, PAGE, PROT_NONE) == 0);
    try((uintptr_t)memory + PAGE - 2, false);
}

CASE(read_only)
{
    try((uintptr_t)mmap(NULL, PAGE, PROT_READ, ANONYMOUS, -1, 0), true);
}

CASE(the_standard_streams)
{
    FAILS(syscall(SYS_write, STDOUT_FILENO, KERNEL_BASE, 8), EFAULT);
    FAILS(syscall(SYS_write, STDERR_FILENO, NULL, 8), EFAULT);
    FAILS(syscall(SYS_read, STDIN_FILENO, KERNEL_BASE, 8), EFAULT);
    CHECK(getchar() == 'x');
}

CASE(a_range_with_a_hole)
{
    char *memory = map_pages(3);

    CHECK(munmap(memory + PAGE, PAGE) == 0);
    FAILS(mprotect(memory, 3 * PAGE, PROT_READ), ENOMEM);
    FAILS(mlock(memory, 3 * PAGE), ENOMEM);
}

CASE(the_kernels_addresses_cannot_be_mapped)
{
    FAILS(mmap((void *)KERNEL_BASE, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), ENOMEM);
    FAILS(mmap((void *)(KERNEL_BASE - PAGE), 2 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0),
          ENOMEM);
    FAILS(mmap(NULL, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), EPERM);
    FAILS(mprotect((void *)KERNEL_BASE, PAGE, READ_WRITE), ENOMEM);
    FAILS(munmap((void *)KERNEL_BASE, PAGE), EINVAL);
    FAILS(mlock((void *)KERNEL_BASE, PAGE), ENOMEM);
}
