/* Working sets, and load control on a line of make-believe processes that never run. */
#include "kernel/study/load_control.h"
#include "kernel/study/working_set.h"
#include "mm/counters.h"
#include "tests/kernel/fixtures.h"

#define FRAMES  64u
#define MEMBERS 4u

static struct working_set *own_set(void)
{
    return working_set_of(current->space);
}

SELF_TEST(a_page_counts_once_in_a_window)
{
    struct frame used = {0}, new = {.owner = current->space};

    working_set_use(current->space, &used);
    working_set_use(current->space, &used);
    CHECK_EQUAL(own_set()->used, 1);
    working_set_arrive(&new, false);
    working_set_use(current->space, &new);
    CHECK_EQUAL(own_set()->used, 2);
    own_set()->is_left_out = true;
    working_set_use(current->space, &new);
    CHECK_EQUAL(own_set()->used, 2);
}

/* What matters is who counted the page, and not who owns the frame. */
SELF_TEST(a_shared_page_counts_for_one_space_that_runs)
{
    struct space *other = test_another_space();
    struct frame frame = {.owner = other};

    working_set_use(other, &frame);
    working_set_use(current->space, &frame);
    CHECK_EQUAL(own_set()->used, 0);
    working_set_of(other)->is_left_out = true;
    working_set_use(current->space, &frame);
    CHECK_EQUAL(own_set()->used, 1);
    CHECK_EQUAL(working_set_of(other)->used, 1);
    working_set_leave(&frame, false);
    CHECK_EQUAL(own_set()->used, 0);
    CHECK_EQUAL(working_set_of(other)->used, 1);
    working_set_use(current->space, &frame);
    working_set_leave(&frame, true);
    CHECK_EQUAL(own_set()->evicted, 1);
    CHECK_EQUAL(working_set_of(other)->evicted, 0);
    space_destroy(other);
}

SELF_TEST(an_evicted_page_stays_in_the_working_set)
{
    struct frame frame = {.owner = current->space}, other = frame;

    working_set_arrive(&frame, true); /* evicted in some earlier window, so new to this one */
    working_set_leave(&frame, true);
    CHECK(own_set()->used == 1 && own_set()->evicted == 1);
    working_set_arrive(&other, false);
    CHECK(own_set()->used == 2 && own_set()->evicted == 1);
    working_set_arrive(&frame, true);
    working_set_use(current->space, &frame);
    CHECK(own_set()->used == 2 && own_set()->evicted == 0);
}

SELF_TEST(only_a_page_that_was_counted_can_leave_the_count)
{
    struct frame frame = {.owner = current->space};

    working_set_arrive(&frame, false);
    working_set_leave(&frame, false);
    CHECK(own_set()->used == 0 && own_set()->evicted == 0);
    CHECK_EQUAL(frame.window, 0);
    working_set_leave(&frame, false);
    working_set_leave(&frame, true);
    CHECK(own_set()->used == 0 && own_set()->evicted == 0);
}

SELF_TEST(a_working_set_grows_at_once_and_shrinks_a_window_later)
{
    struct frame frames[3] = {0};

    for (unsigned i = 0; i < ARRAY_LENGTH(frames); i++) {
        frames[i].owner = current->space;
        working_set_use(current->space, &frames[i]);
        CHECK_EQUAL(working_set_size(current->space), i + 1);
    }
    working_set_leave(&frames[2], true);
    working_set_end_window(current->space);
    CHECK(own_set()->used == 0 && own_set()->evicted == 0);
    working_set_use(current->space, &frames[0]);
    CHECK_EQUAL(working_set_size(current->space), 3);
    working_set_end_window(current->space);
    CHECK_EQUAL(working_set_size(current->space), 1);
}

static struct process members[MEMBERS];
static struct thread threads[MEMBERS];
static struct study_process parts[MEMBERS];
static struct study_thread thread_part; /* all zeros, so they can share it */

static void add_to_line(struct process *process)
{
    struct process *running = current;

    current = NULL; /* so that it goes to the back */
    load_control_add(process);
    current = running;
}

static void wait(uint64_t ticks)
{
    time_skip(ticks, true);
}

/* The members take this process's place in the line. They are ready, old, and need nothing. */
static void start(enum load_control kind, const char *words)
{
    test_configure(words);
    load_control_remove(current);
    load_control_set(kind);
    for (unsigned i = 0; i < MEMBERS; i++) {
        threads[i] = (struct thread){.state = THREAD_READY, .study = &thread_part};
        parts[i] = (struct study_process){.process = &members[i]};
        members[i] = (struct process){
            .thread = &threads[i], .study = &parts[i], .space = test_another_space()};
        add_to_line(&members[i]);
    }
    wait(1000 * reload_time());
}

static void finish(void)
{
    for (struct process *member = members; member < members + MEMBERS; member++) {
        load_control_remove(member);
        space_destroy(member->space);
    }
    load_control_set(LOAD_CONTROL_NONE);
    add_to_line(current);
}

/* Ends a turn at this CPU time, and says whether that ended the window. */
static bool window_ends_at(uint64_t cpu_time, bool has_faulted)
{
    members->study->cpu_time.ticks = cpu_time;
    members->counters.of[COUNT_FAULTS] += has_faulted;
    need_note_turn(members);
    return members->study->need.window_began_at == cpu_time;
}

SELF_TEST(a_working_sets_window_lasts_one_reload)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    CHECK(!window_ends_at(reload_time() - 1, false));
    CHECK(window_ends_at(reload_time(), true));
    CHECK(!window_ends_at(2 * reload_time() - 1, false));
    CHECK(window_ends_at(2 * reload_time(), false));
    finish();
}

SELF_TEST(under_pff_a_window_lasts_until_the_faults_stop)
{
    start(LOAD_CONTROL_PFF, "frames=64");

    uint64_t quiet = reload_time() / 4, last_fault = 3 * reload_time();
    CHECK(!window_ends_at(last_fault, true));
    CHECK(!window_ends_at(last_fault + quiet - 1, false));
    CHECK(window_ends_at(last_fault + quiet, false));
    CHECK(!window_ends_at(last_fault + 2 * quiet - 1, false));
    CHECK(window_ends_at(last_fault + 2 * quiet, false));
    finish();
}

static void set_needs(uint32_t first, uint32_t second, uint32_t third, uint32_t fourth)
{
    uint32_t needs[MEMBERS] = {first, second, third, fourth};

    for (unsigned i = 0; i < MEMBERS; i++)
        working_set_of(members[i].space)->used = needs[i];
}

/* A sleeper is never suspended, but it can be beyond the cut. */
static void fall_asleep(unsigned first)
{
    for (unsigned i = first; i < MEMBERS; i++) {
        members[i].thread->state = THREAD_SLEEPING;
        members[i].study->need.last_ran_at = time_of_machine();
    }
}

SELF_TEST(a_process_that_has_slept_for_long_needs_nothing)
{
    start(LOAD_CONTROL_PFF, "frames=64");
    set_needs(5, 7, 0, 0);
    working_set_of(members[0].space)->used_before = 6;
    fall_asleep(1);
    wait(reload_time() - 1);
    CHECK_EQUAL(need_of(&members[1]), 7);
    wait(1);
    CHECK_EQUAL(need_of(&members[1]), 0);
    CHECK_EQUAL(need_of(&members[0]), 6);
    CHECK_EQUAL(need_of(&(struct process){0}), 0); /* it has no space */
    load_control_set(LOAD_CONTROL_NONE);
    CHECK_EQUAL(need_of(&members[0]), 0);
    finish();
}

/* Returns a digit for each member: 1 if it has room, and 2 if it is beyond the cut. */
static uint32_t review(bool has_evicted)
{
    static uint64_t evictions; /* each test resets the counter, but load control remembers it */
    uint32_t digits = 0;

    total_counters.of[COUNT_EVICTIONS] = evictions += has_evicted;
    load_control_review();
    for (unsigned i = 0; i < MEMBERS; i++)
        digits = 10 * digits + 1 + members[i].study->load.is_beyond_cut;
    return digits;
}

/*
 * All but the first are sleepers, whose needs count too. review() gives a digit for each: 1 if it
 * has room, and 2 if it is beyond the cut.
 */
SELF_TEST(the_line_is_cut_where_the_needs_no_longer_fit)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(1);
    set_needs(30, 30, 4, 0);
    CHECK_EQUAL(review(true), 1111);
    set_needs(30, 30, 5, 0);
    CHECK_EQUAL(review(false), 1111); /* nothing has been evicted */
    CHECK_EQUAL(review(true), 1122);
    finish();
}

SELF_TEST(a_process_comes_back_only_with_room_to_spare)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(1);
    set_needs(30, 40, 0, 0);
    CHECK_EQUAL(review(true), 1222);
    set_needs(30, 31, 0, 0);
    CHECK_EQUAL(review(false), 1222);
    set_needs(30, 30, 1, 0);
    CHECK_EQUAL(review(true), 1122);
    finish();
}

/* The sleeper in front of it has its need counted, but cannot use the CPU. */
SELF_TEST(the_first_that_wants_to_run_always_may)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(0);
    members[1].thread->state = THREAD_READY;
    set_needs(FRAMES + 1, FRAMES + 1, 0, 0);
    CHECK_EQUAL(review(true), 1122);
    finish();
}

/* 16 frames are places for two. */
SELF_TEST(no_more_may_run_than_there_are_places)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=16");
    fall_asleep(1);
    CHECK_EQUAL(review(false), 1111);
    members[2].thread->state = THREAD_READY;
    CHECK_EQUAL(review(false), 1112);
    finish();
}

/*
 * Expects the next call after so many reloads, not a tick sooner, and that it is for this member.
 */
static void check_call(uint32_t reloads, unsigned member)
{
    uint64_t due = time_of_machine() + reloads * reload_time();

    review(true); /* whoever was pushed out by the last call goes at the next eviction */
    CHECK(load_control_review() == due);
    wait(due - time_of_machine() - 1);
    review(true);
    CHECK(members[member].study->load.is_suspended);
    wait(1);
    CHECK(load_control_review() == 0);
    CHECK(!members[member].study->load.is_suspended);
    CHECK(members[member].study->load.is_owed_turn);
}

/* One fits at a time, so two wait, and a round of 40 reloads has a call every 20. */
SELF_TEST(the_suspended_are_called_in_turn)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(3);
    set_needs(40, 40, 40, 0);
    CHECK_EQUAL(review(true), 1222);
    for (unsigned call = 1; call <= 4; call++) {
        check_call(20, call % 3);
        load_control_note_turn(&members[call % 3]);
    }
    finish();
}

/* 40 reloads do not divide by three. */
SELF_TEST(calls_are_spread_evenly_over_a_round)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    set_needs(40, 40, 40, 40);
    CHECK_EQUAL(review(true), 1222);

    uint32_t ticks_to_call = load_control_review() - time_of_machine();
    CHECK_EQUAL(ticks_to_call, 40 * reload_time() / 3);
    finish();
}

/* Member 2 is suspended first, though it stands behind member 1. */
SELF_TEST(the_longest_suspended_is_called_first)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(3);
    set_needs(30, 30, 30, 0);
    CHECK_EQUAL(review(true), 1122);
    wait(5 * reload_time());
    set_needs(40, 40, 40, 0);
    CHECK_EQUAL(review(true), 1222);
    check_call(15, 2);
    finish();
}

/* The first call comes late. Spread evenly, the second would come after 60 reloads in all. */
SELF_TEST(nobody_stays_suspended_for_more_than_45_reloads)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(3);
    set_needs(40, 40, 40, 0);
    review(true);
    wait(40 * reload_time());
    review(true);
    CHECK_EQUAL(review(true), 2122);
    load_control_note_turn(&members[1]);
    check_call(5, 2);
    finish();
}

SELF_TEST(no_call_is_made_until_the_last_one_called_has_run)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    fall_asleep(3);
    set_needs(40, 40, 40, 0);
    review(true);
    check_call(20, 1);
    wait(100 * reload_time());
    CHECK(load_control_review() == 0);
    CHECK_EQUAL(review(true), 2122);

    /* But one that sleeps, as the last member does, has no use for its turn. */
    members[1].thread->state = THREAD_SLEEPING;
    review(true);
    CHECK(members[0].study->load.is_owed_turn || members[2].study->load.is_owed_turn);
    finish();
}

static void make_new(unsigned member)
{
    members[member].study->need.began_at = time_of_machine();
}

/* The needs would fit, as nothing has been evicted. But the frames are all in use. */
SELF_TEST(a_newcomer_waits_while_there_is_no_room_to_grow)
{
    start(LOAD_CONTROL_WORKING_SET, "frames=64");
    review(true);
    make_new(2);
    set_needs(10, 10, 0, 0);
    CHECK_EQUAL(review(false), 1111);
    set_needs(32, 32, 0, 0);
    make_new(0);
    CHECK_EQUAL(review(false), 1122);
    finish();
}
