/* A child of vfork uses its parent's memory, and only the thread that made it waits meanwhile. */
#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define PAGES 30

static char *memory, *childs_memory;
static int to_child[2], from_child[2];

static char *filled_with(char value)
{
    return memset(map_pages(PAGES), value, PAGES * PAGE);
}

static int trade_mappings(UNUSED void *nothing)
{
    childs_memory = filled_with(1);
    reach(1);
    await(2);
    return !is_filled(memory, PAGES * PAGE, 2);
}

static void lend_for_a_trade(void)
{
    pid_t child = lend_memory_to(trade_mappings);

    CHECK(last_step == 2 && status_of(child) == 0);
}

static void trade_with_the_child(void)
{
    await(1);
    CHECK(is_filled(childs_memory, PAGES * PAGE, 1));
    memory = filled_with(2);
    crowd_out();
    join(start(do_nothing));
    ENDS_WITH(0, CHECK(is_filled(childs_memory, PAGES * PAGE, 1)));
    reach(2);
}

CASE(the_main_thread_goes_on_during_anothers_vfork)
{
    struct thread *lender = start(lend_for_a_trade);

    trade_with_the_child();
    join(lender);
}

CASE(other_threads_go_on_during_the_main_threads_vfork)
{
    struct thread *trader = start(trade_with_the_child);

    lend_for_a_trade();
    join(trader);
}

static atomic_int borrowers;

static int meet_the_other_children(UNUSED void *nothing)
{
    char *own = filled_with((char)getpid());

    if (++borrowers == 3)
        reach(1);
    await(1);
    return !is_filled(own, PAGES * PAGE, (char)getpid());
}

static void lend_for_a_meeting(void)
{
    CHECK(status_of(lend_memory_to(meet_the_other_children)) == 0);
}

CASE(three_children_have_the_memory_at_once)
{
    struct thread *first = start(lend_for_a_meeting), *second = start(lend_for_a_meeting);

    lend_for_a_meeting();
    join(first);
    join(second);
}

ON_REQUEST(nothing)
{
}

static void vfork_and_exec(void)
{
    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */

    if (child == 0) {
        execl(OWN_PROGRAM, "thread_vfork", "nothing", NULL);
        _exit(1);
    }
    CHECK(status_of(child) == 0);
}

static int be_killed(UNUSED void *nothing)
{
    return kill(getpid(), SIGKILL);
}

static void check_when_told(void)
{
    await(1);
    CHECK(is_filled(memory, PAGES * PAGE, 3));
    reach(2);
}

CASE(the_childs_exec_or_death_ends_no_thread_of_the_parent)
{
    memory = filled_with(3);
    start(check_when_told);
    join(start(vfork_and_exec));
    CHECK(status_of(lend_memory_to(be_killed)) == SIGKILL);
    reach(1);
    UNTIL(last_step == 2);
}

/* It is told when the parent's threads are gone, and answers if the memory is still whole. */
static int outlive_the_threads(UNUSED void *nothing)
{
    reach(1);
    receive_byte(to_child[0]);
    crowd_out();
    CHECK(is_filled(memory, PAGES * PAGE, 4) && is_filled(filled_with(5), PAGES * PAGE, 5));
    send_byte(from_child[1]);
    return 0;
}

static void lend_for_good(void)
{
    lend_memory_to(outlive_the_threads);
    CHECK(false);
}

static void (*ending)(void);

static void end_when_it_is_lent(void)
{
    await(1);
    ending();
}

static void end_during_vfork(void (*main_part)(void), void (*other_part)(void), int status)
{
    CHECK(pipe(to_child) == 0 && pipe(from_child) == 0);
    ENDS_WITH(status,
              (memory = filled_with(4), start(sleep_for_ever), start(other_part), main_part()));
    CHECK(close(from_child[1]) == 0);
    send_byte(to_child[1]);
    receive_byte(from_child[0]);
}

static void the_child_outlives(void (*end)(void), int status)
{
    ending = end;
    end_during_vfork(lend_for_good, end_when_it_is_lent, status);
    end_during_vfork(end_when_it_is_lent, lend_for_good, status);
}

static void kill_the_process(void)
{
    kill(getpid(), SIGKILL);
}

CASE(the_child_keeps_the_memory_when_the_parent_is_killed)
{
    the_child_outlives(kill_the_process, SIGKILL);
}

static void exit_the_group(void)
{
    _exit(7);
}

CASE(the_child_keeps_the_memory_when_the_parent_exits)
{
    the_child_outlives(exit_the_group, 7 << 8);
}

ON_REQUEST(use_new_memory)
{
    CHECK(!memory && is_filled(filled_with(6), PAGES * PAGE, 6));
    exit(8);
}

static void run_another_program(void)
{
    _exit(execl(OWN_PROGRAM, "thread_vfork", "use_new_memory", NULL));
}

CASE(the_child_keeps_the_memory_when_another_thread_execs)
{
    the_child_outlives(run_another_program, 8 << 8);
}

/* The child's end must not hand the old memory back to the new program. */
ON_REQUEST(collect_the_child)
{
    int status;

    memory = filled_with(6);
    send_byte(STDIN_FILENO);
    CHECK(wait(&status) > 0 && status == 0 && is_filled(memory, PAGES * PAGE, 6));
}

CASE(the_next_program_outlives_the_child)
{
    CHECK(pipe(to_child) == 0 && pipe(from_child) == 0 && dup2(to_child[1], STDIN_FILENO) == 0);
    memory = filled_with(4);
    start(lend_for_good);
    await(1);
    _exit(execl(OWN_PROGRAM, "thread_vfork", "collect_the_child", NULL));
}
