/* The operations of futex, between the threads of one process. */
#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define WAITERS 5

static atomic_int word, other_word, last_woken;

static long wake(atomic_int *which, int most)
{
    return futex(which, FUTEX_WAKE_PRIVATE, most, NULL, NULL, 0);
}

static void wait_on_the_word(void)
{
    CHECK(futex(&word, FUTEX_WAIT_PRIVATE, 0, NULL, NULL, 0) == 0);
    last_woken = gettid();
}

static void wait_on_the_other_word(void)
{
    CHECK(futex(&other_word, FUTEX_WAIT_PRIVATE, other_word, NULL, NULL, 0) == 0);
}

static pid_t await_the_woken(void)
{
    UNTIL(last_woken);
    return atomic_exchange(&last_woken, 0);
}

/* Moving the sleepers to the same word counts them. */
static long sleepers_on(atomic_int *which)
{
    return futex(which, FUTEX_REQUEUE_PRIVATE, 0, (void *)INT_MAX, which, 0);
}

static atomic_int whose_turn;

static void wait_when_told(void)
{
    for (int seen; (seen = whose_turn) != gettid();)
        futex(&whose_turn, FUTEX_WAIT_PRIVATE, seen, NULL, NULL, 0);
    wait_on_the_word();
}

/* Gives their ids in order of arrival, which is neither that of age nor its reverse. */
static void line_up(pid_t line[WAITERS])
{
    static const unsigned places[WAITERS] = {2, 4, 0, 3, 1};

    for (unsigned i = 0; i < WAITERS; i++)
        line[places[i]] = start(wait_when_told)->id;
    for (int i = 0; i < WAITERS; i++) {
        set_and_wake(&whose_turn, line[i]);
        UNTIL(sleepers_on(&word) == i + 1);
    }
}

CASE(waiters_wake_in_order_of_arrival)
{
    pid_t line[WAITERS];

    line_up(line);
    for (unsigned i = 0; i < WAITERS; i++)
        CHECK(wake(&word, 1) == 1 && await_the_woken() == line[i]);
    CHECK(wake(&word, 1) == 0);
}

CASE(a_wake_takes_no_more_than_it_is_asked_to)
{
    pid_t line[WAITERS];

    line_up(line);
    CHECK(wake(&other_word, WAITERS) == 0 && wake(&word, 2) == 2);
    CHECK(sleepers_on(&word) == WAITERS - 2 && wake(&word, INT_MAX) == WAITERS - 2);
}

CASE(a_requeue_wakes_the_first_and_moves_the_next)
{
    pid_t line[WAITERS];

    line_up(line);
    FAILS(futex(&word, FUTEX_CMP_REQUEUE_PRIVATE, 1, (void *)2, &other_word, 9), EAGAIN);
    CHECK(futex(&word, FUTEX_CMP_REQUEUE_PRIVATE, 1, (void *)2, &other_word, 0) == 3);
    CHECK(await_the_woken() == line[0]);
    CHECK(wake(&word, 1) == 1 && await_the_woken() == line[3]);
    CHECK(futex(&word, FUTEX_REQUEUE_PRIVATE, 0, (void *)1, &other_word, 0) == 1);
    CHECK(wake(&other_word, 1) == 1 && await_the_woken() == line[1]);
    CHECK(wake(&other_word, 1) == 1 && await_the_woken() == line[2]);
    CHECK(wake(&other_word, 1) == 1 && await_the_woken() == line[4]);
}

CASE(a_moved_waiter_goes_behind_those_that_were_there)
{
    start_sleeper(wait_on_the_word);

    struct thread *there = start_sleeper(wait_on_the_other_word);
    CHECK(futex(&word, FUTEX_REQUEUE_PRIVATE, 0, (void *)1, &other_word, 0) == 1);
    CHECK(wake(&other_word, 1) == 1);
    UNTIL(last_woken || is_gone(there->id));
    CHECK(!last_woken);
}

static int bits;

static void wait_for_bits(void)
{
    CHECK(futex(&word, FUTEX_WAIT_BITSET_PRIVATE, 0, NULL, NULL, bits) == 0);
    last_woken = gettid();
}

CASE(a_bitset_chooses_among_waiters)
{
    pid_t ids[3];

    for (unsigned i = 0; i < 3; i++) {
        bits = 1 << i;
        ids[i] = start_sleeper(wait_for_bits)->id;
    }
    CHECK(futex(&word, FUTEX_WAKE_BITSET_PRIVATE, 9, NULL, NULL, 8) == 0);
    CHECK(futex(&word, FUTEX_WAKE_BITSET_PRIVATE, 1, NULL, NULL, 6) == 1);
    CHECK(await_the_woken() == ids[1] && wake(&word, 9) == 2);
}

static long wake_op(int change, int operand, int comparison, int compared)
{
    return futex(&word, FUTEX_WAKE_OP_PRIVATE, 1, (void *)1, &other_word,
                 FUTEX_OP((unsigned)change, operand, comparison, compared));
}

CASE(wake_op_changes_the_second_word)
{
    CHECK(wake_op(FUTEX_OP_SET, 12, FUTEX_OP_CMP_EQ, 0) == 0 && other_word == 12);
    CHECK(wake_op(FUTEX_OP_ADD, -2, FUTEX_OP_CMP_EQ, 0) == 0 && other_word == 10);
    CHECK(wake_op(FUTEX_OP_OR, 3, FUTEX_OP_CMP_EQ, 0) == 0 && other_word == 11);
    CHECK(wake_op(FUTEX_OP_ANDN, 6, FUTEX_OP_CMP_EQ, 0) == 0 && other_word == 9);
    CHECK(wake_op(FUTEX_OP_XOR | FUTEX_OP_OPARG_SHIFT, 4, FUTEX_OP_CMP_EQ, 0) == 0);
    CHECK(other_word == 25);
    FAILS(wake_op(7, 0, FUTEX_OP_CMP_EQ, 0), ENOSYS);

    char *constant = mmap(NULL, PAGE, PROT_READ, ANONYMOUS, -1, 0);
    FAILS(futex(&word, FUTEX_WAKE_OP_PRIVATE, 1, (void *)1, constant, 0), EFAULT);
}

CASE(wake_op_wakes_on_the_second_word_if_its_old_value_compares)
{
    static const int comparisons[][3] = {
        /* The old value is -1. Each has a value that fails and one that holds. */
        {FUTEX_OP_CMP_EQ, 0, -1},  {FUTEX_OP_CMP_NE, -1, 0},  {FUTEX_OP_CMP_LT, -1, 0},
        {FUTEX_OP_CMP_LE, -2, -1}, {FUTEX_OP_CMP_GT, -1, -2}, {FUTEX_OP_CMP_GE, 0, -1}};

    for (unsigned i = 0; i < ARRAY_LENGTH(comparisons); i++) {
        other_word = -1;
        start_sleeper(wait_on_the_word);
        start_sleeper(wait_on_the_other_word);
        CHECK(wake_op(FUTEX_OP_ADD, 0, comparisons[i][0], comparisons[i][1]) == 1);
        CHECK(wake_op(FUTEX_OP_SET, 50, comparisons[i][0], comparisons[i][2]) == 1);
    }
}

CASE(only_a_wait_can_name_a_clock)
{
    FAILS(futex(&word, FUTEX_WAKE | FUTEX_CLOCK_REALTIME, 1, NULL, NULL, 0), ENOSYS);
    FAILS(futex(&word, FUTEX_WAKE_PRIVATE | FUTEX_CLOCK_REALTIME, 1, NULL, NULL, 0), ENOSYS);
}

static void give_up_waiting(void)
{
    FAILS(futex(&word, FUTEX_WAIT_PRIVATE, 0, &(struct timespec){0, 1000000}, NULL, 0), ETIMEDOUT);
    reach(1);
    sleep_for_ever();
}

CASE(a_waiter_that_gave_up_uses_no_wake)
{
    start(give_up_waiting);
    await(1);

    pid_t patient = start_sleeper(wait_on_the_word)->id;
    CHECK(wake(&word, 1) == 1 && await_the_woken() == patient);
}

/* After fork, the write gives the word a new frame. */
CASE(a_waiter_is_found_after_its_page_has_moved)
{
    struct thread *waiter = start_sleeper(wait_on_the_word);

    crowd_out();
    ENDS_WITH(0, CHECK(wake(&word, 1) == 0));
    word = 1;
    CHECK(wake(&word, 1) == 1);
    join(waiter);
}

static long on_the_lock(int operation)
{
    return futex(&word, operation | FUTEX_PRIVATE_FLAG, 0, NULL, NULL, 0);
}

static void fail_to_take_the_lock(void)
{
    FAILS(on_the_lock(FUTEX_TRYLOCK_PI), EAGAIN);
    FAILS(on_the_lock(FUTEX_UNLOCK_PI), EPERM);
    FAILS(futex(&word, FUTEX_LOCK_PI_PRIVATE, 0, &(struct timespec){1, 0}, NULL, 0), ETIMEDOUT);
}

CASE(a_pi_lock_knows_its_owner)
{
    CHECK(on_the_lock(FUTEX_LOCK_PI) == 0 && word == gettid());
    FAILS(on_the_lock(FUTEX_LOCK_PI), EDEADLK);
    join(start(fail_to_take_the_lock));
    CHECK(on_the_lock(FUTEX_UNLOCK_PI) == 0 && word == 0);
    CHECK(on_the_lock(FUTEX_TRYLOCK_PI) == 0 && word == gettid());
    word = FUTEX_TID_MASK - 1;
    FAILS(on_the_lock(FUTEX_LOCK_PI), ESRCH);
}

static void hold_the_lock_for_a_while(void)
{
    CHECK(on_the_lock(FUTEX_LOCK_PI) == 0 && (word & FUTEX_TID_MASK) == gettid());
    await(1);
    CHECK(on_the_lock(FUTEX_UNLOCK_PI) == 0);
}

CASE(a_pi_lock_is_handed_to_the_first_waiter)
{
    word = gettid();

    struct thread *first = start_sleeper(hold_the_lock_for_a_while);
    struct thread *second = start_sleeper(hold_the_lock_for_a_while);
    CHECK((unsigned)word == (gettid() | FUTEX_WAITERS) && on_the_lock(FUTEX_UNLOCK_PI) == 0);
    CHECK((unsigned)word == (first->id | FUTEX_WAITERS));
    reach(1);
    join(first);
    join(second);
    CHECK(word == 0);
}

static void note_signal(int signal)
{
    reach(signal == SIGUSR1);
}

CASE(a_signal_does_not_end_the_wait_for_a_pi_lock)
{
    CHECK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = note_signal}, NULL) == 0);
    word = gettid();

    struct thread *waiter = start_sleeper(hold_the_lock_for_a_while);
    CHECK(pthread_kill(waiter->handle, SIGUSR1) == 0);
    await(1);
    CHECK(on_the_lock(FUTEX_UNLOCK_PI) == 0);
    join(waiter);
}
