/* Clocks, CPU time and alarms. Every case holds on Linux too. */
#include <sys/time.h>
#include <sys/times.h>

#include "tests/programs/handlers.h"

static double seconds_on(clockid_t clock)
{
    struct timespec time;

    CHECK(clock_gettime(clock, &time) == 0);
    return time.tv_sec + time.tv_nsec / 1e9;
}

/* Makes no system call. */
static void work(unsigned rounds)
{
    while (rounds--)
        __asm__ volatile("");
}

static void work_until_handled(int times)
{
    while (handled < times)
        work(1000);
}

CASE(a_clock_that_does_not_exist_is_refused)
{
    struct timespec time;

    FAILS(clock_gettime(77, &time), EINVAL);
    FAILS(clock_getres(77, &time), EINVAL);
    CHECK(clock_nanosleep(77, 0, &(struct timespec){0, 1}, NULL) == EINVAL);
    CHECK(clock_getres(CLOCK_MONOTONIC, &time) == 0 && time.tv_sec == 0 && time.tv_nsec > 0);
}

CASE(a_sleep_takes_no_cpu_time)
{
    double start = seconds_on(CLOCK_MONOTONIC);
    clock_t used = clock();

    CHECK(usleep(200000) == 0 && clock() - used < CLOCKS_PER_SEC / 10);
    CHECK(seconds_on(CLOCK_MONOTONIC) - start >= 0.2);
}

CASE(work_takes_cpu_time_and_the_parent_hears_of_it)
{
    struct tms own;
    struct rusage usage;
    pid_t child = must_fork();

    if (child == 0) {
        do
            work(100000);
        while (times(&own) != -1 && own.tms_utime < 3);
        _exit(0);
    }
    CHECK(wait4(child, NULL, 0, &usage) == child);
    CHECK(usage.ru_utime.tv_sec > 0 || usage.ru_utime.tv_usec >= 20000);
    CHECK(times(&own) != -1 && own.tms_cutime >= 2 && own.tms_utime < own.tms_cutime);
}

CASE(one_process_can_read_anothers_cpu_time)
{
    clockid_t clock;
    pid_t child = must_fork();

    if (child == 0)
        work_until_handled(1);
    CHECK(clock_getcpuclockid(child, &clock) == 0);
    while (seconds_on(clock) < 0.005)
        usleep(1000);
    CHECK(kill(child, SIGKILL) == 0 && status_of(child) == SIGKILL);
    CHECK(clock_getcpuclockid(child, &clock) == ESRCH);
}

CASE(getrusage_counts_first_touches_as_minor_faults)
{
    struct rusage before, after;
    char *memory = map_pages(30);

    CHECK(getrusage(RUSAGE_SELF, &before) == 0);
    memset(memory, 1, 30 * PAGE);
    CHECK(getrusage(RUSAGE_SELF, &after) == 0 && after.ru_minflt - before.ru_minflt >= 30);
    CHECK(getrusage(RUSAGE_CHILDREN, &after) == 0 && after.ru_minflt == 0);
    ENDS_WITH(0, ENDS_WITH(0, memset(memory, 2, 30 * PAGE)));
    CHECK(getrusage(RUSAGE_CHILDREN, &after) == 0 && after.ru_minflt + after.ru_majflt >= 30);
    FAILS(getrusage(5, &after), EINVAL);
}

CASE(alarm_replaces_the_last_one_and_is_not_inherited)
{
    CHECK(alarm(100) == 0 && alarm(50) == 100);
    ENDS_WITH(0, CHECK(alarm(0) == 0));
    CHECK(alarm(0) == 50);
    CHECK(alarm(0) == 0);
    ENDS_WITH(SIGALRM, ualarm(1000, 0); pause());
}

CASE(an_alarm_ends_a_wait)
{
    int ends[2];
    sigset_t set = set_of(SIGALRM);

    handle(SIGALRM, count, 0);
    CHECK(pipe(ends) == 0 && ualarm(5000, 5000) == 0);
    FAILS(read(ends[0], &set, 1), EINTR);
    mask(SIG_BLOCK, SIGALRM);
    CHECK(sigwaitinfo(&set, NULL) == SIGALRM);
}

CASE(each_interval_timer_interrupts_work)
{
    static const int signals[] = {
        [ITIMER_REAL] = SIGALRM, [ITIMER_VIRTUAL] = SIGVTALRM, [ITIMER_PROF] = SIGPROF};
    struct itimerval old, often = {{0, 4000}, {0, 4000}}, never = {0};

    for (unsigned timer = 0; timer < ARRAY_LENGTH(signals); timer++) {
        double start = seconds_on(CLOCK_MONOTONIC);

        handle(signals[timer], count, 0);
        CHECK(setitimer(timer, &often, NULL) == 0);
        work_until_handled(handled + 3);
        CHECK(setitimer(timer, &never, &old) == 0 && old.it_interval.tv_usec == 4000);
        CHECK(getitimer(timer, &old) == 0 && !timerisset(&old.it_value));
        CHECK(seconds_on(CLOCK_MONOTONIC) - start >= 0.008);
    }
    FAILS(setitimer(3, &often, NULL), EINVAL);
    FAILS(setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 1000000}}, NULL), EINVAL);
}

CASE(a_timer_of_cpu_time_stands_still_in_a_sleep)
{
    handle(SIGPROF, count, 0);
    CHECK(setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {0, 50000}}, NULL) == 0);
    CHECK(usleep(100000) == 0 && handled == 0);
}

CASE(work_goes_on_under_timers_that_ring_all_the_time)
{
    struct itimerspec often = {{0, 1}, {0, 1}};
    timer_t timer;

    clock();
    work(1000);
    for (unsigned i = 0; i < 8; i++) {
        CHECK(timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_NONE},
                           &timer) == 0);
        CHECK(timer_settime(timer, 0, &often, NULL) == 0);
    }
    work(10000);
}

CASE(a_posix_timer_sends_the_chosen_signal)
{
    struct sigevent event = {.sigev_value = {7}, .sigev_signo = SIGUSR1};
    struct itimerspec setting = {0};
    sigset_t set = set_of(SIGUSR1);
    timer_t timer;

    mask(SIG_BLOCK, SIGUSR1);
    CHECK(timer_create(CLOCK_REALTIME, &event, &timer) == 0);
    CHECK(clock_gettime(CLOCK_REALTIME, &setting.it_value) == 0);
    setting.it_value.tv_sec += 100;
    CHECK(timer_settime(timer, TIMER_ABSTIME, &setting, NULL) == 0);
    CHECK(timer_gettime(timer, &setting) == 0 && setting.it_value.tv_sec / 10 == 9);
    CHECK(timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, 1000000}}, NULL) == 0);
    CHECK(sigwaitinfo(&set, &noted) == SIGUSR1);
    CHECK(noted.si_code == SI_TIMER && noted.si_value.sival_int == 7 && timer_delete(timer) == 0);
}

/* The rest are run alone in the kernel, where an instruction takes a nanosecond. */
ON_REQUEST(cpu_time_counts_work_before_the_first_question)
{
    unsigned left = 10000000;

    __asm__ volatile("1: dec %0; jnz 1b" : "+r"(left));

    double used = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    CHECK(used > 0.02 && used < 0.021);
}

ON_REQUEST(a_watched_clock_keeps_up_with_the_work)
{
    unsigned rounds = 0;

    for (double start = seconds_on(CLOCK_MONOTONIC); seconds_on(CLOCK_MONOTONIC) < start + 0.05;) {
        work(1000000);
        CHECK(++rounds < 100);
    }
}

ON_REQUEST(print_the_clock)
{
    crowd_out();
    printf("%.9f\n", seconds_on(CLOCK_REALTIME));
}

ON_REQUEST(print_the_usage)
{
    struct rusage usage;

    for (unsigned i = 0; i < 3; i++) {
        if (must_fork() == 0) {
            crowd_out();
            _exit(0);
        }
        work(1000000);
    }
    while (wait4(-1, NULL, 0, &usage) > 0)
        printf("%ld %ld %ld\n", usage.ru_minflt, usage.ru_majflt, usage.ru_utime.tv_usec);
    crowd_out();
    printf("%ld\n", clock());
}
