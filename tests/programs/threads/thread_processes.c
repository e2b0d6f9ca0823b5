/* fork, exec, wait and stop, in a process that has several threads. */
#include "tests/programs/handlers.h"
#include "tests/programs/threads/threads.h"

static struct thread *bystander;
static pid_t child;
static volatile unsigned *counts;
static atomic_uint counters;

static void stay_until_told(void)
{
    await(1);
}

static void be_the_only_thread(void)
{
    sigset_t blocked;

    CHECK(gettid() == getpid());
    FAILS(tgkill(getpid(), bystander->id, 0), ESRCH);
    CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGUSR1));
    join(start(do_nothing));
    syscall(SYS_exit, 6); /* which would not end a process that had another thread */
}

static void fork_with_own_mask(void)
{
    mask(SIG_BLOCK, SIGUSR1);
    ENDS_WITH(6 << 8, be_the_only_thread());
}

CASE(fork_copies_the_calling_thread_alone)
{
    bystander = start(sleep_for_ever);
    join(start(fork_with_own_mask));
}

static void count_for_ever(void)
{
    for (volatile unsigned *own = counts + counters++ * PAGE / sizeof(*own);;)
        ++*own;
}

static unsigned sum_of_counts(void)
{
    return counts[0] + counts[PAGE / sizeof(*counts)];
}

static void start_two_counters(void)
{
    start(count_for_ever);
    start(count_for_ever);
}

static void await_both_counters(void)
{
    for (unsigned i = 0; i < 2; i++) {
        unsigned before = counts[i * PAGE / sizeof(*counts)];

        UNTIL(counts[i * PAGE / sizeof(*counts)] != before);
    }
}

static void check_that_the_counts_stand_still(void)
{
    unsigned before = sum_of_counts();

    CHECK(usleep(10000) == 0 && sum_of_counts() == before);
}

CASE(a_child_sees_no_later_write_of_another_thread)
{
    counts = (unsigned *)map_pages(2);
    start_two_counters();
    for (unsigned i = 0; i < 3; i++) {
        await_both_counters();
        ENDS_WITH(0, check_that_the_counts_stand_still());
    }
}

static void fork_and_leave(void)
{
    pid_t parent = getpid(), forker = gettid(), made = must_fork();

    if (made == 0) {
        UNTIL(is_gone(forker));
        _exit(getppid() == parent ? 2 : 1);
    }
    child = made;
}

CASE(a_child_belongs_to_the_process_and_not_to_the_thread)
{
    join(start(fork_and_leave));
    CHECK(status_of(child) == 2 << 8);
}

static atomic_int collected;

static void try_to_collect(void)
{
    pid_t found = wait(NULL);

    CHECK(found == child || errno == ECHILD);
    collected += found == child;
}

CASE(one_of_two_waiting_threads_collects_a_child)
{
    if ((child = must_fork()) == 0)
        sleep_for_ever();

    struct thread *first = start_sleeper(try_to_collect), *second = start_sleeper(try_to_collect);
    CHECK(kill(child, SIGKILL) == 0);
    join(first);
    join(second);
    CHECK(collected == 1);
}

/* It has the mask and the pending signals of the thread that called exec. */
ON_REQUEST(after_exec)
{
    CHECK(getpid() == atoi(program_words[2]) && gettid() == getpid());
    CHECK(is_pending(SIGUSR1) && !is_pending(SIGUSR2) && tgkill(getpid(), getpid(), 0) == 0);
    join(start(do_nothing));
    syscall(SYS_exit, 8);
}

static void exec_with_the_pid(void)
{
    char pid[16];

    snprintf(pid, sizeof(pid), "%d", getpid());
    mask(SIG_BLOCK, SIGUSR1);
    CHECK(raise(SIGUSR1) == 0);
    _exit(execl(OWN_PROGRAM, "thread_processes", "after_exec", pid, NULL));
}

CASE(exec_from_another_thread_keeps_the_pid)
{
    mask(SIG_BLOCK, SIGUSR2);
    ENDS_WITH(8 << 8, (raise(SIGUSR2), start(exec_with_the_pid), sleep_for_ever()));
}

static char own_path[PATH_MAX];

ON_REQUEST(as_the_main_thread)
{
    exit(gettid() == getpid() ? 8 : 1);
}

static void exec_by_path(void)
{
    _exit(execl(own_path, "thread_processes", "as_the_main_thread", NULL));
}

static void exec_last(void)
{
    outlive_the_main_thread();
    exec_by_path();
}

/* On Linux, /proc/self/exe goes with the main thread. */
static void find_own_path(void)
{
    CHECK(readlink(OWN_PROGRAM, own_path, sizeof(own_path) - 1) > 0);
}

CASE(exec_works_after_the_main_thread_has_ended)
{
    find_own_path();
    ENDS_WITH(8 << 8, leave_the_rest_to(exec_last));
}

static void exec_when_told(void)
{
    await(1);
    exec_by_path();
}

CASE(one_of_several_execs_at_once_wins)
{
    find_own_path();
    ENDS_WITH(8 << 8, (start(exec_when_told), start(exec_when_told), reach(1), exec_by_path()));
}

static void fail_to_exec(void)
{
    static char too_long[200000];
    char name[] = "/tmp/threads-XXXXXX";
    int file = mkstemp(name);

    FAILS(execl("/none", "none", NULL), ENOENT);
    FAILS(execl(OWN_PROGRAM, memset(too_long, 'x', sizeof(too_long) - 1), NULL), E2BIG);
    CHECK(write(file, "\177ELF", 4) == 4 && fchmod(file, 0700) == 0 && close(file) == 0);
    CHECK(execl(name, "damaged", NULL) < 0 && (errno == ENOEXEC || errno == EACCES));
    CHECK(unlink(name) == 0);
}

static void come_back_when_told(void)
{
    stay_until_told();
    reach(2);
}

CASE(a_failed_exec_leaves_the_other_threads_alive)
{
    bystander = start_sleeper(come_back_when_told);
    fail_to_exec();
    join(start(fail_to_exec));
    reach(1);
    UNTIL(last_step == 2);
}

static int ends[2];

static void read_and_exit(void)
{
    receive_byte(ends[0]);
    _exit(3);
}

static void start_a_counting_child(void)
{
    counts = (unsigned *)map(2, SHARED_ANONYMOUS, -1, 0);
    CHECK(pipe(ends) == 0);
    if ((child = must_fork()) == 0) {
        start_sleeper(read_and_exit);
        start_two_counters();
        sleep_for_ever();
    }
    await_both_counters();
}

static void stop_the_child(void)
{
    int status;

    CHECK(kill(child, SIGSTOP) == 0 && waitpid(child, &status, WUNTRACED) == child);
    CHECK(WIFSTOPPED(status) && WSTOPSIG(status) == SIGSTOP);
    check_that_the_counts_stand_still();
    CHECK(waitpid(child, &status, WUNTRACED | WNOHANG) == 0);
}

CASE(every_thread_stops_and_continues)
{
    int status;

    start_a_counting_child();
    stop_the_child();
    CHECK(kill(child, SIGCONT) == 0 && waitpid(child, &status, WCONTINUED) == child);
    CHECK(WIFCONTINUED(status));
    await_both_counters();
    stop_the_child();
    send_byte(ends[1]);
    CHECK(usleep(10000) == 0 && waitpid(child, &status, WNOHANG) == 0);
    CHECK(kill(child, SIGCONT) == 0 && status_of(child) == 3 << 8);
}

CASE(stopped_threads_can_be_killed)
{
    start_a_counting_child();
    stop_the_child();
    CHECK(kill(child, SIGKILL) == 0 && status_of(child) == SIGKILL);
}
