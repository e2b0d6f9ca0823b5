/* Blocking and handling signals. Every case holds on Linux too. */
#include <setjmp.h>
#include <ucontext.h>

#include "tests/programs/handlers.h"

static sigjmp_buf escape;

/* Signals the parent a number of times, and then writes a byte to `done`. */
static void pester(unsigned times, int done)
{
    if (must_fork())
        return;
    while (times--) {
        usleep(1000);
        kill(getppid(), SIGUSR1);
    }
    _exit(write(done, "x", 1) != 1);
}

CASE(the_defaults_end_a_process_or_do_nothing)
{
    static const int fatal[] = {SIGHUP, SIGUSR1, SIGALRM, SIGTERM, SIGKILL, SIGBUS, SIGSYS};

    for (unsigned i = 0; i < ARRAY_LENGTH(fatal); i++)
        ENDS_WITH(fatal[i], signal(fatal[i], SIG_DFL); kill(getpid(), fatal[i]));
    ENDS_WITH(0, raise(SIGCHLD); raise(SIGURG); raise(SIGWINCH); raise(SIGCONT));
    FAILS(signal(SIGKILL, SIG_IGN), EINVAL);
}

CASE(a_blocked_signal_waits)
{
    handle(SIGUSR1, count, SA_RESETHAND);
    mask(SIG_BLOCK, SIGUSR1);
    CHECK(raise(SIGUSR1) == 0 && raise(SIGUSR1) == 0 && handled == 0);
    ENDS_WITH(0, mask(SIG_UNBLOCK, SIGUSR1); CHECK(handled == 0));
    mask(SIG_UNBLOCK, SIGUSR1);
    CHECK(handled == 1);
    ENDS_WITH(SIGUSR1, raise(SIGUSR1));
}

CASE(sigsuspend_hears_of_a_childs_end)
{
    sigset_t set;

    handle(SIGCHLD, count, 0);
    mask(SIG_BLOCK, SIGCHLD);
    if (must_fork() == 0)
        _exit(0);
    sigemptyset(&set);
    FAILS(sigsuspend(&set), EINTR);
    CHECK(handled == 1 && sigprocmask(SIG_BLOCK, NULL, &set) == 0 && sigismember(&set, SIGCHLD));
}

CASE(a_wait_is_interrupted_or_restarted)
{
    struct timespec rest;
    int ends[2];
    char byte;

    CHECK(pipe(ends) == 0);
    handle(SIGUSR1, count, 0);
    pester(200, ends[1]);
    FAILS(read(ends[0], &byte, 1), EINTR);
    handle(SIGUSR1, count, SA_RESTART);
    FAILS(nanosleep(&(struct timespec){100, 0}, &rest), EINTR);
    CHECK(rest.tv_sec > 50 && rest.tv_sec <= 100);
    CHECK(read(ends[0], &byte, 1) == 1 && handled > 2);
}

static void spoil_registers(int signal)
{
    static volatile long double x87 = 3;

    x87 = x87 * x87 / 3;
    __asm__ volatile("xorps %%xmm0, %%xmm0; xor %%ecx, %%ecx; xor %%edx, %%edx" ::: "ecx", "edx");
    count(signal);
}

/* qemu-i386 7.2 fails this one. */
ON_REQUEST(a_handler_leaves_the_registers_as_they_were)
{
    uint32_t ecx = 1, edx = 2, sse = 3, x87 = 4;

    handle(SIGUSR1, spoil_registers, 0);
    pester(3, open("/dev/null", O_WRONLY));
    __asm__ volatile(
        "movss %2, %%xmm0; fildl %3; 1: cmpl $0, %4; je 1b; movss %%xmm0, %2; fistpl %3"
        : "+c"(ecx), "+d"(edx), "+m"(sse), "+m"(x87)
        : "m"(handled));
    CHECK(ecx == 1 && edx == 2 && sse == 3 && x87 == 4);
}

static void unprotect(int signal, siginfo_t *details, void *context)
{
    CHECK(((ucontext_t *)context)->uc_mcontext.gregs[REG_ERR] & 2); /* a write */
    CHECK(mprotect((void *)((uintptr_t)details->si_addr & -PAGE), PAGE, READ_WRITE) == 0);
    count(signal);
}

CASE(a_handler_can_mend_a_fault)
{
    char *memory = mmap(NULL, 50 * PAGE, PROT_READ, ANONYMOUS, -1, 0);

    handle_with_details(SIGSEGV, unprotect);
    for (unsigned i = 0; i < 100; i++)
        poke(memory + i % 50 * PAGE + i, 1);
    CHECK(handled == 50 && memory[7 * PAGE + 7] == 1);
}

static void skip_instruction(int signal, siginfo_t *details, void *context)
{
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_EIP] += 2;
    handled += details->si_signo == signal;
}

static void jump_out(int signal)
{
    siglongjmp(escape, signal);
}

CASE(a_handler_can_go_on_elsewhere)
{
    handle_with_details(SIGILL, skip_instruction);
    __asm__ volatile("ud2");
    handle(SIGSEGV, jump_out, 0);
    while (handled < 3)
        if (sigsetjmp(escape, true) == 0)
            peek(NULL);
        else
            handled++;
}

CASE(a_fault_that_cannot_be_handled_is_fatal)
{
    ENDS_WITH(SIGSEGV, signal(SIGSEGV, SIG_IGN); peek(NULL));
    ENDS_WITH(SIGSEGV, handle(SIGSEGV, count, 0); __asm__ volatile("xor %esp, %esp; push %eax"));
    ENDS_WITH(SIGSEGV, handle(SIGUSR1, (void (*)(int))0xc0100000, 0); raise(SIGUSR1));
}

static void note_and_jump_out(int signal, siginfo_t *details, void *context)
{
    note(signal, details, context);
    jump_out(signal);
}

CASE(a_handler_learns_the_address_and_kind_of_a_fault)
{
    char *memory = map_pages(2);

    CHECK(mprotect(memory, PAGE, PROT_READ) == 0 && munmap(memory + PAGE, PAGE) == 0);
    handle_with_details(SIGSEGV, note_and_jump_out);
    if (sigsetjmp(escape, true) == 0)
        poke(memory + 5, 1);
    CHECK(noted.si_code == SEGV_ACCERR && noted.si_addr == memory + 5);
    if (sigsetjmp(escape, true) == 0)
        peek(memory + PAGE);
    CHECK(noted.si_code == SEGV_MAPERR && noted.si_addr == memory + PAGE);
}

CASE(a_handler_learns_who_sent_the_signal)
{
    handle_with_details(SIGUSR1, note);
    CHECK(kill(getpid(), SIGUSR1) == 0 && noted.si_code == SI_USER);
    CHECK(noted.si_pid == getpid() && noted.si_uid == getuid());
    CHECK(raise(SIGUSR1) == 0 && noted.si_code == SI_TKILL);
    CHECK(sigqueue(getpid(), SIGUSR1, (union sigval){42}) == 0);
    CHECK(noted.si_code == SI_QUEUE && noted.si_value.sival_int == 42);
}

CASE(sigtimedwait_takes_a_signal_or_times_out)
{
    sigset_t set = set_of(SIGCHLD);

    mask(SIG_BLOCK, SIGCHLD);
    FAILS(sigtimedwait(&set, NULL, &(struct timespec){0, 0}), EAGAIN);
    FAILS(sigtimedwait(&set, NULL, &(struct timespec){0, 2000000}), EAGAIN);

    pid_t child = must_fork();
    if (child == 0)
        _exit(usleep(2000) + 3);
    CHECK(sigwaitinfo(&set, &noted) == SIGCHLD && !is_pending(SIGCHLD));
    CHECK(noted.si_code == CLD_EXITED && noted.si_pid == child && noted.si_status == 3);
}

CASE(stopping_and_continuing_cancel_each_other)
{
    mask(SIG_BLOCK, SIGTSTP);
    mask(SIG_BLOCK, SIGCONT);
    CHECK(raise(SIGTSTP) == 0 && is_pending(SIGTSTP));
    CHECK(raise(SIGCONT) == 0 && is_pending(SIGCONT) && !is_pending(SIGTSTP));
    CHECK(raise(SIGTSTP) == 0 && !is_pending(SIGCONT));
}

/* qemu-i386 7.2 does not pass the flag on. */
ON_REQUEST(sa_nocldwait_leaves_no_zombie)
{
    handle(SIGCHLD, count, SA_NOCLDWAIT | SA_RESTART);
    if (must_fork() == 0)
        _exit(0);
    FAILS(wait(NULL), ECHILD);
    CHECK(handled == 1);
}

static char spare_stack[8 * PAGE];

static void check_stack_and_exit(int signal)
{
    stack_t stack;

    CHECK((uintptr_t)&stack - (uintptr_t)spare_stack < sizeof(spare_stack));
    CHECK(sigaltstack(NULL, &stack) == 0 && stack.ss_flags == SS_ONSTACK);
    FAILS(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL), EPERM);
    _exit(signal);
}

static void check_own_mask(void)
{
    CHECK(raise(SIGUSR1) == 0 && is_pending(SIGUSR1) && handled == 0);
}

CASE(a_coroutine_has_its_own_mask)
{
    static char stack[1 << 15];
    ucontext_t caller, coroutine;

    handle(SIGUSR1, count, 0);
    CHECK(getcontext(&coroutine) == 0);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof(stack)};
    coroutine.uc_link = &caller;
    coroutine.uc_sigmask = set_of(SIGUSR1);
    makecontext(&coroutine, check_own_mask, 0);
    CHECK(swapcontext(&caller, &coroutine) == 0 && handled == 1);
}

CASE(a_handler_can_have_a_stack_of_its_own)
{
    stack_t old;

    FAILS(sigaltstack(&(stack_t){spare_stack, 0, 100}, NULL), ENOMEM);
    CHECK(sigaltstack(&(stack_t){spare_stack, 0, sizeof(spare_stack)}, &old) == 0);
    CHECK(old.ss_flags == SS_DISABLE);
    handle(SIGSEGV, check_stack_and_exit, SA_ONSTACK);
    ENDS_WITH(SIGSEGV << 8, __asm__ volatile("xor %esp, %esp; push %eax"));
}
