/* A limit on something that does not exist here, such as a core dump, is only stored. */
#include "kernel/linux/proc/limits.h"

#include "base/abi/errno.h"
#include "base/string.h"
#include "kernel/linux/proc/alarms.h"
#include "kernel/start/options.h"

/* The stack's addresses are set aside in advance, so even "no limit" needs a size. */
#define LARGEST_STACK (1024 * MIB)

#define MAX_TASKS (MAX_PROCESSES + MAX_MORE_THREADS)

void limits_set_defaults(struct process *process)
{
    for (unsigned kind = 0; kind < RLIMIT_KINDS; kind++)
        process->linux->limits[kind] = (struct limit){RLIM_INFINITY, RLIM_INFINITY};
    process->linux->limits[RLIMIT_CORE].soft = 0;
    process->linux->limits[RLIMIT_RTPRIO] = (struct limit){0, 0};
    process->linux->limits[RLIMIT_NPROC] = (struct limit){MAX_TASKS, MAX_TASKS};
    process->linux->limits[RLIMIT_SIGPENDING] =
        (struct limit){MAX_QUEUED_SIGNALS, MAX_QUEUED_SIGNALS};
    process->linux->limits[RLIMIT_NOFILE] = (struct limit){MAX_DESCRIPTORS, MAX_DESCRIPTORS};
    process->linux->limits[RLIMIT_MEMLOCK] = (struct limit){LOCK_LIMIT, LOCK_LIMIT};
}

static void set_cpu_alarm(struct process *process, unsigned index, uint64_t seconds, int signal)
{
    struct alarm alarm = {CLOCK_CPU, signal, {.code = SI_KERNEL}, .period = TICKS_PER_SECOND};

    if (seconds != RLIM_INFINITY)
        alarm.deadline = MAX(1, seconds * TICKS_PER_SECOND);
    alarms_set(process, index, alarm);
}

/* From the soft limit on, a warning comes once a second. */
static void apply_cpu_limit(struct process *process)
{
    struct limit limit = process->linux->limits[RLIMIT_CPU];

    set_cpu_alarm(process, ALARM_SOFT_LIMIT, limit.soft < limit.hard ? limit.soft : RLIM_INFINITY,
                  SIGXCPU);
    set_cpu_alarm(process, ALARM_HARD_LIMIT, limit.hard, SIGKILL);
}

void limits_inherit(struct process *child)
{
    memcpy(child->linux->limits, current->linux->limits, sizeof(child->linux->limits));
    child->linux->chose_stack_limit = current->linux->chose_stack_limit;
    apply_cpu_limit(child);
}

static uint32_t stack_size(const struct process *process)
{
    return MAX(PAGE_SIZE,
               page_round_down(MIN(process->linux->limits[RLIMIT_STACK].soft, LARGEST_STACK)));
}

/* A running program's stack gains only the addresses that nothing has taken yet. */
static void move_stack_floor(struct space *space, vaddr_t floor)
{
    const struct region *region = region_from(&space->regions, floor - STACK_GAP);

    for (; region && !(region->is_stack && region->end > space->stack_floor);
         region = region_from(&space->regions, region->end))
        floor = MAX(floor, MIN(region->end + STACK_GAP, space->stack_floor));
    space->stack_floor = floor;
}

/* Linux lets root lock all of RAM. Here that would leave the policy nothing to do. */
void limits_apply_to_locks(struct process *process)
{
    uint32_t limit = process->linux->limits[RLIMIT_MEMLOCK].soft;

    if (process->space)
        process->space->lock_limit = process_is_root(process) ? MAX(limit, 2 * LOCK_LIMIT) : limit;
}

int limits_change(struct process *process, unsigned kind, struct limit limit)
{
    if (limit.soft > limit.hard)
        return -EINVAL;
    if ((limit.hard > process->linux->limits[kind].hard && !process_is_root(current)) ||
        (kind == RLIMIT_NOFILE && limit.hard > MAX_DESCRIPTORS))
        return -EPERM;
    process->linux->limits[kind] = limit;
    if (kind == RLIMIT_CPU)
        apply_cpu_limit(process);
    if (kind == RLIMIT_MEMLOCK)
        limits_apply_to_locks(process);
    if (kind == RLIMIT_STACK && process->space)
        move_stack_floor(process->space, STACK_TOP - stack_size(process));
    process->linux->chose_stack_limit |= kind == RLIMIT_STACK;
    return 0;
}

bool limits_allow_a_thread(void)
{
    uint32_t count = 0;

    if (current->linux->user.real == 0 || process_is_root(current))
        return true;
    for_each_process(process)
        count += process->is_zombie && process->linux->user.real == current->linux->user.real;
    for_each_thread(thread)
        count += thread->process->linux->user.real == current->linux->user.real;
    return count < current->linux->limits[RLIMIT_NPROC].soft;
}

uint32_t limits_stack_for_exec(void)
{
    if (!current->linux->chose_stack_limit)
        current->linux->limits[RLIMIT_STACK].soft = page_round_up(settings->stack_kib * 1024);
    return stack_size(current);
}
