/* The partitioning rule on simulated mixes, with the real policies. */
#include "mm/policy/lib/spec.h"
#include "tests/unit/machine.h"

#define TOUCHES 30000
#define QUANTUM 16

static const struct pattern trio[] = {{LOOP, 600, 0}, {UNIFORM, 120, 0}, {STREAM, 8, 0}};

static struct machine *start_mix(const char *spec, uint32_t frames, bool is_partitioned,
                                 const struct pattern *patterns, unsigned count)
{
    struct machine *machine = machine_create(spec, frames, is_partitioned);

    for (unsigned i = 0; i < count; i++)
        machine_start(machine, patterns[i]);
    return machine;
}

static uint32_t finish(struct machine *machine, uint32_t touches, uint32_t quantum)
{
    machine_run(machine, touches, quantum);

    uint32_t faults = machine->faults;
    machine_destroy(machine);
    return faults;
}

static uint32_t frames_of(const struct machine *machine, unsigned process)
{
    return share_frames(&machine->processes[process].share);
}

TEST(test_each_kind_of_process_gets_its_due)
{
    struct machine *machine = start_mix("lru-war", 512, true, trio, 3);

    machine_run(machine, TOUCHES, QUANTUM);
    assert_in_range(frames_of(machine, 0), 370, 386);
    assert_in_range(frames_of(machine, 1), 120, 122);
    assert_in_range(frames_of(machine, 2), PARTITION_FLOOR, 12);
    assert_null(machine->free);
    machine_destroy(machine);
}

TEST(test_it_beats_global_lru_and_nears_a_good_split_at_any_quantum)
{
    static const uint32_t split[] = {384, 122, 6}, quanta[] = {1, 16, 256, 4096};
    struct machine *fixed = start_mix("lru-war", 512, true, trio, 3);

    for (unsigned i = 0; i < 3; i++)
        fixed->processes[i].share.fixed = split[i];

    uint32_t baseline = finish(fixed, TOUCHES, QUANTUM);
    for (unsigned i = 0; i < ARRAY_LENGTH(quanta); i++) {
        uint32_t faults = finish(start_mix("lru-war", 512, true, trio, 3), TOUCHES, quanta[i]);
        uint32_t lru = finish(start_mix("lru", 512, false, trio, 3), TOUCHES, quanta[i]);

        assert_in_range(faults, 0, lru * 55 / 100);
        assert_in_range(faults, 0, baseline * 115 / 100);
    }
}

/* A frame saves one fault in each pass, and the shorter loop makes more passes. */
TEST(test_the_shorter_of_two_loops_is_served_first)
{
    static const struct pattern loops[] = {{LOOP, 700, 0}, {LOOP, 300, 0}};
    struct machine *machine = start_mix("lru-war", 512, true, loops, 2);

    machine_run(machine, TOUCHES, QUANTUM);
    assert_in_range(frames_of(machine, 1), 295, 302);
    machine_destroy(machine);
}

/* Under LRU the loop gains nothing from a frame until it has them all. */
TEST(test_a_loop_that_nearly_fits_is_helped_over_the_cliff)
{
    static const struct pattern mix[] = {{LOOP, 200, 0}, {UNIFORM, 130, 0}};
    struct machine *machine = start_mix("lru", 312, true, mix, 2);

    machine_run(machine, TOUCHES, QUANTUM);
    assert_in_range(machine->processes[0].faults, 0, TOUCHES / 4);
    machine_destroy(machine);
}

static uint32_t faults_when_sizes_swap(const char *spec, bool is_partitioned, uint32_t quantum)
{
    static const struct pattern before[] = {{UNIFORM, 400, 0}, {UNIFORM, 50, 0}};
    struct machine *machine = start_mix(spec, 512, is_partitioned, before, 2);

    machine_run(machine, TOUCHES / 2, quantum);
    machine->processes[0].pattern = (struct pattern){UNIFORM, 50, 400};
    machine->processes[1].pattern = (struct pattern){UNIFORM, 400, 50};
    return finish(machine, TOUCHES / 2, quantum);
}

/* Global LRU takes only first touches here, so any delay in following the change shows. */
TEST(test_shares_follow_a_change_of_phase)
{
    for (uint32_t quantum = 1; quantum <= 256; quantum *= 16)
        assert_in_range(faults_when_sizes_swap("lru-war", true, quantum), 0,
                        faults_when_sizes_swap("lru", false, quantum) * 105 / 100);
}

static uint32_t faults_of_a_loop_after_a_stream(const char *spec)
{
    static const struct pattern mix[] = {{STREAM, 8, 0}, {UNIFORM, 50, 0}};
    struct machine *machine = start_mix(spec, 256, true, mix, 2);

    machine_run(machine, 8000, QUANTUM);

    uint32_t before = machine->faults;
    machine->processes[0].pattern = (struct pattern){LOOP, 100, 2000};
    return finish(machine, 8000, QUANTUM) - before;
}

/* LRU-WAR keeps the stream's dead pages and faults at every step of the loop. That is its right. */
TEST(test_the_policy_alone_chooses_the_victim)
{
    assert_in_range(faults_of_a_loop_after_a_stream("lru"), 100, 250);
    assert_in_range(faults_of_a_loop_after_a_stream("adaptive"), 100, 250);
    assert_in_range(faults_of_a_loop_after_a_stream("lru-war"), 7000, 8000);
}

/* With long turns, global LRU lets a new loop take all that it needs on its first pass. */
TEST(test_a_new_loop_is_not_taken_for_a_stream)
{
    static const struct pattern mix[] = {{UNIFORM, 400, 0}, {LOOP, 140, 0}};
    struct machine *machine = start_mix("lru-war", 333, true, mix, 2);

    machine_run(machine, 10000, 10000);
    assert_in_range(machine->processes[1].faults, 142, 150);
    machine_destroy(machine);
}

TEST(test_shares_follow_arrivals_and_exits)
{
    struct machine *machine = start_mix("lru-war", 512, true, trio, 1);

    machine_run(machine, 5000, QUANTUM);
    assert_int_equal(frames_of(machine, 0), 512);

    struct process *local = machine_start(machine, trio[1]);
    machine_run(machine, 5000, QUANTUM);
    assert_in_range(frames_of(machine, 1), 120, 122);
    assert_in_range(local->faults, 122, 250);

    machine_exit(machine, local);
    machine_run(machine, 1000, QUANTUM);
    assert_int_equal(frames_of(machine, 0), 512);
    machine_destroy(machine);
}

TEST(test_a_sleeper_gives_up_its_frames)
{
    static const struct pattern mix[] = {{UNIFORM, 200, 0}, {LOOP, 600, 0}, {STREAM, 8, 0}};
    struct machine *machine = start_mix("lru-war", 512, true, mix, 3);

    machine_run(machine, 8000, QUANTUM);
    assert_in_range(frames_of(machine, 0), 190, 202);
    assert_false(partition_is_idle(&machine->partition, &machine->processes[0].share));
    for (unsigned turn = 0; turn < 1000; turn++)
        machine_turn(machine, &machine->processes[1 + turn % 2], QUANTUM);
    assert_in_range(frames_of(machine, 0), 0, PARTITION_FLOOR);
    assert_true(partition_is_idle(&machine->partition, &machine->processes[0].share));
    machine_destroy(machine);
}

TEST(test_a_process_alone_faults_as_under_the_global_scope)
{
    static const struct pattern patterns[] = {{LOOP, 90, 0}, {UNIFORM, 100, 0}};
    const struct policy_type *type;

    for (unsigned i = 0; (type = policy_type_at(i)); i++)
        for (unsigned j = 0; j < ARRAY_LENGTH(patterns); j++)
            assert_int_equal(finish(start_mix(type->name, 64, true, &patterns[j], 1), 2000, 7),
                             finish(start_mix(type->name, 64, false, &patterns[j], 1), 2000, 7));
}

TEST(test_a_fixed_share_faults_as_a_machine_of_that_size)
{
    static const uint32_t split[] = {150, 70, 6};
    struct machine *machine = start_mix("lru-war", 256, true, trio, 3);

    for (unsigned i = 0; i < 3; i++)
        machine->processes[i].share.fixed = split[i];
    machine_run(machine, 6000, QUANTUM);
    for (unsigned i = 0; i < 3; i++) {
        struct machine *alone = start_mix("lru-war", split[i], false, &trio[i], 1);

        alone->processes[0].seed = i + 1;
        assert_int_equal(frames_of(machine, i), split[i]);
        assert_int_equal(machine->processes[i].faults, finish(alone, 6000, QUANTUM));
    }
    machine_destroy(machine);
}

TEST(test_a_process_without_a_fixed_share_gets_what_is_left)
{
    struct machine *machine = start_mix("lru-war", 256, true, trio, 1);

    machine_run(machine, 2000, QUANTUM);
    machine_start(machine, trio[1])->share.fixed = 100;
    machine_run(machine, 2000, QUANTUM);
    assert_int_equal(frames_of(machine, 0), 156);
    assert_int_equal(frames_of(machine, 1), 100);
    machine_destroy(machine);
}

static void check_accounts(const struct machine *machine)
{
    uint32_t held[MACHINE_PROCESSES] = {0};

    for (uint32_t i = 0; i < machine->frame_count; i++)
        if (machine->frames[i].owner)
            held[machine->frames[i].owner - machine->processes]++;
    for (uint32_t i = 0; i < machine->process_count; i++) {
        const struct share *share = &machine->processes[i].share;
        uint32_t listed = 0;

        if (!machine->processes[i].table)
            continue;
        for (const struct share_page *page = share->newest; page; page = page->older)
            listed++;
        assert_int_equal(listed, held[i]);
        assert_int_equal(share_frames(share), held[i]);
        assert_in_range(share->policy->capacity, held[i] ? held[i] : 1, machine->frame_count);
    }
}

/* One instruction that needs six pages at once must come to have them. */
static void run_long_instruction(struct machine *machine, struct process *process, uint32_t first)
{
    for (uint32_t page = first; page < first + PARTITION_LEAST_FIXED; page++) {
        machine_reference(machine, process, page);
        process->table[page]->page.pinned = true;
    }
    for (uint32_t page = first; page < first + PARTITION_LEAST_FIXED; page++)
        process->table[page]->page.pinned = false;
}

static void do_anything(struct machine *machine, uint64_t *seed)
{
    struct process *process = &machine->processes[random_below(seed, machine->process_count)];
    struct machine_frame *frame = &machine->frames[random_below(seed, machine->frame_count)];
    uint32_t dice = random_below(seed, 100);

    if (dice < 4 && machine->process_count < MACHINE_PROCESSES) {
        struct pattern pattern = {random_below(seed, 3), 1 + random_below(seed, 60), 0};

        machine_start(machine, pattern)->share.fixed = dice ? 0 : PARTITION_LEAST_FIXED;
    } else if (!process->table) {
        return;
    } else if (dice < 6) {
        machine_exit(machine, process);
    } else if (dice < 10 && frame->owner) {
        machine_evict(machine, NULL);
    } else if (dice < 20 && frame->owner && !process->table[frame->page.key.number]) {
        machine_hand_over(machine, frame, process);
    } else if (dice < 30) {
        run_long_instruction(machine, process, random_below(seed, 40));
    } else {
        machine_turn(machine, process, 1 + random_below(seed, 20));
    }
}

TEST(test_every_policy_survives_anything)
{
    const struct policy_type *type;

    for (unsigned i = 0; (type = policy_type_at(i)); i++) {
        for (uint32_t frames = 8; frames <= 128; frames *= 4) {
            struct machine *machine = start_mix(type->name, frames, true, trio, 3);
            uint64_t seed = i * 1000 + frames;

            for (unsigned step = 0; step < 1500; step++) {
                do_anything(machine, &seed);
                check_accounts(machine);
            }
            machine_destroy(machine);
        }
    }
}

TEST(test_clocks_may_wrap)
{
    struct machine *machine = machine_create("lru-war", 512, true);

    machine->partition.faults = machine->partition.turn = UINT32_MAX - 500;
    for (unsigned i = 0; i < 3; i++) {
        struct demand *demand = &machine_start(machine, trio[i])->share.demand;

        demand->clock = demand->last_fault = demand->last_deep_use = UINT32_MAX - 500;
    }
    assert_int_equal(finish(machine, 8000, QUANTUM),
                     finish(start_mix("lru-war", 512, true, trio, 3), 8000, QUANTUM));
}
