/*
 * No policy's work for a reference grows with the length of the run or with the frames, and
 * writing an event log does not make it grow.
 *
 * Work is counted, not timed: this program's copy of the policies is compiled to call
 * __sanitizer_cov_trace_pc() in every basic block.
 *
 * With the argument "full" it tries every pattern in both views, and otherwise one in each.
 */
#include "mm/policy/lib/event_log.h"
#include "mm/policy/lib/ruler.h"
#include "mm/policy/lib/sample.h"
#include "tests/unit/owner.h"

#define FEW_FRAMES      1024 /* enough to fill a table of fixed size, such as SEQ's */
#define MANY_FRAMES     (16 * FEW_FRAMES)
#define PAGES_PER_FRAME 4
#define SHORT_RUN       12 /* references for each frame */
#define LOGGED_RUN      3  /* the same; the shortest in which each pattern comes full circle */

static uint64_t blocks;

void __sanitizer_cov_trace_pc(void);
void __sanitizer_cov_trace_pc(void)
{
    blocks++;
}

enum pattern {
    LOOP,
    ZIGZAG,
    NEARLY_FITS,
    SKEWED,
    HALF_HOT,
    PATTERNS
};

static uint32_t next_page(enum pattern pattern, uint32_t step, uint32_t frames, uint64_t *seed)
{
    uint32_t span = frames * 3 / 2;

    switch (pattern) {
    case LOOP:
        return step % span;
    case ZIGZAG:
        return step / span % 2 ? span - 1 - step % span : step % span;
    case NEARLY_FITS:
        return random_below(seed, frames * 9 / 8);
    case SKEWED:
        return random_below(seed, 1 + random_below(seed, PAGES_PER_FRAME * frames));
    default:
        return step % 2 ? step / 2 % (frames / 2) : frames + step / 2 % span;
    }
}

struct run {
    const struct policy_type *type;
    enum pattern pattern;
    bool sampled, is_logged;
};

/* Unlike owner.c, which searches, this gives each page a structure of its own. */
static void reference(struct policy *policy, struct frame *pages, uint32_t number, bool sampled)
{
    struct frame *frame = &pages[number];

    if (!frame->used) {
        *frame = (struct frame){.page = {.key.number = number, .dirty = number % 4}, .used = true};
        sample_report(policy);
        policy_fault(policy, frame->page.key);
        if (policy->resident == policy->capacity)
            ((struct frame *)policy_evict(policy))->used = false;
        policy_insert(policy, &frame->page);
    } else if (sampled) {
        sample_add(policy, &frame->page);
    } else {
        policy_hit(policy, &frame->page);
    }
}

static void drop_text(void *context, const char *text, size_t length)
{
    (void)context, (void)text, (void)length;
}

/* As the kernel and the simulator do. */
static void attach_log(struct policy *policy)
{
    static struct event_log log;

    event_log_start(&log, drop_text, NULL, policy->type->name, policy->capacity, "any");
    event_log_attach(&log, policy, 0);
    if (policy->type->takes_ruler)
        ruler_attach(policy, malloc(ruler_size(policy->capacity)), policy->capacity);
}

/* Counts from the time that memory has long been full, when a policy does all of its work. */
static double work_per_reference(struct run run, uint32_t frames, uint32_t length)
{
    struct owner owner = owner_create(run.type->name, frames, frames);
    struct frame *pages = calloc((size_t)PAGES_PER_FRAME * frames, sizeof *pages);
    uint32_t warm_up = 6 * frames;
    uint64_t seed = 1;

    for (uint32_t step = 0; step < warm_up + length * frames; step++) {
        if (step == warm_up && run.is_logged)
            attach_log(owner.policy);
        if (step == warm_up)
            blocks = 0;
        reference(owner.policy, pages, next_page(run.pattern, step, frames, &seed), run.sampled);
    }
    free(ruler_detach(owner.policy));
    owner_destroy(&owner);
    free(pages);
    assert_true(blocks > 0);
    return (double)blocks / length / frames;
}

TEST_EACH_POLICY(check_growth)
{
    double most_by_length = 0, most_by_frames = 0;

    for (unsigned i = 0; i < 2 * PATTERNS; i++) {
        struct run run = {*state, i / 2, i % 2, false};

        if (!unit_is_full && run.pattern != (run.sampled ? HALF_HOT : SKEWED))
            continue;

        double base = work_per_reference(run, FEW_FRAMES, SHORT_RUN);
        double by_length = work_per_reference(run, FEW_FRAMES, 10 * SHORT_RUN) / base;
        double by_frames = work_per_reference(run, MANY_FRAMES, SHORT_RUN) / base;

        most_by_length = by_length > most_by_length ? by_length : most_by_length;
        most_by_frames = by_frames > most_by_frames ? by_frames : most_by_frames;
    }
    print_message(
        "work a reference, at most: x%.2f in 10 times the run, x%.2f in 16 times the frames\n",
        most_by_length, most_by_frames);
    assert_true(most_by_length < 1.5);
    assert_true(most_by_frames < 1.5); /* leaves room for a logarithm, from 10 to 14 */
}

TEST_EACH_POLICY(check_growth_with_a_log)
{
    double most = 0;

    for (unsigned i = 0; i < 2 * PATTERNS; i++) {
        struct run run = {*state, i / 2, i % 2, true};

        if (!unit_is_full && (run.pattern != SKEWED || run.sampled))
            continue;

        double ratio = 10 * work_per_reference(run, 10 * FEW_FRAMES, LOGGED_RUN) /
                       work_per_reference(run, FEW_FRAMES, LOGGED_RUN);
        most = ratio > most ? ratio : most;
    }
    print_message("work with a log, at most: x%.1f for 10 times the frames and references\n", most);
    assert_true(most <= 15);
}
