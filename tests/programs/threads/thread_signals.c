/* Which thread a signal goes to, and what each thread keeps about signals. */
#include "tests/programs/handlers.h"
#include "tests/programs/threads/threads.h"

static atomic_int handler_ran_in;
static char *other_stack;

static void note_the_thread(UNUSED int signal)
{
    handler_ran_in = gettid();
}

static pid_t await_the_handler(void)
{
    UNTIL(handler_ran_in);
    return atomic_exchange(&handler_ran_in, 0);
}

static bool is_blocked(int signal)
{
    sigset_t set;

    CHECK(sigprocmask(SIG_BLOCK, NULL, &set) == 0);
    return sigismember(&set, signal);
}

static void swap_the_mask(void)
{
    CHECK(is_blocked(SIGUSR1) && !is_blocked(SIGUSR2));
    mask(SIG_UNBLOCK, SIGUSR1);
    mask(SIG_BLOCK, SIGUSR2);
    reach(1);
    await(2);
    CHECK(!is_blocked(SIGUSR1) && is_blocked(SIGUSR2) && !is_blocked(SIGHUP));
}

CASE(each_thread_has_its_own_mask)
{
    mask(SIG_BLOCK, SIGUSR1);

    struct thread *thread = start(swap_the_mask);
    await(1);
    CHECK(is_blocked(SIGUSR1) && !is_blocked(SIGUSR2));
    mask(SIG_BLOCK, SIGHUP);
    reach(2);
    join(thread);
}

static void set_the_handler(void)
{
    handle(SIGUSR1, note_the_thread, 0);
}

CASE(threads_share_their_handlers)
{
    join(start(set_the_handler));
    CHECK(raise(SIGUSR1) == 0 && handler_ran_in == gettid());
}

CASE(tgkill_reaches_the_thread_that_it_names)
{
    struct thread *first = start(sleep_for_ever), *second = start(sleep_for_ever);

    set_the_handler();
    CHECK(tgkill(getpid(), second->id, SIGUSR1) == 0 && await_the_handler() == second->id);
    CHECK(syscall(SYS_tkill, first->id, SIGUSR1) == 0 && await_the_handler() == first->id);
    FAILS(tgkill(getppid(), first->id, 0), ESRCH);
    FAILS(tgkill(first->id, first->id, 0), ESRCH);
}

CASE(a_signal_for_the_process_finds_the_thread_that_allows_it)
{
    set_the_handler();
    mask(SIG_BLOCK, SIGUSR1);
    start(sleep_for_ever);
    mask(SIG_UNBLOCK, SIGUSR1);

    struct thread *willing = start_sleeper(sleep_for_ever);
    mask(SIG_BLOCK, SIGUSR1);
    start(sleep_for_ever);
    CHECK(kill(getpid(), SIGUSR1) == 0 && await_the_handler() == willing->id);
}

/* It spins, since Linux lets a thread that enters the kernel take a signal meant for another. */
static void signal_the_process(void)
{
    await(1);
    CHECK(kill(getpid(), SIGUSR1) == 0);
    while (!handler_ran_in)
        continue;
}

CASE(the_main_thread_is_preferred)
{
    set_the_handler();
    start_sleeper(sleep_for_ever);

    struct thread *sender = start_sleeper(signal_the_process);
    reach(1);
    join(sender);
    CHECK(handler_ran_in == getpid());
}

static void signal_the_rest(void)
{
    outlive_the_main_thread();
    CHECK(kill(getpid(), SIGUSR1) == 0 && await_the_handler() == gettid());
    _exit(3);
}

CASE(a_main_thread_that_has_ended_is_passed_over)
{
    set_the_handler();
    ENDS_WITH(3 << 8, leave_the_rest_to(signal_the_rest));
}

static void take_what_is_pending(void)
{
    CHECK(is_pending(SIGUSR1) && !handler_ran_in);
    mask(SIG_UNBLOCK, SIGUSR1);
    CHECK(handler_ran_in == gettid());
}

CASE(a_signal_that_all_block_waits_for_the_first_to_allow_it)
{
    set_the_handler();
    mask(SIG_BLOCK, SIGUSR1);
    CHECK(kill(getpid(), SIGUSR1) == 0);
    join(start(take_what_is_pending));
    CHECK(!is_pending(SIGUSR1));
}

static void leave_a_signal_pending(void)
{
    CHECK(!is_pending(SIGUSR2) && raise(SIGUSR1) == 0 && is_pending(SIGUSR1));
    mask(SIG_UNBLOCK, SIGUSR2);
    reach(1);
    await(2);
}

/* Either signal would end the process if it reached the wrong thread. */
CASE(a_signal_for_one_thread_is_pending_for_it_alone)
{
    mask(SIG_BLOCK, SIGUSR1);
    mask(SIG_BLOCK, SIGUSR2);
    CHECK(raise(SIGUSR2) == 0);

    struct thread *thread = start(leave_a_signal_pending);
    await(1);
    CHECK(!is_pending(SIGUSR1) && is_pending(SIGUSR2));
    mask(SIG_UNBLOCK, SIGUSR1);
    reach(2);
    join(thread);
}

static void find_it_discarded(void)
{
    await(1);
    CHECK(!is_pending(SIGUSR1));
}

CASE(ignoring_a_signal_discards_it_in_every_thread)
{
    mask(SIG_BLOCK, SIGUSR1);

    struct thread *thread = start(find_it_discarded);
    CHECK(pthread_kill(thread->handle, SIGUSR1) == 0);
    handle(SIGUSR1, SIG_IGN, 0);
    reach(1);
    join(thread);
}

static void wait_for_sigterm(void)
{
    sigset_t set = set_of(SIGTERM);

    CHECK(sigwaitinfo(&set, &noted) == SIGTERM && noted.si_pid == getpid());
}

CASE(sigwait_takes_a_signal_that_would_end_the_process)
{
    mask(SIG_BLOCK, SIGTERM);

    struct thread *waiter = start_sleeper(wait_for_sigterm);
    CHECK(kill(getpid(), SIGTERM) == 0);
    join(waiter);
}

static void be_interrupted(void)
{
    FAILS(pause(), EINTR);
    handled++;
}

CASE(one_signal_interrupts_one_sleeper)
{
    struct thread *first = start_sleeper(be_interrupted), *second = start_sleeper(be_interrupted);

    set_the_handler();
    mask(SIG_BLOCK, SIGUSR1);
    CHECK(kill(getpid(), SIGUSR1) == 0);

    bool was_first = await_the_handler() == first->id;
    join(was_first ? first : second);
    UNTIL(is_asleep(was_first ? second : first));
    CHECK(handled == 1);
}

static void end_the_thread(int signal)
{
    note_the_thread(signal);
    syscall(SYS_exit, 0);
}

static void touch_nothing(void)
{
    poke(NULL, 1);
}

static void write_to_nobody(void)
{
    int ends[2];

    CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
    send_byte(ends[1]);
}

CASE(a_thread_gets_the_signal_that_it_caused)
{
    handle(SIGSEGV, end_the_thread, 0);
    handle(SIGPIPE, end_the_thread, 0);

    pid_t culprit = start(touch_nothing)->id;
    CHECK(await_the_handler() == culprit);
    culprit = start(write_to_nobody)->id;
    CHECK(await_the_handler() == culprit);
}

static void note_the_stack(UNUSED int signal)
{
    other_stack = __builtin_frame_address(0);
}

static char *give_own_signal_stack(void)
{
    stack_t old, new = {.ss_sp = map_pages(SMALL_STACK / PAGE), .ss_size = SMALL_STACK};

    CHECK(sigaltstack(&new, &old) == 0 && old.ss_flags == SS_DISABLE);
    return new.ss_sp;
}

static void handle_on(const char *stack)
{
    CHECK(raise(SIGUSR1) == 0 && other_stack > stack && other_stack < stack + SMALL_STACK);
}

static void use_own_signal_stack(void)
{
    handle_on(give_own_signal_stack());
}

CASE(each_thread_has_its_own_signal_stack)
{
    char *stack = give_own_signal_stack();

    handle(SIGUSR1, note_the_stack, SA_ONSTACK);
    join(start(use_own_signal_stack));
    handle_on(stack);
}

/* The C library has every other thread make the same call, by a signal. */
CASE(setgid_works_among_threads)
{
    start_sleeper(sleep_for_ever);
    start(sleep_for_ever);
    CHECK(setgid(getgid()) == 0);
}
