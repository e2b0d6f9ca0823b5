/* A process's user and groups. The first process is root's: user 0. */
#include "base/string.h"
#include "kernel/linux/proc/limits.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/linux/syscall/syscall.h"

#define UNCHANGED UINT32_MAX

/* Only root may take an id that it does not have already. */
static bool may_take(const struct ids *ids, uint32_t id)
{
    return process_is_root(current) || id == ids->real || id == ids->effective || id == ids->saved;
}

static int set_all(struct ids *ids, uint32_t real, uint32_t effective, uint32_t saved)
{
    struct ids wanted = {real == UNCHANGED ? ids->real : real,
                         effective == UNCHANGED ? ids->effective : effective,
                         saved == UNCHANGED ? ids->saved : saved};

    if (!may_take(ids, wanted.real) || !may_take(ids, wanted.effective) ||
        !may_take(ids, wanted.saved))
        return -EPERM;
    *ids = wanted;
    limits_apply_to_locks(current);
    return 0;
}

static int set_two(struct ids *ids, uint32_t real, uint32_t effective)
{
    bool saves = real != UNCHANGED || (effective != UNCHANGED && effective != ids->real);
    uint32_t saved = effective == UNCHANGED ? ids->effective : effective;

    if (!process_is_root(current) && real != UNCHANGED && real != ids->real &&
        real != ids->effective)
        return -EPERM;
    return set_all(ids, real, effective, saves ? saved : UNCHANGED);
}

static int set_one(struct ids *ids, uint32_t id)
{
    if (id == UNCHANGED)
        return -EINVAL;
    if (process_is_root(current))
        return set_all(ids, id, id, id);
    return id == ids->real || id == ids->saved ? set_all(ids, UNCHANGED, id, UNCHANGED) : -EPERM;
}

static int get_all(const struct ids *ids, vaddr_t real, vaddr_t effective, vaddr_t saved)
{
    if (user_write(real, &ids->real, sizeof(ids->real)) < 0 ||
        user_write(effective, &ids->effective, sizeof(ids->effective)) < 0)
        return -EFAULT;
    return user_write(saved, &ids->saved, sizeof(ids->saved));
}

SYSCALL(SYS_GETUID32, sys_getuid32, void)
{
    return current->linux->user.real;
}

SYSCALL(SYS_GETEUID32, sys_geteuid32, void)
{
    return current->linux->user.effective;
}

SYSCALL(SYS_GETRESUID32, sys_getresuid32, vaddr_t real, vaddr_t effective, vaddr_t saved)
{
    return get_all(&current->linux->user, real, effective, saved);
}

SYSCALL(SYS_SETUID32, sys_setuid32, uint32_t id)
{
    return set_one(&current->linux->user, id);
}

SYSCALL(SYS_SETREUID32, sys_setreuid32, uint32_t real, uint32_t effective)
{
    return set_two(&current->linux->user, real, effective);
}

SYSCALL(SYS_SETRESUID32, sys_setresuid32, uint32_t real, uint32_t effective, uint32_t saved)
{
    return set_all(&current->linux->user, real, effective, saved);
}

SYSCALL(SYS_GETGID32, sys_getgid32, void)
{
    return current->linux->user_group.real;
}

SYSCALL(SYS_GETEGID32, sys_getegid32, void)
{
    return current->linux->user_group.effective;
}

SYSCALL(SYS_GETRESGID32, sys_getresgid32, vaddr_t real, vaddr_t effective, vaddr_t saved)
{
    return get_all(&current->linux->user_group, real, effective, saved);
}

SYSCALL(SYS_SETGID32, sys_setgid32, uint32_t id)
{
    return set_one(&current->linux->user_group, id);
}

SYSCALL(SYS_SETREGID32, sys_setregid32, uint32_t real, uint32_t effective)
{
    return set_two(&current->linux->user_group, real, effective);
}

SYSCALL(SYS_SETRESGID32, sys_setresgid32, uint32_t real, uint32_t effective, uint32_t saved)
{
    return set_all(&current->linux->user_group, real, effective, saved);
}

SYSCALL(SYS_GETGROUPS32, sys_getgroups32, int room, vaddr_t result)
{
    int count = current->linux->more_group_count;

    if (room && room < count)
        return -EINVAL;
    if (room && user_write(result, current->linux->more_groups, count * sizeof(uint32_t)) < 0)
        return -EFAULT;
    return count;
}

SYSCALL(SYS_SETGROUPS32, sys_setgroups32, uint32_t count, vaddr_t list)
{
    uint32_t groups[MAX_MORE_GROUPS];

    if (!process_is_root(current))
        return -EPERM;
    if (count > MAX_MORE_GROUPS)
        return -EINVAL;
    if (user_read(groups, list, count * sizeof(*groups)) < 0)
        return -EFAULT;
    memcpy(current->linux->more_groups, groups, count * sizeof(*groups));
    current->linux->more_group_count = count;
    return 0;
}

/* Linux divides root's powers into 41 capabilities. Here a process has all of them or none. */
#define CAPABILITY_VERSION_3 0x20080522

struct capabilities {
    struct {
        uint32_t effective, permitted, inheritable;
    } low, high;
};

static struct capabilities capabilities_of(const struct process *process)
{
    static const struct capabilities all = {{UINT32_MAX, UINT32_MAX, 0}, {0x1ff, 0x1ff, 0}};

    return process_is_root(process) ? all : (struct capabilities){0};
}

/* The header holds a version and a pid. A wrong version is answered with the right one. */
static int read_header(vaddr_t header, struct process **process)
{
    int words[2];

    if (user_read(words, header, sizeof(words)) < 0)
        return -EFAULT;
    if (words[0] != CAPABILITY_VERSION_3)
        return user_write(header, &(int){CAPABILITY_VERSION_3}, sizeof(int)) < 0 ? -EFAULT
                                                                                 : -EINVAL;
    *process = process_find_or_current(words[1]);
    return *process ? 0 : -ESRCH;
}

SYSCALL(SYS_CAPGET, sys_capget, vaddr_t header, vaddr_t result)
{
    struct process *process;
    int error = read_header(header, &process);

    if (error || !result) /* with no result, it only asks for the version */
        return !result && error != -EFAULT ? 0 : error;

    struct capabilities has = capabilities_of(process);
    return user_write(result, &has, sizeof(has));
}

SYSCALL(SYS_CAPSET, sys_capset, vaddr_t header, vaddr_t from)
{
    struct capabilities has = capabilities_of(current), none = {0}, wanted;
    struct process *process;
    int error = read_header(header, &process);

    if (error || (error = user_read(&wanted, from, sizeof(wanted))))
        return error;
    if (process != current)
        return -EPERM;
    if (memcmp(&wanted, &none, sizeof(none)) == 0) {
        current->linux->gave_up_powers = true;
        limits_apply_to_locks(current);
    } else if (memcmp(&wanted, &has, sizeof(has)) != 0) {
        if (process_is_root(current))
            missing_report("a way to keep only some of root's capabilities");
        return -EPERM;
    }
    return 0;
}
