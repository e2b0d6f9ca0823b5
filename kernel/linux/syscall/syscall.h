/* Linux's system calls. Each file here has the calls on one subject. */
#pragma once

#include "base/abi/calls.h"
#include "kernel/call/call.h"
#include "kernel/linux/fs/descriptors.h"
#include "kernel/linux/fs/path.h"
#include "kernel/linux/proc/state.h"

/*
 * Begins the definition of a call's handler, given its number, its name and its parameters. The
 * linker gathers the calls into a table, so there is no list to edit.
 */
#define SYSCALL(number, handler, ...)                                                              \
    static int handler(__VA_ARGS__);                                                               \
    SYSCALL_ALIAS(number, handler);                                                                \
    static int handler(__VA_ARGS__)

/* Gives a number to a handler that has been declared. */
#define SYSCALL_ALIAS(number, handler)                                                             \
    static const struct call call_##number __attribute__((used, section("linux_calls"))) = {       \
        number, #number, (void (*)(void))(handler)}

void syscall_init(void);

/* The current process's file for a descriptor, or NULL. It stays open if the call sleeps. */
struct file *syscall_any_file(uint32_t descriptor);

/* The same, but one opened with O_PATH does not count. */
static inline struct file *syscall_file(uint32_t descriptor)
{
    struct file *file = syscall_any_file(descriptor);

    return file && !(file->flags & O_PATH) ? file : NULL;
}

/* A 64-bit argument comes in two registers. */
static inline int64_t syscall_join(uint32_t low, uint32_t high)
{
    return (uint64_t)high << 32 | low;
}

/* Gives the caller's reference to the first free descriptor from `lowest` on. */
static inline int syscall_add_file(struct file *file, uint32_t lowest, bool closes_on_exec)
{
    return descriptors_add(&current->linux->files, file, lowest,
                           current->linux->limits[RLIMIT_NOFILE].soft, closes_on_exec);
}

/* The same for two files, whose numbers it writes to `result`. In descriptors.c. */
int syscall_add_pair(struct file *ends[2], bool closes_on_exec, vaddr_t result);

/*
 * These follow a user's path from the directory of a descriptor or of AT_FDCWD, and are in paths.c.
 * `flags` may hold AT_SYMLINK_NOFOLLOW and AT_EMPTY_PATH; any other gives -EINVAL.
 */
int syscall_locate(int directory, vaddr_t path, enum last_link last, struct place *place);
int syscall_find(int directory, vaddr_t path, uint32_t flags, struct node **found);

/* The commands of fcntl that are about locks. In file_locks.c. */
int syscall_lock(struct file *file, uint32_t command, vaddr_t argument, bool allows_wide);

/* Blocks a set of signals that the program gives, until this call ends. In signals.c. */
int syscall_block_signals(vaddr_t from, uint32_t size);
