/* The few of Linux's numbers that the kernel's core needs. The files beside it have the rest. */
#pragma once

/* A system call that fails returns one of these, negated. */
enum {
    ENOENT = 2,
    ESRCH = 3,
    E2BIG = 7,
    ENOEXEC = 8,
    EBADF = 9,
    ECHILD = 10,
    EAGAIN = 11,
    ENOMEM = 12,
    EACCES = 13,
    EFAULT = 14,
    EINVAL = 22,
    ENAMETOOLONG = 36,
    ENOSYS = 38,
};

#define PROT_NONE  0x0
#define PROT_READ  0x1
#define PROT_WRITE 0x2
#define PROT_EXEC  0x4
#define PROT_ALL   (PROT_READ | PROT_WRITE | PROT_EXEC)

#define MAP_PRIVATE   0x02
#define MAP_ANONYMOUS 0x20

/* The signals for a program's own mistakes, and for a lack of memory. */
enum {
    SIGILL = 4,
    SIGTRAP = 5,
    SIGBUS = 7,
    SIGFPE = 8,
    SIGKILL = 9,
    SIGSEGV = 11,
};

/* Which mistake it was: siginfo_t's si_code. */
enum {
    ILL_ILLOPN = 2,
    FPE_INTDIV = 1,
    TRAP_TRACE = 2,
    SEGV_MAPERR = 1, /* nothing is mapped at the address */
    SEGV_ACCERR = 2, /* the protection forbids the access */
    BUS_ADRALN = 1,  /* the address is not aligned */
    BUS_ADRERR = 2,  /* the page is past the end of its file */
};

/* An option of waitpid, and the status that it gives. */
#define WNOHANG             1
#define WAIT_EXITED(code)   (((code)&0xff) << 8)
#define WAIT_KILLED(signal) (signal)

/* A finished process's status as a shell gives it: its own code, or 128 plus the signal. */
static inline int wait_status_to_exit_status(int status)
{
    return status & 0x7f ? 128 + (status & 0x7f) : status >> 8;
}
