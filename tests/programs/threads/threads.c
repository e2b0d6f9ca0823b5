/* What the threads of a process share, and what each has for itself. */
#include <fenv.h>
#include <sys/prctl.h>

#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

static pid_t process, parent;
static char *memory;
static atomic_int arrivals;

static void check_ids(void)
{
    CHECK(getpid() == process && getppid() == parent && gettid() != process);
    await(1);
}

CASE(gettid_is_not_getpid)
{
    process = getpid();
    parent = getppid();

    struct thread *first = start(check_ids), *second = start(check_ids);
    CHECK(gettid() == process && first->id != second->id);

    pid_t child = must_fork();
    if (child == 0)
        _exit(0);
    CHECK(child != first->id && child != second->id && status_of(child) == 0);
    reach(1);
    join(first);
    join(second);
}

CASE(a_thread_is_no_child)
{
    struct thread *thread = start(sleep_for_ever);

    join(start(do_nothing));
    FAILS(waitpid(-1, NULL, WNOHANG), ECHILD);
    FAILS(waitpid(thread->id, NULL, WNOHANG), ECHILD);
}

static void map_and_fill(void)
{
    memory = memset(map_pages(30), 7, 30 * PAGE);
}

CASE(a_mapping_outlives_the_thread_that_made_it)
{
    join(start(map_and_fill));
    crowd_out();
    CHECK(is_filled(memory, 30 * PAGE, 7));
}

static void write_for_ever(void)
{
    poke(memory, 1);
    reach(1);
    for (;;)
        poke(memory, 1);
}

static void protect_under_a_writer(void)
{
    memory = map_pages(1);
    start(write_for_ever);
    await(1);
    CHECK(mprotect(memory, PAGE, PROT_READ) == 0);
    sleep_for_ever();
}

/* A switch between two threads need not empty the TLB, so a stale entry could survive it. */
CASE(a_change_of_protection_reaches_every_thread)
{
    ENDS_WITH(SIGSEGV, protect_under_a_writer());
}

static void write_own_byte_of_each_page(void)
{
    int own = arrivals++;

    await(1);
    for (unsigned page = 0; page < 40; page++)
        poke(memory + page * PAGE + own, 1);
}

static void write_together(void)
{
    struct thread *writers[6];

    arrivals = last_step = 0;
    for (unsigned i = 0; i < ARRAY_LENGTH(writers); i++)
        writers[i] = start(write_own_byte_of_each_page);
    reach(1);
    for (unsigned i = 0; i < ARRAY_LENGTH(writers); i++)
        join(writers[i]);
    for (unsigned page = 0; page < 40; page++)
        CHECK(is_filled(memory + page * PAGE, ARRAY_LENGTH(writers), 1));
}

/* The pages are first new, then in swap, and then shared with a parent. */
CASE(threads_that_fault_on_one_page_lose_no_write)
{
    memory = map_pages(40);
    write_together();
    memset(memory, 2, 40 * PAGE);
    crowd_out();
    write_together();
    memset(memory, 3, 40 * PAGE);
    ENDS_WITH(0, write_together());
    CHECK(is_filled(memory, 40 * PAGE, 3));
}

static void fault_for_ever(void)
{
    char *own = map_pages(40);

    await(1);
    for (unsigned page = 0;; page = (page + 1) % 40)
        poke(own + page * PAGE, 1);
}

/* In a few frames, only some threads at a time may wait for the disk. */
CASE(threads_that_fault_for_ever_keep_no_other_from_running)
{
    for (unsigned i = 0; i < 3; i++)
        start(fault_for_ever);
    reach(1);
    for (unsigned i = 0; i < 3; i++)
        CHECK(usleep(5000) == 0);
}

static __thread volatile int own_number = 5;

static void keep_a_number(void)
{
    CHECK(own_number == 5);
    own_number = gettid();
    for (unsigned i = 0; i < 20; i++)
        CHECK(sched_yield() == 0 && own_number == gettid());
}

static void run_three(void (*run)(void))
{
    struct thread *first = start(run), *second = start(run);

    run();
    join(first);
    join(second);
}

CASE(each_thread_has_its_own_thread_local_variables)
{
    run_three(keep_a_number);
}

/* Leaves a number in an x87 and an SSE register while it yields, and while it is preempted. */
__attribute__((target("sse2"))) static bool registers_keep(int number)
{
    int from_x87, from_sse, call = SYS_sched_yield, spins = 300000;

    __asm__ volatile("fildl %4; movd %4, %%xmm3; int $0x80; 1: dec %3; jnz 1b;"
                     "fistpl %0; movd %%xmm3, %1"
                     : "=m"(from_x87), "=m"(from_sse), "+a"(call), "+c"(spins)
                     : "m"(number)
                     : "xmm3", "st(7)", "cc");
    return from_x87 == number && from_sse == number;
}

static void keep_registers(void)
{
    static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST};
    int mode = modes[arrivals++];

    CHECK(fesetround(mode) == 0);
    UNTIL(arrivals == 3);
    for (unsigned i = 0; i < 10; i++)
        CHECK(registers_keep(gettid()) && fegetround() == mode);
}

CASE(each_thread_has_its_own_x87_and_sse_state)
{
    run_three(keep_registers);
}

static void expect_rounding_up(void)
{
    CHECK(fegetround() == FE_UPWARD);
}

CASE(a_new_thread_rounds_as_its_creator_does)
{
    CHECK(fesetround(FE_UPWARD) == 0);
    join(start(expect_rounding_up));
}

static bool is_named(const char *expected)
{
    char name[16];

    return prctl(PR_GET_NAME, name) == 0 && strcmp(name, expected) == 0;
}

static void take_another_name(void)
{
    CHECK(is_named("first") && prctl(PR_SET_NAME, "second") == 0 && is_named("second"));
}

CASE(each_thread_has_its_own_name)
{
    CHECK(prctl(PR_SET_NAME, "first") == 0);
    join(start(take_another_name));
    CHECK(is_named("first"));
}

static void *wait_for_all(void *number)
{
    arrivals++;
    await(1);
    return number;
}

CASE(a_thousand_threads_live_at_once)
{
    static pthread_t threads[1000];
    void *result;

    for (uintptr_t i = 0; i < ARRAY_LENGTH(threads); i++)
        CHECK(try_to_start(&threads[i], wait_for_all, (void *)i) == 0);
    UNTIL(arrivals == ARRAY_LENGTH(threads));
    reach(1);
    for (uintptr_t i = 0; i < ARRAY_LENGTH(threads); i++)
        CHECK(pthread_join(threads[i], &result) == 0 && result == (void *)i);
}
