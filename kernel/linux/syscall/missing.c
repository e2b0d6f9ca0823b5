/*
 * Names each missing call once. Without it a program may page differently, so the user must know.
 */
#include "kernel/linux/syscall/missing.h"

#include "base/abi/calls.h"
#include "base/abi/errno.h"
#include "base/log.h"
#include "base/text.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/proc/state.h"

#define LINUX_CALLS 470 /* from here on, Linux has no call either */

enum {
    SOCKET = 359,

    SOCKETCALL_SOCKET = 1,
    SOCKETCALL_GETSOCKNAME = 6,
    SOCKETCALL_GETPEERNAME = 7,
    AF_UNIX = 1,
};

/* The calls that programs are likely to try. Any other is reported by its number alone. */
static const struct known_call {
    uint32_t number;
    const char *name;
    bool is_harmless; /* programs only probe with it, and do the same work without it */
} known_calls[] = {
    {21, "mount", false},
    {26, "ptrace", false},
    {61, "chroot", false},
    {79, "settimeofday", false},
    {SYS_SOCKETCALL, "socketcall", false},
    {136, "personality", false},
    {245, "io_setup", false},
    {257, "remap_file_pages", false},
    {264, "clock_settime", false},
    {274, "mbind", true},
    {275, "get_mempolicy", true},
    {276, "set_mempolicy", true},
    {277, "mq_open", false},
    {310, "unshare", false},
    {313, "splice", false},
    {316, "vmsplice", false},
    {317, "move_pages", true},
    {327, "signalfd4", false},
    {332, "inotify_init1", false},
    {336, "perf_event_open", false},
    {358, "execveat", false},
    {SOCKET, "socket", false},
    {365, "getsockopt", false},
    {366, "setsockopt", false},
    {367, "getsockname", true},
    {368, "getpeername", true},
    {370, "sendmsg", false},
    {372, "recvmsg", false},
    {374, "userfaultfd", false},
    {375, "membarrier", true},
    {384, "arch_prctl", true},
    {386, "rseq", true},
    {395, "shmget", false},
    {425, "io_uring_setup", false},
    {434, "pidfd_open", false},
    {437, "openat2", false},
    {440, "process_madvise", false},
};

/* The line has no pid, so that it is the same in each run of a comparison. */
static void print(const char *what)
{
    log_printf("kernel: %s asked for %s, which this kernel lacks; its paging or its result may "
               "differ from Linux's\n",
               current->name, what);
}

void missing_report(const char *what)
{
    static const char *reported[32];
    unsigned i = 0;

    while (i < ARRAY_LENGTH(reported) && reported[i] && reported[i] != what)
        i++;
    ASSERT(i < ARRAY_LENGTH(reported));
    if (!reported[i])
        print(what);
    reported[i] = what;
}

/* The C library looks for a local server of user names, and bash asks if its input is a socket. */
static bool is_socket_probe(uint32_t number, uint32_t first, vaddr_t arguments)
{
    uint32_t family;

    if (number != SYS_SOCKETCALL)
        return number == SOCKET && first == AF_UNIX;
    if (first == SOCKETCALL_SOCKET)
        return user_read(&family, arguments, sizeof(family)) == 0 && family == AF_UNIX;
    return first == SOCKETCALL_GETSOCKNAME || first == SOCKETCALL_GETPEERNAME;
}

int missing_call(uint32_t number, uint32_t first, uint32_t second)
{
    static bool was_reported[LINUX_CALLS];
    struct known_call call = {0};

    for (unsigned i = 0; i < ARRAY_LENGTH(known_calls); i++)
        if (known_calls[i].number == number)
            call = known_calls[i];
    if (number < LINUX_CALLS && !was_reported[number] && !call.is_harmless &&
        !is_socket_probe(number, first, second)) {
        char buffer[64];
        struct text what = text_in(buffer, sizeof(buffer));

        text_add(&what, "system call %u", number);
        if (call.name)
            text_add(&what, " (%s)", call.name);
        print(buffer);
        was_reported[number] = true;
    }
    return -ENOSYS;
}
