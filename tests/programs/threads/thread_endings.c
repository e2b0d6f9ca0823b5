/* How one thread ends, and how all of them do, whatever each is waiting for. */
#include "tests/programs/threads/sleepers.h"

static void (*const waits[])(void) = {sleep_for_ever,
                                      in_nanosleep,
                                      in_futex,
                                      in_a_pi_lock,
                                      in_read,
                                      in_write,
                                      in_poll,
                                      in_epoll,
                                      in_eventfd,
                                      in_flock,
                                      in_wait,
                                      in_sigwait,
                                      with_every_signal_blocked};

/* The crowd's ids are in a file, so that a parent or the next program can look for them. */
#define IDS 100

static void prepare(void)
{
    CHECK(dup2(memfd_create("ids", 0), IDS) == IDS);
    open_what_they_wait_for();
}

static void record(const struct thread *thread)
{
    CHECK(write(IDS, &thread->id, sizeof(pid_t)) == sizeof(pid_t));
}

static void start_the_crowd(void)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(waits); i++)
        record(start_sleeper(waits[i]));
    record(start(spin));
}

static void check_that_the_crowd_is_gone(void)
{
    pid_t ids[ARRAY_LENGTH(waits) + 1];

    CHECK(pread(IDS, ids, sizeof(ids), 0) == sizeof(ids));
    for (unsigned i = 0; i < ARRAY_LENGTH(ids); i++)
        UNTIL(is_gone(ids[i]));
}

/* The main thread brings the end about, and then, in another process, a younger thread does. */
static void ends_them_all(void (*end)(void), int status)
{
    prepare();
    ENDS_WITH(status, (start_the_crowd(), end(), sleep_for_ever()));
    check_that_the_crowd_is_gone();
    prepare();
    ENDS_WITH(status, (start_the_crowd(), start(end), sleep_for_ever()));
    check_that_the_crowd_is_gone();
}

static void exit_the_group(void)
{
    syscall(SYS_exit_group, 7);
}

CASE(exit_group_ends_every_thread)
{
    ends_them_all(exit_the_group, 7 << 8);
}

static void kill_the_process(void)
{
    kill(getpid(), SIGKILL);
}

CASE(sigkill_ends_every_thread)
{
    ends_them_all(kill_the_process, SIGKILL);
}

static void signal_one_thread(void)
{
    tgkill(getpid(), start(sleep_for_ever)->id, SIGTERM);
}

CASE(a_fatal_signal_for_one_thread_ends_every_thread)
{
    ends_them_all(signal_one_thread, SIGTERM);
}

static void crash(void)
{
    poke(NULL, 1);
}

CASE(a_crash_ends_every_thread)
{
    ends_them_all(crash, SIGSEGV);
}

ON_REQUEST(after_exec)
{
    check_that_the_crowd_is_gone();
    exit(8);
}

static void run_another_program(void)
{
    _exit(execl(OWN_PROGRAM, "thread_endings", "after_exec", NULL));
}

CASE(exec_ends_every_other_thread)
{
    ends_them_all(run_another_program, 8 << 8);
}

static void exit_alone(void)
{
    syscall(SYS_exit, 9);
}

CASE(exit_ends_one_thread_only)
{
    ENDS_WITH(4 << 8, (join(start(exit_alone)), _exit(4)));
}

static void go_on_without_it(void)
{
    outlive_the_main_thread();
    crowd_out();
    join(start(do_nothing));
    send_byte(full[1]);
    receive_byte(empty[0]);
    _exit(5);
}

CASE(a_process_outlives_its_main_thread)
{
    CHECK(pipe(empty) == 0 && pipe(full) == 0);

    pid_t child = must_fork();
    if (child == 0)
        leave_the_rest_to(go_on_without_it);
    CHECK(close(full[1]) == 0);
    receive_byte(full[0]);
    CHECK(waitpid(child, NULL, WNOHANG) == 0 && kill(child, 0) == 0);
    send_byte(empty[1]);
    CHECK(status_of(child) == 5 << 8);
}

static void exit_last(void)
{
    outlive_the_main_thread();
    syscall(SYS_exit, 0);
}

CASE(a_process_ends_with_its_last_thread)
{
    ENDS_WITH(0, leave_the_rest_to(exit_last));
}

static void be_killed_last(void)
{
    outlive_the_main_thread();
    kill(getpid(), SIGTERM);
    sleep_for_ever();
}

CASE(a_process_without_its_main_thread_can_be_killed)
{
    ENDS_WITH(SIGTERM, leave_the_rest_to(be_killed_last));
}

CASE(pthread_cancel_ends_a_thread_that_waits)
{
    void (*const points[])(void) = {sleep_for_ever, in_nanosleep, in_read,    in_write,
                                    in_poll,        in_epoll,     in_eventfd, in_sigwait};

    open_what_they_wait_for();
    for (unsigned i = 0; i < ARRAY_LENGTH(points); i++) {
        struct thread *thread = start_sleeper(points[i]);

        CHECK(pthread_cancel(thread->handle) == 0 && join(thread) == PTHREAD_CANCELED);
    }
}

static void clean_up(UNUSED void *nothing)
{
    reach(1);
}

static void spin_until_cancelled(void)
{
    pthread_cleanup_push(clean_up, NULL);
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    spin();
    pthread_cleanup_pop(false);
}

CASE(pthread_cancel_ends_a_thread_that_computes)
{
    struct thread *thread = start(spin_until_cancelled);

    UNTIL(has_run);
    CHECK(pthread_cancel(thread->handle) == 0 && join(thread) == PTHREAD_CANCELED);
    CHECK(last_step == 1);
}
