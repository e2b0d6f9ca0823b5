/* Linux's timers: alarm, setitimer and timer_create, which send a signal; and timerfd_create. */
#include "kernel/linux/proc/alarms.h"
#include "kernel/dev/timer.h"
#include "kernel/linux/events/timerfd.h"
#include "kernel/linux/syscall/syscall.h"
#include "kernel/linux/syscall/user_time.h"
#include "kernel/study/one_pass/one_pass.h"

#define TFD_TIMER_CANCEL_ON_SET 2 /* if the date is set, which it never is */

enum {
    SIGEV_SIGNAL = 0,
    SIGEV_NONE = 1,
    SIGEV_THREAD = 2, /* the C library's business; to the kernel it is SIGEV_SIGNAL */
    SIGEV_THREAD_ID = 4,
};

/* struct sigevent */
struct event {
    uint32_t value, signal, kind;
    int thread_id;
};

/* A program gives and gets a setting as two times: the period, and then the time that is left. */
struct setting {
    uint64_t period, left;
};

static int read_setting(struct setting *setting, vaddr_t from, enum time_form form)
{
    int error = user_time_read(&setting->period, from, form);

    return error ? error : user_time_read(&setting->left, from + user_time_size(form), form);
}

static struct setting setting_of(const struct alarm *alarm)
{
    return (struct setting){alarm->period, alarms_time_left(alarm)};
}

static int write_setting(vaddr_t to, struct setting setting, enum time_form form)
{
    /* One tick is less than a microsecond, and zero would mean that the alarm is not set. */
    if (user_time_write(to + user_time_size(form), setting.left == 1 ? 2 : setting.left, form) < 0)
        return -EFAULT;
    return user_time_write(to, setting.period, form);
}

static void start(unsigned index, struct alarm alarm, struct setting setting)
{
    alarm.deadline = setting.left ? alarms_now(&alarm) + setting.left : 0;
    alarm.period = setting.left ? setting.period : 0;
    alarms_set(current, index, alarm);
}

static void start_interval_timer(enum clock clock, struct setting setting)
{
    static const int signals[CLOCK_KINDS] = {SIGALRM, SIGVTALRM, SIGPROF};

    start(clock, (struct alarm){clock, signals[clock], .cause.code = SI_KERNEL}, setting);
}

/* Returns the seconds that the old alarm had left, to the nearest but at least 1. */
SYSCALL(SYS_ALARM, sys_alarm, uint32_t seconds)
{
    uint64_t left = alarms_time_left(&current->linux->alarms[CLOCK_ELAPSED]);

    start_interval_timer(CLOCK_ELAPSED, (struct setting){0, (uint64_t)seconds * TICKS_PER_SECOND});
    return left ? MAX(1, (left + TICKS_PER_SECOND / 2) / TICKS_PER_SECOND) : 0;
}

SYSCALL(SYS_GETITIMER, sys_getitimer, uint32_t clock, vaddr_t result)
{
    return clock < CLOCK_KINDS
               ? write_setting(result, setting_of(&current->linux->alarms[clock]), TIMEVAL)
               : -EINVAL;
}

SYSCALL(SYS_SETITIMER, sys_setitimer, uint32_t clock, vaddr_t new_setting, vaddr_t old_setting)
{
    struct setting setting = {0};
    int error = new_setting ? read_setting(&setting, new_setting, TIMEVAL) : 0;

    if (error || clock >= CLOCK_KINDS)
        return error ? error : -EINVAL;
    error = old_setting ? sys_getitimer(clock, old_setting) : 0;
    start_interval_timer(clock, setting);
    return error;
}

/* A timer's id is its index among the alarms. */
static bool is_timer(uint32_t id)
{
    return id < MAX_ALARMS && current->linux->alarms[id].cause.code == SI_TIMER;
}

static bool is_valid(const struct event *event)
{
    const struct thread *thread = thread_find(event->thread_id);

    if (event->kind == SIGEV_THREAD_ID ? !thread || thread->process != current
                                       : event->kind > SIGEV_THREAD)
        return false;
    return event->kind == SIGEV_NONE || (event->signal >= 1 && event->signal <= SIGNAL_LAST);
}

SYSCALL(SYS_TIMER_CREATE, sys_timer_create, int clock_id, vaddr_t event, vaddr_t result)
{
    struct user_clock clock;
    uint32_t id = ALARM_FIRST_TIMER;

    while (is_timer(id))
        id++;
    if (id == MAX_ALARMS)
        return -EAGAIN;

    struct event wanted = {id, SIGALRM, SIGEV_SIGNAL, 0};

    if (event && user_read(&wanted, event, sizeof(wanted)) < 0)
        return -EFAULT;
    if (user_clock_find(clock_id, &clock) < 0 || clock.process != current || !is_valid(&wanted))
        return -EINVAL;
    if (user_write(result, &id, sizeof(id)) < 0)
        return -EFAULT;

    struct alarm alarm = {clock.kind, wanted.kind == SIGEV_NONE ? 0 : wanted.signal,
                          .cause = {SI_TIMER, .timer = id}, .clock_start = clock.start};
    alarm.cause.value = wanted.value;
    alarm.clock_thread = clock.thread_id;
    alarm.signal_thread = wanted.kind == SIGEV_THREAD_ID ? wanted.thread_id : 0;
    alarms_set(current, id, alarm);
    return 0;
}

SYSCALL(SYS_TIMER_GETTIME, sys_timer_gettime, uint32_t id, vaddr_t result)
{
    return is_timer(id)
               ? write_setting(result, setting_of(&current->linux->alarms[id]), user_timespec())
               : -EINVAL;
}
SYSCALL_ALIAS(SYS_TIMER_GETTIME64, sys_timer_gettime);

SYSCALL(SYS_TIMER_SETTIME, sys_timer_settime, uint32_t id, uint32_t flags, vaddr_t new_setting,
        vaddr_t old_setting)
{
    struct setting setting;
    int error = is_timer(id) && new_setting ? read_setting(&setting, new_setting, user_timespec())
                                            : -EINVAL;

    if (error)
        return error;

    const struct alarm *alarm = &current->linux->alarms[id];
    if (setting.left && (flags & TIMER_ABSTIME)) {
        uint64_t now = alarm->clock_start + alarms_now(alarm);

        setting.left = setting.left > now ? setting.left - now : 1;
    }
    error = old_setting ? sys_timer_gettime(id, old_setting) : 0;
    start(id, *alarm, setting);
    return error;
}
SYSCALL_ALIAS(SYS_TIMER_SETTIME64, sys_timer_settime);

SYSCALL(SYS_TIMER_GETOVERRUN, sys_timer_getoverrun, uint32_t id)
{
    return is_timer(id) ? (int)current->linux->alarms[id].overrun : -EINVAL;
}

SYSCALL(SYS_TIMER_DELETE, sys_timer_delete, uint32_t id)
{
    if (!is_timer(id))
        return -EINVAL;
    alarms_set(current, id, (struct alarm){0});
    return 0;
}

SYSCALL(SYS_TIMERFD_CREATE, sys_timerfd_create, int clock_id, uint32_t flags)
{
    struct user_clock clock;
    struct file *file;

    if ((flags & ~(O_NONBLOCK | O_CLOEXEC)) ||
        (clock_id != CLOCK_REALTIME && clock_id != CLOCK_MONOTONIC && clock_id != CLOCK_BOOTTIME))
        return -EINVAL;
    user_clock_find(clock_id, &clock);

    int error = timerfd_create(clock.start, flags & O_NONBLOCK, &file);
    return error ? error : syscall_add_file(file, 0, flags & O_CLOEXEC);
}

static int find_timerfd(uint32_t descriptor, struct timerfd **timer)
{
    const struct file *file = syscall_file(descriptor);

    if (!file)
        return -EBADF;
    *timer = timerfd_of(file);
    return *timer ? 0 : -EINVAL;
}

SYSCALL(SYS_TIMERFD_GETTIME, sys_timerfd_gettime, uint32_t descriptor, vaddr_t result)
{
    struct timerfd *timer;
    int error = find_timerfd(descriptor, &timer);

    if (error)
        return error;
    return write_setting(result, (struct setting){timer->period, timerfd_time_left(timer)},
                         user_timespec());
}
SYSCALL_ALIAS(SYS_TIMERFD_GETTIME64, sys_timerfd_gettime);

SYSCALL(SYS_TIMERFD_SETTIME, sys_timerfd_settime, uint32_t descriptor, uint32_t flags,
        vaddr_t new_setting, vaddr_t old_setting)
{
    struct setting setting;
    struct timerfd *timer;
    int error = read_setting(&setting, new_setting, user_timespec());

    if (error || (flags & ~(TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET)))
        return error ? error : -EINVAL;
    if ((error = find_timerfd(descriptor, &timer)))
        return error;
    if (setting.left)
        one_pass_refuse(
            "it sets a timerfd, and how far it has got when that rings depends on its faults");

    uint64_t deadline = time_read() + setting.left;
    if (flags & TIMER_ABSTIME)
        deadline =
            user_clock_deadline(&(struct user_clock){.start = timer->clock_start}, setting.left);
    error = old_setting ? sys_timerfd_gettime(descriptor, old_setting) : 0;
    timerfd_set(timer, setting.left ? deadline : 0, setting.period);
    return error;
}
SYSCALL_ALIAS(SYS_TIMERFD_SETTIME64, sys_timerfd_settime);
