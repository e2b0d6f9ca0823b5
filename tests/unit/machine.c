/* See machine.h. */
#include "tests/unit/machine.h"

#include "mm/policy/lib/sample.h"
#include "mm/policy/lib/values.h"

#define CODE_AND_STACK 2

static struct share_page *share_page_of(UNUSED void *machine, struct policy_page *page)
{
    return &((struct machine_frame *)page)->share_page;
}

static struct policy *create_policy(const struct machine *machine)
{
    return policy_on_heap(machine->spec, machine->frame_count, machine->frame_count);
}

static void free_frame(struct machine *machine, struct machine_frame *frame)
{
    *frame = (struct machine_frame){.next = machine->free};
    machine->free = frame;
}

struct machine *machine_create(const char *spec, uint32_t frames, bool is_partitioned)
{
    struct machine *machine = calloc(1, sizeof *machine);

    machine->spec = spec;
    machine->frame_count = frames;
    machine->frames = calloc(frames, sizeof *machine->frames);
    for (uint32_t i = 0; i < frames; i++)
        free_frame(machine, &machine->frames[i]);
    if (is_partitioned) {
        machine->partition_memory = calloc(1, partition_size(frames));
        partition_init(&machine->partition, machine->partition_memory, frames, share_page_of,
                       machine);
    } else {
        machine->global = create_policy(machine);
    }
    return machine;
}

void machine_destroy(struct machine *machine)
{
    for (uint32_t i = 0; i < machine->process_count; i++)
        if (machine->processes[i].table)
            machine_exit(machine, &machine->processes[i]);
    free(machine->global);
    free(machine->partition_memory);
    free(machine->frames);
    free(machine);
}

struct process *machine_start(struct machine *machine, struct pattern pattern)
{
    assert_true(machine->process_count < MACHINE_PROCESSES);

    struct process *process = &machine->processes[machine->process_count++];
    process->pattern = pattern;
    process->seed = machine->process_count;
    process->table = calloc(MACHINE_PAGES, sizeof(struct machine_frame *));
    if (!machine->global) {
        share_init(&process->share, create_policy(machine), machine->process_count);
        partition_add(&machine->partition, &process->share);
    }
    return process;
}

static void sample(struct machine *machine)
{
    for (struct machine_frame *frame = machine->accessed; frame; frame = frame->next) {
        frame->accessed = false;
        if (machine->global)
            sample_add(machine->global, &frame->page);
        else
            partition_used(&machine->partition, &frame->owner->share, &frame->share_page);
    }
    machine->accessed = NULL;
}

void machine_exit(struct machine *machine, struct process *process)
{
    sample(machine);
    for (uint32_t page = 0; page < MACHINE_PAGES; page++) {
        struct machine_frame *frame = process->table[page];

        if (!frame)
            continue;
        if (machine->global)
            policy_remove(machine->global, &frame->page);
        else
            share_remove(&process->share, &frame->share_page);
        free_frame(machine, frame);
    }
    if (!machine->global)
        partition_remove(&machine->partition, &process->share);
    free(process->share.policy);
    free(process->table);
    process->table = NULL;
}

void machine_evict(struct machine *machine, struct process *taker)
{
    sample(machine);

    struct policy_page *page =
        machine->global ? policy_evict(machine->global)
                        : partition_evict(&machine->partition, taker ? &taker->share : NULL);
    struct machine_frame *victim = (struct machine_frame *)page;

    assert_non_null(victim->owner);
    assert_false(page->pinned);
    victim->owner->table[page->key.number] = NULL;
    free_frame(machine, victim);
}

static void insert(struct machine *machine, struct machine_frame *frame, struct process *process)
{
    frame->owner = process;
    frame->page.key.space = process - machine->processes + 1;
    frame->share_page.page = &frame->page;
    process->table[frame->page.key.number] = frame;
    if (machine->global)
        policy_insert(machine->global, &frame->page);
    else
        partition_insert(&machine->partition, &process->share, &frame->share_page);
}

void machine_hand_over(struct machine *machine, struct machine_frame *frame, struct process *heir)
{
    share_remove(&frame->owner->share, &frame->share_page);
    frame->owner->table[frame->page.key.number] = NULL;
    insert(machine, frame, heir);
}

static void fault(struct machine *machine, struct process *process, uint32_t page)
{
    struct page_key key = {process - machine->processes + 1, page};

    machine->faults++;
    process->faults++;
    sample(machine);
    if (machine->global) {
        sample_report(machine->global);
        policy_fault(machine->global, key);
    } else {
        partition_fault(&machine->partition, &process->share, key);
    }
    while (!machine->free || partition_is_capped(&process->share))
        machine_evict(machine, process);

    struct machine_frame *frame = machine->free;
    machine->free = frame->next;
    frame->page.key = key;
    insert(machine, frame, process);
}

void machine_reference(struct machine *machine, struct process *process, uint32_t page)
{
    assert_true(page < MACHINE_PAGES);
    if (!process->table[page])
        fault(machine, process, page);

    struct machine_frame *frame = process->table[page];
    if (!frame->accessed) {
        frame->accessed = true;
        frame->next = machine->accessed;
        machine->accessed = frame;
    }
}

static uint32_t next_page(struct process *process)
{
    uint32_t touch = process->touches++, size = process->pattern.size;

    switch (process->pattern.kind) {
    case LOOP:
        return touch % size;
    case UNIFORM:
        return random_below(&process->seed, size);
    default:
        return touch / size;
    }
}

void machine_turn(struct machine *machine, struct process *process, uint32_t touches)
{
    if (!machine->global)
        partition_run(&machine->partition, &process->share);
    while (touches--) {
        for (uint32_t page = 0; page < CODE_AND_STACK; page++)
            machine_reference(machine, process, page);
        machine_reference(machine, process,
                          CODE_AND_STACK + process->pattern.first_page + next_page(process));
    }
}

void machine_run(struct machine *machine, uint32_t touches, uint32_t quantum)
{
    for (uint32_t done = 0; done < touches; done += quantum)
        for (uint32_t i = 0; i < machine->process_count; i++)
            if (machine->processes[i].table)
                machine_turn(machine, &machine->processes[i], min_u32(quantum, touches - done));
}
