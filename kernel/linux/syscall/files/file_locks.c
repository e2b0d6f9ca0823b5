/* flock, and the locks of fcntl, which come in two layouts and with two kinds of owner. */
#include "kernel/linux/fs/file_locks.h"

#include "kernel/linux/syscall/syscall.h"

/* Each is the first of three commands, in the order of enum action. */
enum {
    F_GETLK = 5,
    F_GETLK64 = 12,
    F_OFD_GETLK = 36, /* the owner is the open file, not the process */
};

enum action {
    TEST,
    SET,
    SET_OR_WAIT,
};

enum {
    LOCK_SH = 1,
    LOCK_EX = 2,
    LOCK_NB = 4,
    LOCK_UN = 8,
};

struct flock {
    uint16_t type, origin;
    int32_t start, length, pid;
};

struct __attribute__((packed)) flock64 {
    uint16_t type, origin;
    int64_t start, length;
    int32_t pid;
};

static int read_request(struct flock64 *request, vaddr_t from, bool is_wide)
{
    struct flock narrow;

    if (is_wide)
        return user_read(request, from, sizeof(*request));
    if (user_read(&narrow, from, sizeof(narrow)) < 0)
        return -EFAULT;
    *request =
        (struct flock64){narrow.type, narrow.origin, narrow.start, narrow.length, narrow.pid};
    return 0;
}

static int write_answer(vaddr_t to, const struct flock64 *answer, bool is_wide)
{
    struct flock narrow = {answer->type, answer->origin, answer->start, answer->length,
                           answer->pid};

    if (is_wide)
        return user_write(to, answer, sizeof(*answer));
    if (narrow.start != answer->start || narrow.length != answer->length)
        return -EOVERFLOW;
    return user_write(to, &narrow, sizeof(narrow));
}

/* A length of 0 reaches the end, however far the file grows. A negative one counts backwards. */
static int find_range(const struct file *file, const struct flock64 *request, struct lock *lock)
{
    const int64_t origins[] = {0, file->offset, node_size(file->node)};

    if (request->origin > SEEK_END || request->type > LOCK_NONE)
        return -EINVAL;
    if (__builtin_add_overflow(origins[request->origin], request->start, &lock->first))
        return -EOVERFLOW;
    if (lock->first < 0)
        return -EINVAL;
    lock->kind = request->type;
    lock->last = LOCK_TO_THE_END;
    if (request->length > 0 &&
        __builtin_add_overflow(lock->first, request->length - 1, &lock->last))
        return -EOVERFLOW;
    if (request->length < 0) {
        lock->last = lock->first - 1;
        lock->first += request->length;
    }
    return lock->first < 0 ? -EINVAL : 0;
}

static void describe_conflict(const struct lock *wanted, struct flock64 *answer)
{
    const struct lock *lock = locks_find_conflict(wanted);

    answer->type = LOCK_NONE;
    if (lock)
        *answer = (struct flock64){lock->kind, SEEK_SET, lock->first,
                                   lock->last == LOCK_TO_THE_END ? 0 : lock->last - lock->first + 1,
                                   lock->pid};
}

/* If another thread has closed the file during the wait, nothing would ever release the lock. */
static int check_still_open(const struct file *file)
{
    for (uint32_t number = 0; number < MAX_DESCRIPTORS; number++)
        if (descriptors_get(&current->linux->files, number) == file)
            return 0;
    locks_release(file->node, &current->linux->files);
    return -EBADF;
}

int syscall_lock(struct file *file, uint32_t command, vaddr_t argument, bool allows_wide)
{
    uint32_t group = command >= F_OFD_GETLK ? F_OFD_GETLK
                     : command >= F_GETLK64 ? F_GETLK64
                                            : F_GETLK;
    uint32_t action = command - group;
    struct lock lock = {.node = file->node, .owner = &current->linux->files, .pid = current->pid};
    struct flock64 request;
    int error;

    if (action > SET_OR_WAIT || (group != F_GETLK && !allows_wide))
        return -EINVAL;
    if ((error = read_request(&request, argument, group != F_GETLK)) ||
        (error = find_range(file, &request, &lock)))
        return error;
    if ((group == F_OFD_GETLK && request.pid) || (action == TEST && lock.kind == LOCK_NONE))
        return -EINVAL;
    if (group == F_OFD_GETLK) {
        lock.owner = file;
        lock.pid = -1;
    }
    if (action == TEST) {
        describe_conflict(&lock, &request);
        return write_answer(argument, &request, group != F_GETLK);
    }
    if ((lock.kind == LOCK_SHARED && !file_is_readable(file)) ||
        (lock.kind == LOCK_EXCLUSIVE && !file_is_writable(file)))
        return -EBADF;
    error = locks_set(lock, action == SET_OR_WAIT);
    return error || group == F_OFD_GETLK ? error : check_still_open(file);
}

SYSCALL(SYS_FLOCK, sys_flock, uint32_t descriptor, uint32_t operation)
{
    const struct file *file = syscall_file(descriptor);
    uint32_t wanted = operation & ~LOCK_NB;
    struct lock lock = {.owner = file, .pid = -1, .is_flock = true, .last = LOCK_TO_THE_END};

    if (wanted != LOCK_SH && wanted != LOCK_EX && wanted != LOCK_UN)
        return -EINVAL;
    if (!file)
        return -EBADF;
    lock.node = file->node;
    lock.kind = wanted == LOCK_SH ? LOCK_SHARED : wanted == LOCK_EX ? LOCK_EXCLUSIVE : LOCK_NONE;
    return locks_set(lock, !(operation & LOCK_NB));
}
