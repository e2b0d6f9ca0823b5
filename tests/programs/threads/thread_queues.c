/* Signals that carry a value: real-time signals, which queue, and those of timers. */
#include "tests/programs/handlers.h"
#include "tests/programs/threads/threads.h"

static const struct itimerspec once = {.it_value.tv_nsec = 1000000};
static const struct itimerspec often = {.it_value.tv_nsec = 1000000,
                                        .it_interval.tv_nsec = 1000000};

static siginfo_t take(int signal)
{
    sigset_t set = set_of(signal);
    siginfo_t details;

    CHECK(sigwaitinfo(&set, &details) == signal);
    return details;
}

static void queue(int signal, int value)
{
    CHECK(sigqueue(getpid(), signal, (union sigval){value}) == 0);
}

CASE(real_time_signals_queue_and_others_do_not)
{
    mask(SIG_BLOCK, SIGRTMIN);
    mask(SIG_BLOCK, SIGUSR1);
    for (int i = 0; i < 20; i++) {
        queue(SIGRTMIN, i);
        queue(SIGUSR1, i);
    }
    for (int i = 0; i < 20; i++)
        CHECK(is_pending(SIGRTMIN) && take(SIGRTMIN).si_int == i);
    CHECK(take(SIGUSR1).si_int == 0 && !is_pending(SIGUSR1) && !is_pending(SIGRTMIN));
}

CASE(a_handler_runs_once_for_each_queued_signal)
{
    handle_with_details(SIGRTMIN, note);
    mask(SIG_BLOCK, SIGRTMIN);
    CHECK(raise(SIGRTMIN) == 0 && raise(SIGRTMIN) == 0 && kill(getpid(), SIGRTMIN) == 0);
    queue(SIGRTMIN, 9);
    mask(SIG_UNBLOCK, SIGRTMIN);
    CHECK(handled == 4 && noted.si_code == SI_QUEUE && noted.si_int == 9);
}

CASE(the_lowest_real_time_signal_comes_first)
{
    sigset_t all;

    CHECK(sigfillset(&all) == 0 && sigprocmask(SIG_BLOCK, &all, NULL) == 0);
    queue(SIGRTMAX, 0);
    queue(SIGRTMIN + 1, 0);
    queue(SIGRTMIN, 0);
    CHECK(sigwaitinfo(&all, NULL) == SIGRTMIN);
    CHECK(sigwaitinfo(&all, NULL) == SIGRTMIN + 1);
    CHECK(sigwaitinfo(&all, NULL) == SIGRTMAX);
}

static void take_three_of_five(void)
{
    await(1);
    for (int i = 0; i < 3; i++) {
        siginfo_t details = take(SIGRTMIN);

        CHECK(details.si_int == i && details.si_code == SI_QUEUE && details.si_pid == getpid());
    }
}

CASE(a_threads_queue_is_its_own_and_ends_with_it)
{
    mask(SIG_BLOCK, SIGRTMIN);

    struct thread *thread = start(take_three_of_five);
    for (int i = 0; i < 5; i++)
        CHECK(pthread_sigqueue(thread->handle, SIGRTMIN, (union sigval){i}) == 0);
    CHECK(!is_pending(SIGRTMIN));
    reach(1);
    join(thread);
    CHECK(!is_pending(SIGRTMIN));
}

CASE(rt_tgsigqueueinfo_checks_its_arguments)
{
    siginfo_t queued = {.si_code = SI_QUEUE}, forged = {.si_code = SI_USER};
    pid_t id = start(sleep_for_ever)->id;

    FAILS(syscall(SYS_rt_tgsigqueueinfo, getppid(), id, 0, &queued), ESRCH);
    FAILS(syscall(SYS_rt_tgsigqueueinfo, getpid(), id, 65, &queued), EINVAL);
    FAILS(syscall(SYS_rt_tgsigqueueinfo, getpid(), id, SIGRTMIN, &forged), EPERM);
    FAILS(syscall(SYS_rt_tgsigqueueinfo, getpid(), id, SIGRTMIN, NULL), EFAULT);
}

CASE(a_child_inherits_no_queued_signal)
{
    mask(SIG_BLOCK, SIGRTMIN);
    queue(SIGRTMIN, 1);
    CHECK(raise(SIGRTMIN) == 0);
    ENDS_WITH(0, CHECK(!is_pending(SIGRTMIN)));
}

static struct sigevent event_for(pid_t id)
{
    return (struct sigevent){.sigev_notify = SIGEV_THREAD_ID,
                             .sigev_signo = SIGUSR1,
                             .sigev_value.sival_int = 42,
                             ._sigev_un._tid = id};
}

static timer_t start_timer(struct sigevent event, const struct itimerspec *setting)
{
    timer_t timer;

    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    CHECK(timer_settime(timer, 0, setting, NULL) == 0);
    return timer;
}

static void take_the_timers_signal(void)
{
    mask(SIG_BLOCK, SIGUSR1);
    reach(1);
    UNTIL(is_pending(SIGUSR1));

    siginfo_t details = take(SIGUSR1);
    CHECK(details.si_code == SI_TIMER && details.si_int == 42 && details.si_overrun == 0);
}

/* The main thread allows the signal, so the process would end if it went there. */
CASE(a_timer_can_signal_one_thread)
{
    struct thread *thread = start(take_the_timers_signal);
    struct sigevent foreign = event_for(getppid());

    await(1);
    start_timer(event_for(thread->id), &once);
    join(thread);
    FAILS(timer_create(CLOCK_MONOTONIC, &foreign, &(timer_t){0}), EINVAL);
}

static void start_own_timer(void)
{
    mask(SIG_BLOCK, SIGUSR1);
    start_timer(event_for(gettid()), &often);
}

CASE(a_timer_whose_thread_has_ended_signals_nobody)
{
    join(start(start_own_timer));
    start(sleep_for_ever);
    CHECK(usleep(20000) == 0);
}

static void reach_the_step(union sigval step)
{
    CHECK(gettid() != getpid());
    reach(step.sival_int);
}

CASE(a_timer_can_start_a_thread)
{
    start_timer((struct sigevent){.sigev_notify = SIGEV_THREAD,
                                  .sigev_notify_function = reach_the_step,
                                  .sigev_value.sival_int = 1},
                &once);
    await(1);
}

CASE(a_timer_counts_the_signals_that_it_could_not_send)
{
    mask(SIG_BLOCK, SIGRTMIN);

    timer_t timer = start_timer(
        (struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN}, &often);
    CHECK(timer_getoverrun(timer) == 0 && usleep(30000) == 0);

    int missed = take(SIGRTMIN).si_overrun;
    CHECK(missed >= 25 && timer_getoverrun(timer) == missed && timer_delete(timer) == 0);
    FAILS(timer_getoverrun(timer), EINVAL);
}

CASE(a_timer_counts_them_even_if_its_signal_is_then_ignored)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGURG};
    sigset_t set;
    timer_t timer;

    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGURG) == 0);
    CHECK(sigprocmask(SIG_BLOCK, &set, NULL) == 0);
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    CHECK(timer_settime(timer, 0, &often, NULL) == 0 && usleep(50000) == 0);
    CHECK(sigprocmask(SIG_UNBLOCK, &set, NULL) == 0 && timer_getoverrun(timer) >= 40);
}
