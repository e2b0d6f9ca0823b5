/* The call fuzzer's random arguments: mostly of the kind that a call expects, and sometimes not. */
#pragma once

#include <linux/capability.h>
#include <sys/epoll.h>

#include "tests/programs/threads/threads.h"

#define ARENA_PAGES 48
#define ARRAY_WORDS 24

#ifndef SYS_fchmodat2
#define SYS_fchmodat2 452
#endif

#define CLONE_DETAILS                                                                              \
    (CLONE_SYSVSEM | CLONE_SETTLS | CLONE_PARENT_SETTID | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID)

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
    [SYS_mprotect] = "psn", [SYS_msync] = "psn", [SYS_mremap] = "pzznp", [SYS_madvise] = "pGA",
    [SYS_mincore] = "psa", [SYS_mlock] = "as", [SYS_munlock] = "as", [SYS_mlock2] = "asn",
    [SYS_ipc] = "HnFap",
    [SYS_mlockall] = "n", [SYS_clone] = "K0awa", [SYS_clone3] = "ZS", [SYS_execve] = "tll",
    [SYS_wait4] = "iana", [SYS_waitpid] = "ian", [SYS_waitid] = "BiaW0", [SYS_setpgid] = "ii",
    [SYS_getpgid] = "i", [SYS_getsid] = "i", [SYS_sched_getscheduler] = "i", [SYS_kill] = "ig",
    [SYS_tkill] = "ig", [SYS_tgkill] = "Pig", [SYS_rt_sigaction] = "gva8",
    [SYS_rt_sigprocmask] = "nva8", [SYS_rt_sigsuspend] = "v8", [SYS_rt_sigpending] = "v8",
    [SYS_rt_sigqueueinfo] = "igQ", [SYS_rt_sigtimedwait] = "vaw8",
    [SYS_rt_sigtimedwait_time64] = "vaw8", [SYS_sigaltstack] = "Za", [SYS_futex] = "uXnwux",
    [SYS_futex_time64] = "uXnwux", [SYS_set_robust_list] = "RF", [SYS_set_thread_area] = "w",
    [SYS_nanosleep] = "wa", [SYS_clock_nanosleep] = "nnwa", [SYS_clock_nanosleep_time64] = "nnwa",
    [SYS_clock_gettime] = "na", [SYS_clock_gettime64] = "na", [SYS_clock_getres] = "na",
    [SYS_clock_getres_time64] = "na", [SYS_getitimer] = "na", [SYS_getrusage] = "na",
    [SYS_ugetrlimit] = "na", [SYS_setitimer] = "nwa", [SYS_timer_create] = "nNa",
    [SYS_timer_delete] = "T", [SYS_timer_gettime] = "Ta", [SYS_timer_gettime64] = "Ta",
    [SYS_timer_settime] = "Tnwa", [SYS_timer_settime64] = "Tnwa", [SYS_setrlimit] = "Fv",
    [SYS_prlimit64] = "0n0a", [SYS_prctl] = "gt", [SYS_getrandom] = "asn", [SYS_getcpu] = "aaa",
    [SYS_getresuid32] = "aaa", [SYS_getresgid32] = "aaa", [SYS_sched_getaffinity] = "i8a",
    [SYS_sched_setaffinity] = "i8a", [SYS_sched_getparam] = "ia", [SYS_getpriority] = "0in",
    [SYS_setpriority] = "0in", [SYS_getgroups32] = "na", [SYS_setgroups32] = "na",
    [SYS_setuid32] = "000", [SYS_setgid32] = "000", [SYS_setreuid32] = "000",
    [SYS_setregid32] = "000", [SYS_setresuid32] = "000", [SYS_setresgid32] = "000",
    [SYS_capget] = "Ca", [SYS_capset] = "CZ", [SYS_configure] = "cas", [SYS_counters] = "ias",
    [SYS_show] = "nias", [SYS_sigprocmask] = "nva", [SYS_set_tid_address] = "u",
    [SYS_get_thread_area] = "w", [SYS_get_robust_list] = "iaa", [SYS_timer_getoverrun] = "T",
    [SYS_rt_tgsigqueueinfo] = "PigQ", [SYS_sched_setparam] = "iZ", [SYS_sched_setscheduler] = "inw",
    [SYS_sched_get_priority_min] = "n", [SYS_sched_get_priority_max] = "n",
    [SYS_sched_rr_get_interval] = "ia", [SYS_sched_rr_get_interval_time64] = "ia",
    [SYS_timerfd_create] = "n0", [SYS_timerfd_gettime] = "Da", [SYS_timerfd_gettime64] = "Da",
    [SYS_timerfd_settime] = "Dnwa", [SYS_timerfd_settime64] = "Dnwa",
    [SYS_futimesat] = "dtw",
    [SYS_eventfd] = "n", [SYS_eventfd2] = "nn", [SYS_epoll_create] = "n", [SYS_epoll_create1] = "0",
    [SYS_epoll_ctl] = "EOfI", [SYS_epoll_wait] = "Eann", [SYS_epoll_pwait] = "Eannv8",
    [SYS_epoll_pwait2] = "Eanwv8", [SYS_socketpair] = "110a", [SYS_socketcall] = "FJ",
    [SYS_sendto] = "jas000", [SYS_recvfrom] = "jas000", [SYS_shutdown] = "jn",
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
static const char *const settings[] = {
    "policy=lru",        "policy=lru-war",    "policy=arc",
    "policy=clock",      "policy=lirs",       "policy=adaptive",
    "frames=12",         "frames=40",         "frames=300",
    "frames=99999",      "scope=partitioned", "scope=global",
    "shares=8,8",        "shares=",           "reset",
    "quantum=50",        "quantum=1000",      "sampler=full",
    "sampler=fast",      "stack=16",          "stack=1048576",
    "disk-latency=0",    "disk-latency=20",   "disk-page-time=5",
    "read-ahead=none",   "read-ahead=auto",   "read-ahead=fixed:pages=100000",
    "page-out=none",     "page-out=2:16",     "cache-reads",
    "load-control=none", "load-control=pff",  "load-control=working-set",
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

/* What a worker makes at its start, for the arguments to name. */
static char *arena;
static uint32_t first_timer, first_epoll, first_timerfd;
static int sockets[2];

/* The kinds that threads and their ways of waiting need. */
static uintptr_t word_for_threads(char kind)
{
    switch (kind) {
    case 'j':
        return sockets[below(2)];
    case 'u': /* one of a few futexes, so that threads meet there */
        return (uintptr_t)arena + below(4) * (ARENA_PAGES / 4) * PAGE;
    case 'x': /* a bitset, or an operation for FUTEX_WAKE_OP */
        return below(2) ? below(9) : roll();
    case 'y': /* events */
        return roll() & (EPOLLIN | EPOLLOUT | EPOLLET | EPOLLONESHOT);
    case 'D':
        return below(4) ? first_timerfd : below(12);
    case 'E':
        return below(4) ? first_epoll : below(12);
    case 'K': /* clone's flags */
        return below(4) ? below(34) : roll() & (AS_THREAD | CLONE_DETAILS | CLONE_VFORK);
    case 'O':
        return EPOLL_CTL_ADD + below(2) * below(3);
    case 'P':
        return getpid();
    case 'X': /* an operation on a futex */
        return below(14) | below(2) * FUTEX_PRIVATE_FLAG | !below(8) * FUTEX_CLOCK_REALTIME;
    case '-':
        return SI_QUEUE;
    default:
        return roll() >> below(32);
    }
}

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
    case 'g': /* a signal, or now and then a real-time one. Few but SIGUSR1 let the worker go on. */
        return below(3) ? below(below(4) ? 34 : 66) : SIGUSR1;
    case 'i': /* the id of a process or a thread */
        return below(2) ? getpid() + below(4) : -below(2);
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
    case 'A': /* advice, and most often a hint */
        return below(2) ? below(26) : below(2) ? below(MADV_WILLNEED + 1) : MADV_COLD + below(2);
    case 'G': /* a size that can cover the arena */
        return below(2) ? below(ARENA_PAGES * PAGE) : below(4 * PAGE);
    case 'B': /* which children to wait for */
        return below(3);
    case 'F': /* a command */
        return below(17);
    case 'H': /* one of ipc's calls on shared memory */
        return 21 + below(4);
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
        return word_for_threads(kind);
    }
}

/* One in ten is of another kind. A vector, a list of strings or some small words go in an array. */
static uintptr_t argument(char kind, uintptr_t array[ARRAY_WORDS])
{
    if (!kind || below(10) == 0)
        kind = "aaeeefnpstvw??"[below(14)];

    static const char *const contents[128] = {
        ['v'] = "as",     ['l'] = "tt", ['w'] = "n0",   ['M'] = "psnmf0", ['C'] = "V0", ['Z'] = "0",
        ['J'] = "jan000", ['I'] = "y?", ['N'] = "?gni", ['Q'] = "g0-",    ['R'] = "u0u"};
    const char *kinds = contents[(int)kind];

    if (!kinds)
        return word(kind);
    for (unsigned i = 0; i < ARRAY_WORDS; i++)
        array[i] = word(below(20) ? kinds[i % strlen(kinds)] : 'e');
    array[below(ARRAY_WORDS)] = 0;
    return kind == 'N' && below(2) ? 0 : (uintptr_t)array;
}
