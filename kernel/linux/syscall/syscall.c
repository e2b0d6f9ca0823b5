/* Adds Linux's calls to the core's, and does what follows any call: signals, restarts, the log. */
#include "kernel/linux/syscall/syscall.h"

#include "base/abi/threads.h"
#include "base/log.h"
#include "base/string.h"
#include "kernel/layer.h"
#include "kernel/linux/memory/segment.h"
#include "kernel/linux/options.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/linux/syscall/missing.h"
#include "kernel/study/one_pass/one_pass.h"
#include "kernel/study/options.h"

#define CALL_INSTRUCTION_SIZE 2 /* int 0x80 */

extern const struct call linux_calls_start[]; /* from linker.ld */

void syscall_init(void)
{
    call_add(linux_calls_start);
}

/*
 * Another thread can close a descriptor while this one sleeps, so a call keeps a reference to the
 * last few files that it has looked up. One that waits for more, as poll does, looks them up again.
 */
struct file *syscall_any_file(uint32_t descriptor)
{
    struct file *file = descriptors_get(&current->linux->files, descriptor);
    struct file **held = current_thread->linux->held_files;

    for (unsigned i = 0; i < MAX_HELD_FILES; i++)
        if (held[i] == file || !file)
            return file;
    if (held[MAX_HELD_FILES - 1])
        file_release(held[MAX_HELD_FILES - 1]);
    memmove(held + 1, held, (MAX_HELD_FILES - 1) * sizeof(struct file *));
    return held[0] = file_share(file);
}

static void release_held_files(void)
{
    struct file **held = current_thread->linux->held_files;

    for (unsigned i = 0; i < MAX_HELD_FILES && held[i]; i++) {
        file_release(held[i]);
        held[i] = NULL;
    }
}

static bool is_futex(const struct registers *in)
{
    return in->eax == SYS_FUTEX || in->eax == SYS_FUTEX_TIME64;
}

/* The C library takes any return from this wait to mean that it has the lock. */
static bool must_restart(const struct registers *in)
{
    uint32_t command = in->ecx & ~(FUTEX_PRIVATE_FLAG | FUTEX_CLOCK_REALTIME);

    return is_futex(in) && (command == FUTEX_LOCK_PI || command == FUTEX_LOCK_PI2);
}

/* Whether the call waits for another process, with no time limit. */
static bool can_restart(const struct registers *in)
{
    static const uint16_t numbers[] = {
        SYS_READ,   SYS_READV,  SYS_WRITE,      SYS_WRITEV,   SYS_WAIT4,      SYS_WAITPID,
        SYS_WAITID, SYS_FCNTL,  SYS_FCNTL64,    SYS_SENDFILE, SYS_SENDFILE64, SYS_FLOCK,
        SYS_OPEN,   SYS_OPENAT, SYS_SOCKETCALL, SYS_SENDTO,   SYS_RECVFROM,
    };

    for (unsigned i = 0; i < ARRAY_LENGTH(numbers); i++)
        if (numbers[i] == in->eax)
            return true;
    return is_futex(in) && !in->esi;
}

static void log_call(const struct registers *in, const char *name, int result)
{
    char lower[32] = "";

    for (unsigned i = 0; name[i] && i < sizeof(lower) - 1; i++)
        lower[i] = name[i] >= 'A' && name[i] <= 'Z' ? name[i] - 'A' + 'a' : name[i];
    log_printf("kernel: pid %d: system call %u, %s(0x%x, 0x%x, 0x%x) = %d\n", current->pid, in->eax,
               lower, in->ebx, in->ecx, in->edx, result);
}

void layer_end_call(struct trap_frame *frame, const struct registers *in, const struct call *call)
{
    int result = call ? (int)frame->general.eax : missing_call(in->eax, in->ebx, in->ecx);
    int signal = result == -EINTR ? signal_next() : 0;

    release_held_files();
    segments_free_removed();
    if (study_settings->is_one_pass)
        one_pass_end_call(in->eax, result);
    linux_forget_needed_pages();
    if (!signal)
        signal_end_call();
    /* Under SA_RESTART, the call is made again after the handler. */
    if (signal && (must_restart(in) ||
                   ((signal_action_of(current, signal)->flags & SA_RESTART) && can_restart(in)))) {
        frame->eip -= CALL_INSTRUCTION_SIZE;
        frame->general.eax = in->eax;
    }

    if (linux_settings->call_log == LOG_ALL_CALLS ||
        (linux_settings->call_log && result == -ENOSYS))
        log_call(in, call ? call->name + strlen("SYS_") : "unknown", result);
}
