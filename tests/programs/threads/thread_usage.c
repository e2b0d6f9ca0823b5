/* What threads are charged for, and how they ask to be scheduled. */
#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define WORK 20000000 /* nanoseconds of CPU time */

static struct rusage usage_of(int who)
{
    struct rusage usage;

    CHECK(getrusage(who, &usage) == 0);
    return usage;
}

static int64_t time_used(int who)
{
    struct rusage usage = usage_of(who);

    return (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1000000000LL +
           (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) * 1000LL;
}

static void work_until(int64_t used)
{
    while (nanoseconds(CLOCK_THREAD_CPUTIME_ID) < used)
        for (volatile unsigned i = 0; i < 20000; i++)
            continue;
}

static void work(void)
{
    work_until(WORK);
}

static void work_and_stay(void)
{
    work();
    reach(1);
    await(2);
}

/* The process's clock is read last, so it must hold at least the sum of the others. */
CASE(a_threads_clock_counts_its_own_work_only)
{
    struct thread *worker = start(work_and_stay);

    await(1);

    int64_t own = nanoseconds(CLOCK_THREAD_CPUTIME_ID), other = nanoseconds(clock_of(worker));
    CHECK(other >= WORK && nanoseconds(CLOCK_PROCESS_CPUTIME_ID) >= own + other);
    CHECK(clock_getres(clock_of(worker), &(struct timespec){0}) == 0);
}

CASE(a_threads_clock_ends_with_it)
{
    struct thread *worker = start(work_and_stay);
    clockid_t clock = clock_of(worker);

    await(1);
    reach(2);
    join(worker);
    UNTIL(is_gone(worker->id));
    FAILS(clock_gettime(clock, &(struct timespec){0}), EINVAL);
}

CASE(the_time_of_an_ended_thread_stays_with_the_process)
{
    join(start(work));

    int64_t own = nanoseconds(CLOCK_THREAD_CPUTIME_ID);
    CHECK(nanoseconds(CLOCK_PROCESS_CPUTIME_ID) >= own + WORK);
    own = time_used(RUSAGE_THREAD);
    CHECK(time_used(RUSAGE_SELF) >= own + WORK / 2);
}

CASE(a_parent_is_told_the_time_of_all_threads)
{
    ENDS_WITH(0, (start(work_and_stay), await(1), join(start(work))));
    CHECK(time_used(RUSAGE_CHILDREN) >= 3 * WORK / 2);
}

static void touch_200_pages(void)
{
    long before = usage_of(RUSAGE_THREAD).ru_minflt;

    memset(map_pages(200), 1, 200 * PAGE);
    CHECK(usage_of(RUSAGE_THREAD).ru_minflt >= before + 200);
}

CASE(a_fault_is_charged_to_its_thread_and_to_the_process)
{
    join(start(touch_200_pages));

    long own = usage_of(RUSAGE_THREAD).ru_minflt;
    CHECK(usage_of(RUSAGE_SELF).ru_minflt >= own + 200);
}

/* Locked pages are resident however few the frames are. Linux counts in batches, hence the slack.
 */
static void hold_4_mib_for_a_moment(void)
{
    char *memory = map_pages(4 * MIB / PAGE);

    if (mlock(memory, 4 * MIB) < 0)
        memset(memory, 1, 4 * MIB);
    CHECK(munmap(memory, 4 * MIB) == 0);
}

CASE(maxrss_is_the_peak_of_the_whole_process)
{
    ENDS_WITH(0, join(start(hold_4_mib_for_a_moment)));
    CHECK(usage_of(RUSAGE_CHILDREN).ru_maxrss >= 2048);
    join(start(hold_4_mib_for_a_moment));
    CHECK(usage_of(RUSAGE_SELF).ru_maxrss >= 2048 && usage_of(RUSAGE_SELF).ru_maxrss < 65536);
    CHECK(usage_of(RUSAGE_THREAD).ru_maxrss >= 2048);
}

static void nap_until_ten_switches(void)
{
    UNTIL(usage_of(RUSAGE_THREAD).ru_nvcsw >= 10);
}

CASE(a_sleep_is_a_voluntary_switch)
{
    join(start(nap_until_ten_switches));

    long own = usage_of(RUSAGE_THREAD).ru_nvcsw;
    CHECK(usage_of(RUSAGE_SELF).ru_nvcsw >= own + 10);
}

static void spin_for_ever(void)
{
    for (volatile unsigned i = 0;; i++)
        continue;
}

CASE(a_preemption_is_an_involuntary_switch)
{
    cpu_set_t one;

    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    CHECK(sched_setaffinity(0, sizeof(one), &one) == 0);
    start(spin_for_ever);

    long before = usage_of(RUSAGE_THREAD).ru_nivcsw;
    for (int64_t used = 0; usage_of(RUSAGE_THREAD).ru_nivcsw < before + 3; work_until(used))
        CHECK((used += WORK / 20) < 100LL * WORK);
    CHECK(usage_of(RUSAGE_SELF).ru_nivcsw >= before + 3);
}

CASE(each_scheduling_policy_has_its_priorities)
{
    CHECK(sched_get_priority_min(SCHED_OTHER) == 0 && sched_get_priority_max(SCHED_OTHER) == 0);
    CHECK(sched_get_priority_min(SCHED_FIFO) == 1 && sched_get_priority_max(SCHED_FIFO) == 99);
    CHECK(sched_get_priority_min(SCHED_RR) == 1 && sched_get_priority_max(SCHED_RR) == 99);
    FAILS(sched_get_priority_min(77), EINVAL);
    FAILS(sched_get_priority_max(-1), EINVAL);
}

CASE(the_scheduling_calls_take_a_threads_id)
{
    struct sched_param none = {0}, some = {5};
    pid_t id = start(sleep_for_ever)->id;
    cpu_set_t allowed;

    CHECK(sched_setscheduler(id, SCHED_OTHER, &none) == 0 && sched_setparam(id, &none) == 0);
    FAILS(sched_setscheduler(id, SCHED_OTHER, &some), EINVAL);
    FAILS(sched_setscheduler(id, SCHED_FIFO, &none), EINVAL);
    FAILS(sched_setscheduler(id, 77, &none), EINVAL);
    FAILS(sched_setparam(id, &some), EINVAL);
    FAILS(sched_setparam(INT_MAX, &none), ESRCH);
    CHECK(sched_getscheduler(id) == SCHED_OTHER);
    CHECK(sched_getparam(id, &some) == 0 && some.sched_priority == 0);
    CHECK(sched_getaffinity(id, sizeof(allowed), &allowed) == 0 && CPU_COUNT(&allowed) > 0);
    CHECK(sched_rr_get_interval(id, &(struct timespec){0}) == 0);
}
