/*
 * Users and resource limits. Every case holds on Linux too, for root. qemu-i386 cannot judge them:
 * it keeps the limits on memory for itself.
 */
#include <grp.h>
#include <linux/capability.h>

#include "tests/programs/handlers.h"

#define USER  54321
#define OTHER 54322

static int limit(int kind, rlim_t soft, rlim_t hard)
{
    return setrlimit(kind, &(struct rlimit){soft, hard});
}

static bool has_ids(uid_t real, uid_t effective, uid_t saved)
{
    uid_t ids[3];

    return getresuid(ids, ids + 1, ids + 2) == 0 && ids[0] == real && ids[1] == effective &&
           ids[2] == saved && getuid() == real && geteuid() == effective;
}

CASE(root_can_step_down_for_a_while_or_for_good)
{
    CHECK(seteuid(USER) == 0 && has_ids(0, USER, 0));
    FAILS(seteuid(OTHER), EPERM);
    CHECK(setuid(0) == 0 && setreuid(USER, OTHER) == 0 && has_ids(USER, OTHER, OTHER));
    CHECK(setreuid(OTHER, USER) == 0 && has_ids(OTHER, USER, USER));
    FAILS(setuid(0), EPERM);
    FAILS(setresuid(-1, -1, 0), EPERM);
    ENDS_WITH(0, CHECK(has_ids(OTHER, USER, USER)));
}

CASE(root_can_give_up_its_capabilities)
{
    struct __user_cap_header_struct header = {0};
    struct __user_cap_data_struct had[2], none[2] = {0};

    CHECK(syscall(SYS_capget, &header, NULL) == 0 && header.version == _LINUX_CAPABILITY_VERSION_3);
    CHECK(syscall(SYS_capget, &header, had) == 0 && (had[0].effective & 1 << CAP_SETUID));
    CHECK(syscall(SYS_capset, &header, had) == 0 && syscall(SYS_capset, &header, none) == 0);
    ENDS_WITH(0, FAILS(setuid(USER), EPERM));
    FAILS(syscall(SYS_capset, &header, had), EPERM);
    CHECK(syscall(SYS_capget, &header, had) == 0 && memcmp(had, none, sizeof(none)) == 0);
}

CASE(only_root_chooses_its_groups)
{
    gid_t groups[3];

    CHECK(setgroups(2, (gid_t[]){5, 6}) == 0 && setgid(7) == 0 && setuid(USER) == 0);
    CHECK(getgroups(3, groups) == 2 && groups[1] == 6 && getgid() == 7 && getegid() == 7);
    FAILS(getgroups(1, groups), EINVAL);
    FAILS(setgroups(0, NULL), EPERM);
    FAILS(setgid(0), EPERM);
}

CASE(a_user_cannot_signal_or_limit_root)
{
    CHECK(setuid(USER) == 0 && kill(getpid(), 0) == 0);
    FAILS(kill(getppid(), SIGKILL), EPERM);
    FAILS(kill(1, 0), EPERM);
    FAILS(prlimit(getppid(), RLIMIT_CORE, &(struct rlimit){0, 0}, NULL), EPERM);
}

CASE(a_user_can_only_lower_a_hard_limit)
{
    struct rlimit found;

    CHECK(limit(RLIMIT_CORE, 0, 0) == 0 && setuid(USER) == 0);
    CHECK(limit(RLIMIT_FSIZE, 10, 20) == 0 && limit(RLIMIT_FSIZE, 20, 20) == 0);
    FAILS(limit(RLIMIT_FSIZE, 21, 21), EPERM);
    FAILS(limit(RLIMIT_FSIZE, 20, 10), EINVAL);
    FAILS(limit(99, 0, 0), EINVAL);
    ENDS_WITH(0, CHECK(getrlimit(RLIMIT_FSIZE, &found) == 0 && found.rlim_max == 20));
}

CASE(the_limit_on_processes_holds)
{
    CHECK(limit(RLIMIT_NPROC, 2, 2) == 0 && setuid(USER) == 0);
    ENDS_WITH(0, FAILS(fork(), EAGAIN));
}

CASE(the_limit_on_cpu_time_warns_and_kills)
{
    ENDS_WITH(SIGXCPU, limit(RLIMIT_CPU, 0, 5); for (;;) sched_yield());
    ENDS_WITH(SIGKILL, limit(RLIMIT_CPU, 0, 0); for (;;) sched_yield());
}

static void touch_stack(unsigned depth)
{
    poke((char *)__builtin_frame_address(0) - depth, 1);
}

ON_REQUEST(use_a_deep_stack)
{
    touch_stack(20 * MIB);
}

CASE(the_limit_on_the_stack_holds_at_once_and_after_exec)
{
    ENDS_WITH(0, touch_stack(2 * MIB));
    ENDS_WITH(SIGSEGV, limit(RLIMIT_STACK, MIB, MIB); touch_stack(2 * MIB));
    ENDS_WITH(SIGSEGV, execl(OWN_PROGRAM, "rights", "use_a_deep_stack", NULL));
    CHECK(limit(RLIMIT_STACK, 32 * MIB, RLIM_INFINITY) == 0);
    execl(OWN_PROGRAM, "rights", "use_a_deep_stack", NULL);
    CHECK(false);
}

CASE(the_limits_on_memory_hold)
{
    static const int kinds[] = {RLIMIT_AS, RLIMIT_DATA};

    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); i++)
        ENDS_WITH(0, CHECK(limit(kinds[i], 16 * MIB, 16 * MIB) == 0); map_pages(100);
                  FAILS(mmap(NULL, 16 * MIB, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
                  FAILS(sbrk(16 * MIB), ENOMEM));
    CHECK(limit(RLIMIT_MEMLOCK, PAGE, PAGE) == 0 && setuid(USER) == 0);
    FAILS(mlock(map_pages(2), 2 * PAGE), ENOMEM);
}

CASE(the_limits_on_files_hold)
{
    int file = memfd_create("file", 0);

    handle(SIGXFSZ, count, 0);
    CHECK(limit(RLIMIT_FSIZE, 3, 3) == 0 && write(file, "hello", 5) == 3);
    FAILS(write(file, "lo", 2), EFBIG);
    CHECK(handled == 1 && limit(RLIMIT_NOFILE, file + 1, file + 1) == 0);
    FAILS(dup(file), EMFILE);
}
