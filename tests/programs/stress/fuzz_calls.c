/*
 * fuzz_calls SEED CALLS NUMBER...
 *
 * Has workers make the system calls with these numbers, with random arguments, until CALLS of them
 * have returned. A worker that waits is signalled, and one that still waits or has died is
 * replaced. Prints each number with how often it failed and how often it succeeded.
 */
#include <ftw.h>
#include <linux/capability.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/socket.h>

#include "tests/programs/check.h"

#define SUPERVISOR   2   /* the first process's pid and group */
#define REPORTS      200 /* the workers' descriptor for them */
#define ARENA_PAGES  48
#define ARRAY_WORDS  24
#define WORKER_CALLS 300
#define MAX_NUMBERS  256

#ifndef SYS_fchmodat2
#define SYS_fchmodat2 452
#endif

#define ANY_OF(array) ((uintptr_t)(array)[below(ARRAY_LENGTH(array))])

/* The usual kind of each argument, so that calls get past their first checks: see argument(). */
/* clang-format off */
static const char *const signatures[1024] = {
    [SYS_read] = "fas", [SYS_write] = "fas", [SYS_getdents64] = "fas", [SYS_readv] = "fvn",
    [SYS_writev] = "fvn", [SYS_pread64] = "fass0", [SYS_pwrite64] = "fass0",
    [SYS_preadv] = "fvns00", [SYS_pwritev] = "fvns00", [SYS_preadv2] = "fvns00",
    [SYS_pwritev2] = "fvns00", [SYS_lseek] = "fsn", [SYS__llseek] = "f0san",
    [SYS_sendfile] = "ff0s", [SYS_sendfile64] = "ff0s", [SYS_copy_file_range] = "f0f0s0",
    [SYS_poll] = "vnn", [SYS__newselect] = "nww0w", [SYS_pselect6] = "nww0w0",
    [SYS_pselect6_time64] = "nww0w0", [SYS_ppoll] = "vnw08", [SYS_ppoll_time64] = "vnw08",
    [SYS_open] = "ton", [SYS_openat] = "dton", [SYS_creat] = "tr", [SYS_mkdir] = "tr",
    [SYS_chmod] = "tr", [SYS_mkdirat] = "dtr", [SYS_fchmodat] = "dtr", [SYS_fchmodat2] = "dtr0",
    [SYS_mknod] = "tk0", [SYS_mknodat] = "dtk0", [SYS_access] = "tn", [SYS_faccessat] = "dtn",
    [SYS_faccessat2] = "dtn0", [SYS_chdir] = "t", [SYS_unlink] = "t", [SYS_rmdir] = "t",
    [SYS_unlinkat] = "dtU", [SYS_link] = "tt", [SYS_rename] = "tt", [SYS_symlink] = "tt",
    [SYS_linkat] = "dtdt0", [SYS_renameat] = "dtdt", [SYS_renameat2] = "dtdtn",
    [SYS_symlinkat] = "tdt", [SYS_getcwd] = "as", [SYS_readlink] = "tas", [SYS_readlinkat] = "dtas",
    [SYS_stat64] = "ta", [SYS_lstat64] = "ta", [SYS_statfs] = "ta", [SYS_fstat64] = "fa",
    [SYS_fstatfs] = "fa", [SYS_statfs64] = "tSa", [SYS_fstatfs64] = "fSa", [SYS_fstatat64] = "dta0",
    [SYS_statx] = "dt00a", [SYS_chown32] = "tnn", [SYS_lchown32] = "tnn", [SYS_fchown32] = "fnn",
    [SYS_fchownat] = "dtnn0", [SYS_fchmod] = "fr", [SYS_utimes] = "tw", [SYS_utimensat] = "dtw0",
    [SYS_utimensat_time64] = "dtw0", [SYS_truncate] = "ts0", [SYS_truncate64] = "ts0",
    [SYS_ftruncate] = "fs0", [SYS_ftruncate64] = "fs0", [SYS_fallocate] = "fns0s0",
    [SYS_close] = "f", [SYS_dup] = "f", [SYS_fchdir] = "f", [SYS_fsync] = "f",
    [SYS_fdatasync] = "f", [SYS_syncfs] = "f", [SYS_close_range] = "ffn", [SYS_dup2] = "ff",
    [SYS_dup3] = "ff0", [SYS_fcntl] = "fFw", [SYS_fcntl64] = "fFw", [SYS_flock] = "fn",
    [SYS_pipe] = "a", [SYS_pipe2] = "a0", [SYS_fadvise64] = "fs0sn", [SYS_fadvise64_64] = "fs0s0n",
    [SYS_readahead] = "fs0s", [SYS_sync_file_range] = "fs0s0n", [SYS_memfd_create] = "tn",
    [SYS_setxattr] = "ttas0", [SYS_lsetxattr] = "ttas0", [SYS_getxattr] = "ttas0",
    [SYS_lgetxattr] = "ttas0", [SYS_removexattr] = "ttas0", [SYS_lremovexattr] = "ttas0",
    [SYS_listxattr] = "tas", [SYS_llistxattr] = "tas", [SYS_fsetxattr] = "ftas0",
    [SYS_fgetxattr] = "ftas0", [SYS_fremovexattr] = "ftas0", [SYS_flistxattr] = "fas",
    [SYS_brk] = "b", [SYS_mmap] = "M", [SYS_mmap2] = "psnmfn", [SYS_munmap] = "ps",
    [SYS_mprotect] = "psn", [SYS_msync] = "psn", [SYS_mremap] = "pzznp", [SYS_madvise] = "psg",
    [SYS_mincore] = "psa", [SYS_mlock] = "as", [SYS_munlock] = "as", [SYS_mlock2] = "asn",
    [SYS_mlockall] = "n", [SYS_clone] = "g0", [SYS_clone3] = "ZS", [SYS_execve] = "tll",
    [SYS_wait4] = "iana", [SYS_waitpid] = "ian", [SYS_waitid] = "niaW0", [SYS_setpgid] = "ii",
    [SYS_getpgid] = "i", [SYS_getsid] = "i", [SYS_sched_getscheduler] = "i", [SYS_kill] = "ig",
    [SYS_tkill] = "ig", [SYS_tgkill] = "iig", [SYS_rt_sigaction] = "gva8",
    [SYS_rt_sigprocmask] = "nva8", [SYS_rt_sigsuspend] = "v8", [SYS_rt_sigpending] = "v8",
    [SYS_rt_sigqueueinfo] = "iga", [SYS_rt_sigtimedwait] = "vaw8",
    [SYS_rt_sigtimedwait_time64] = "vaw8", [SYS_sigaltstack] = "Za", [SYS_futex] = "pFnwpn",
    [SYS_futex_time64] = "pFnwpn", [SYS_set_robust_list] = "aF", [SYS_set_thread_area] = "w",
    [SYS_nanosleep] = "wa", [SYS_clock_nanosleep] = "nnwa", [SYS_clock_nanosleep_time64] = "nnwa",
    [SYS_clock_gettime] = "na", [SYS_clock_gettime64] = "na", [SYS_clock_getres] = "na",
    [SYS_clock_getres_time64] = "na", [SYS_getitimer] = "na", [SYS_getrusage] = "na",
    [SYS_ugetrlimit] = "na", [SYS_setitimer] = "nwa", [SYS_timer_create] = "n0a",
    [SYS_timer_delete] = "T", [SYS_timer_gettime] = "Ta", [SYS_timer_gettime64] = "Ta",
    [SYS_timer_settime] = "Tnwa", [SYS_timer_settime64] = "Tnwa", [SYS_setrlimit] = "Fv",
    [SYS_prlimit64] = "0n0a", [SYS_prctl] = "gt", [SYS_getrandom] = "asn", [SYS_getcpu] = "aaa",
    [SYS_getresuid32] = "aaa", [SYS_getresgid32] = "aaa", [SYS_sched_getaffinity] = "i8a",
    [SYS_sched_setaffinity] = "i8a", [SYS_sched_getparam] = "ia", [SYS_getpriority] = "0in",
    [SYS_setpriority] = "0in", [SYS_getgroups32] = "na", [SYS_setgroups32] = "na",
    [SYS_setuid32] = "000", [SYS_setgid32] = "000", [SYS_setreuid32] = "000",
    [SYS_setregid32] = "000", [SYS_setresuid32] = "000", [SYS_setresgid32] = "000",
    [SYS_capget] = "Ca", [SYS_capset] = "CZ", [SYS_configure] = "cas", [SYS_counters] = "ias",
    [SYS_show] = "nias", [SYS_sigprocmask] = "nva",
    [SYS_eventfd2] = "n0", [SYS_epoll_create] = "n", [SYS_epoll_create1] = "0",
    [SYS_epoll_ctl] = "EHPw", [SYS_epoll_wait] = "Ean0", [SYS_epoll_pwait] = "Ean0v8",
    [SYS_epoll_pwait2] = "EanZv8", [SYS_socketpair] = "110a", [SYS_socketcall] = "FK",
    [SYS_sendto] = "Pas000", [SYS_recvfrom] = "Pas000", [SYS_shutdown] = "Pn",
};
/* clang-format on */

static const uint32_t edges[] = {
    0,          1,          -1,         -100,       PAGE - 1,   0x10000,    0x8048000, 0x7fffffff,
    0x80000000, 0xbffff000, 0xbffffffd, 0xc0000000, 0xc0100000, 0xf8001000, -PAGE,     256};
/* The short names are in the worker's own folder. */
static const char *const paths[] = {"a",
                                    "b",
                                    "c",
                                    "c/a",
                                    "c/b",
                                    "d",
                                    "e",
                                    "e/",
                                    "a",
                                    "b",
                                    "d",
                                    "e",
                                    ".",
                                    "..",
                                    "",
                                    "/",
                                    "/bin/echo",
                                    "/bin/echo/x",
                                    "/dev/zero",
                                    "/dev/fd/5",
                                    "/dev/null",
                                    "/dev/shm/a",
                                    "/proc/self/exe"};
static const uint32_t open_flags[] = {O_RDONLY,
                                      O_RDWR | O_CREAT,
                                      O_WRONLY | O_CREAT | O_TRUNC,
                                      O_RDWR | O_APPEND | O_NONBLOCK,
                                      O_RDWR | O_CREAT | O_EXCL,
                                      O_PATH | O_NOFOLLOW,
                                      O_RDWR | O_TMPFILE,
                                      O_DIRECTORY};
static const char *const settings[] = {"policy=lru",
                                       "policy=lru-war",
                                       "policy=arc",
                                       "policy=clock",
                                       "policy=lirs",
                                       "policy=adaptive",
                                       "frames=12",
                                       "frames=40",
                                       "frames=300",
                                       "frames=99999",
                                       "scope=partitioned",
                                       "scope=global",
                                       "shares=8,8",
                                       "shares=",
                                       "reset",
                                       "quantum=50",
                                       "quantum=1000",
                                       "sampler=full",
                                       "sampler=fast",
                                       "stack=16",
                                       "stack=1048576",
                                       "disk-latency=0",
                                       "disk-latency=20",
                                       "load-control=none",
                                       "load-control=pff",
                                       "load-control=working-set",
                                       "policy='"};
static const uint32_t map_flags[] = {ANONYMOUS,
                                     ANONYMOUS | MAP_FIXED,
                                     MAP_PRIVATE,
                                     MAP_PRIVATE | MAP_FIXED,
                                     MAP_SHARED,
                                     ANONYMOUS | MAP_FIXED_NOREPLACE,
                                     MAP_SHARED | MAP_FIXED,
                                     MAP_SHARED | MAP_FIXED,
                                     MAP_SHARED | MAP_ANONYMOUS | MAP_FIXED,
                                     MAP_SHARED | MAP_FIXED | MAP_LOCKED,
                                     MAP_PRIVATE | MAP_FIXED | MAP_POPULATE,
                                     ANONYMOUS | MAP_FIXED | MAP_GROWSDOWN};

static uint32_t numbers[MAX_NUMBERS], number_count, tallies[MAX_NUMBERS][2];
static uint32_t first_timer;
static char *arena;

struct report {
    uint8_t which, succeeded;
};

static uintptr_t word(char kind)
{
    switch (kind) {
    case 'a': /* an address */
        return (uintptr_t)arena + below(ARENA_PAGES * PAGE);
    case 'b':
        return (uintptr_t)sbrk(0) + below(20 * PAGE);
    case 'c':
        return ANY_OF(settings);
    case 'd': /* where a path starts */
        return below(4) ? (uint32_t)AT_FDCWD : below(12);
    case 'e':
        return ANY_OF(edges);
    case 'f': /* a descriptor */
        return below(12);
    case 'g': /* a signal */
        return below(34);
    case 'i': /* a pid */
        return below(2) ? getpid() + below(3) : -below(2);
    case 'k': /* a kind of node */
        return 0777 | (below(2) ? S_IFIFO : S_IFREG);
    case 'm':
        return ANY_OF(map_flags);
    case 'n':
        return below(9);
    case 'o':
        return ANY_OF(open_flags);
    case 'r': /* permissions */
        return below(4) ? 0777 : below(010000);
    case 'z': /* a size in whole pages */
        return below(6) * PAGE;
    case 'E': /* the epoll that prepare_files() makes */
        return 9;
    case 'H': /* what epoll_ctl is to do */
        return 1 + below(2) * below(3);
    case 'P': /* one of its pair of sockets */
        return 10 + below(2);
    case 'F': /* a command */
        return below(17);
    case 'S': /* the size of statfs64's result, which will do for clone3 too */
        return 84;
    case 'T': /* a timer */
        return first_timer + below(2);
    case 'U':
        return below(2) * AT_REMOVEDIR;
    case 'W':
        return WEXITED | below(4);
    case 'V':
        return _LINUX_CAPABILITY_VERSION_3;
    case 'p': /* a page */
        return (uintptr_t)arena + below(ARENA_PAGES) * PAGE;
    case 's': /* a size */
        return below(below(50) ? 4 * PAGE : 4000 * PAGE);
    case 't':
        return ANY_OF(paths);
    case '0':
    case '1':
    case '8':
        return kind - '0';
    default:
        return roll() >> below(32);
    }
}

/* One in ten is of another kind. A vector, a list of strings or some small words go in an array. */
static uintptr_t argument(char kind, uintptr_t array[ARRAY_WORDS])
{
    if (!kind || below(10) == 0)
        kind = "aaeeefnpstvw??"[below(14)];

    static const char *const contents[128] = {
        ['v'] = "as", ['l'] = "tt", ['w'] = "n0",    ['M'] = "psnmf0",
        ['C'] = "V0", ['Z'] = "0",  ['K'] = "Pan000"};
    const char *kinds = contents[(int)kind];

    if (!kinds)
        return word(kind);
    for (unsigned i = 0; i < ARRAY_WORDS; i++)
        array[i] = word(below(20) ? kinds[i % strlen(kinds)] : 'e');
    array[below(ARRAY_WORDS)] = 0;
    return (uintptr_t)array;
}

static bool would_harm_the_supervisor(uint32_t number, const uintptr_t arguments[6])
{
    bool names_a_process = number == SYS_kill || number == SYS_tkill || number == SYS_tgkill ||
                           number == SYS_setpgid || number == SYS_rt_sigqueueinfo ||
                           number == SYS_prlimit64;

    for (unsigned i = 0; i < 2; i++)
        if (names_a_process ? abs((int)arguments[i] % 1000000) == SUPERVISOR
                            : arguments[i] == REPORTS)
            return true;
    return false;
}

/* Returns the result, or -1 if the call was not made. */
static long make_a_call(void)
{
    struct report report = {.which = below(number_count)};
    uint32_t number = below(50) ? numbers[report.which] : word('?');
    const char *kinds =
        number < ARRAY_LENGTH(signatures) && signatures[number] ? signatures[number] : "";
    uintptr_t in[6], arrays[6][ARRAY_WORDS];

    for (unsigned i = 0; i < 6; i++, kinds += *kinds != '\0')
        in[i] = argument(*kinds, arrays[i]);
    /* These end the worker or multiply it, so they are made less often. */
    bool is_drastic = number == SYS_exit || number == SYS_exit_group ||
                      number == SYS_rt_sigreturn || number == SYS_fork || number == SYS_vfork ||
                      number == SYS_clone || number == SYS_clone3;
    if (would_harm_the_supervisor(number, in) || (is_drastic && below(4)))
        return -1;

    long result = syscall(number, in[0], in[1], in[2], in[3], in[4], in[5]);
    report.succeeded = result != -1;
    if (number == numbers[report.which] && write(REPORTS, &report, sizeof(report)) < 0)
        _exit(0);
    return result;
}

/* Now and then it spoils what the kernel saved: the registers, the flags, the x87 and SSE. */
static void on_signal(UNUSED int signal, UNUSED siginfo_t *details, void *context)
{
    for (unsigned i = below(8) ? 0 : 40; i > 0; i--)
        ((uint32_t *)context)[below(60)] = word('?');
}

/* Earlier workers may have changed any file, so nothing here is sure to succeed. */
static void prepare_files(void)
{
    char folder[32];

    snprintf(folder, sizeof(folder), "/worker-%d", getpid());
    if (mkdir(folder, 0777) < 0 || chdir(folder) < 0 || mkdir("c", 0777) < 0 ||
        symlink("a", "b") < 0)
        return;

    int files[] = {
        open("a", O_RDWR | O_CREAT, 0777),    open("a", O_RDONLY),     open("c", O_RDONLY),
        memfd_create("m", MFD_ALLOW_SEALING), open("/bin/wc", O_RDWR), open("/dev/zero", O_RDWR)};
    epoll_create1(0);
    socketpair(AF_UNIX, SOCK_STREAM, 0, (int[2]){0});
    if (write(files[0], arena, 5 * PAGE + 100) > 0)
        (void)mmap(arena, 8 * PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, files[0], 0);
    (void)mmap(arena + 8 * PAGE, 4 * PAGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED,
               files[below(ARRAY_LENGTH(files))], 0);
}

static _Noreturn void work(int reports)
{
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO};
    int ends[2];
    pid_t self = getpid();

    CHECK(setpgid(0, 0) == 0 && sigaction(SIGUSR1, &action, NULL) == 0);
    CHECK(dup2(reports, REPORTS) == REPORTS && fcntl(REPORTS, F_SETFD, FD_CLOEXEC) == 0);
    for (int number = STDOUT_FILENO; number <= reports; number++)
        close(number);
    CHECK(pipe(ends) == 0);
    arena = memset(map_pages(ARENA_PAGES), 1, ARENA_PAGES * PAGE / 2);
    prepare_files();
    syscall(SYS_timer_create, CLOCK_MONOTONIC, NULL, &first_timer);

    for (unsigned left = WORKER_CALLS; left > 0; left--) {
        if (make_a_call() == 0 && getpid() != self) {
            dice += self = getpid();
            left = 1 + left / 16;
        }
        /* The kernel touches the arena here, since a page may be out of reach by now. */
        syscall(SYS_time, word('a'));
    }
    _exit(0);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

/* Or they would fill the store, and later workers could write nothing. */
static void remove_files(pid_t worker)
{
    char folder[32];

    snprintf(folder, sizeof(folder), "/worker-%d", worker);
    nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* Returns how many calls the worker and its descendants made. */
static unsigned supervise_a_worker(void)
{
    struct report reports[512];
    unsigned calls = 0, silences = 0;
    int ends[2];

    CHECK(pipe(ends) == 0);
    /* Few frames are slow, because QEMU translates the code again each time that it comes back. */
    syscall(SYS_configure, "frames=100 sampler=fast disk-latency=0", NULL, 0);
    dice = roll() * 0x100000001ull;

    pid_t worker = must_fork();
    if (worker == 0)
        work(ends[1]);
    close(ends[1]);
    while (silences < 3 && calls < 10 * WORKER_CALLS) {
        if (poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 1) == 0) {
            kill(-1, silences++ ? SIGCONT : SIGUSR1);
            continue;
        }

        ssize_t count = read(ends[0], reports, sizeof(reports)) / (ssize_t)sizeof(*reports);
        silences = count ? 0 : 3;
        for (; count-- > 0; calls++)
            tallies[reports[count].which % MAX_NUMBERS][reports[count].succeeded & 1]++;
    }
    kill(-1, SIGKILL);
    CHECK(wait(NULL) > 0 && close(ends[0]) == 0);
    remove_files(worker);
    return calls;
}

int main(int count, char **words)
{
    require_faultline();
    CHECK(getpid() == SUPERVISOR && count > 3 && count - 3 <= MAX_NUMBERS);
    dice = atoi(words[1]);
    for (; (int)number_count < count - 3; number_count++)
        numbers[number_count] = atoi(words[3 + number_count]);

    for (int calls = atoi(words[2]); calls > 0;)
        calls -= supervise_a_worker();
    for (unsigned i = 0; i < number_count; i++)
        printf("%u %u %u\n", numbers[i], tallies[i][0], tallies[i][1]);
    return 0;
}
