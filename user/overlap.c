/*
 * overlap THREADS PAGES LOOKUPS STEPS: reads random pages of a table, and computes for STEPS steps
 * after each. The threads share the lookups, so one can compute while another waits for the disk.
 */
#include "base/abi/threads.h"
#include "user/lib/workload.h"

#define MAX_THREADS 64
#define STACK_WORDS 60 /* ample, and small so that more threads take hardly any more pages */

static struct worker {
    uint32_t stack[STACK_WORDS];
    volatile uint32_t id; /* the kernel clears it when the thread ends */
    uint32_t sum, wrong_pages;
} workers[MAX_THREADS];

static uint32_t page_count = 1024, lookups = 10000, steps = 6000, lookups_taken;
static struct page *table;

static uint32_t look_up(struct worker *self, uint32_t lookup)
{
    uint32_t state = stamp(lookup, 1) | 1, number = random_below(&state, page_count), result = 0;

    self->wrong_pages += table[number].first != stamp(number, 1);
    for (uint32_t i = 0; i < steps; i++)
        result += random_below(&state, page_count);
    return result;
}

static _Noreturn void work(struct worker *self)
{
    for (uint32_t next; (next = __sync_fetch_and_add(&lookups_taken, 1)) < lookups;)
        self->sum += look_up(self, next);
    exit(0); /* this thread alone */
}

/*
 * The new thread also returns from system_call(), but on its own stack. There it finds four
 * registers to restore, and then a call of work().
 */
static void start(struct worker *worker)
{
    uint32_t *stack = &worker->stack[STACK_WORDS];

    *--stack = (uint32_t)worker;
    *--stack = 0; /* where work() would return to */
    *--stack = (uint32_t)work;

    int id = system_call(SYS_CLONE, CLONE_AS_THREAD | CLONE_PARENT_SETTID | CLONE_CHILD_CLEARTID,
                         stack - 4, &worker->id, 0, &worker->id);
    if (id < 0) {
        print(STDERR, "overlap: cannot start a thread: %s\n", error_text(id));
        system_call(SYS_EXIT_GROUP, EXIT_USAGE);
        exit(EXIT_USAGE); /* the core has no exit_group, and no threads either */
    }
}

static void join(struct worker *worker)
{
    for (uint32_t id; (id = worker->id);)
        system_call(SYS_FUTEX, &worker->id, FUTEX_WAIT, id, NULL);
}

int main(UNUSED int argc, char **argv)
{
    uint32_t thread_count = 4, sum = 0, wrong_pages = 0;

    read_sizes(argv, (struct size_argument[]){
                         {"THREADS", &thread_count, 1, MAX_THREADS},
                         {"PAGES", &page_count, 1, MAX_PAGES},
                         {"LOOKUPS", &lookups, 0, INT32_MAX},
                         {"STEPS", &steps, 0, UINT32_MAX},
                         {0},
                     });
    table = allocate(page_count, PAGE_SIZE);
    for (uint32_t number = 0; number < page_count; number++)
        page_write(table, number, 0);

    for (uint32_t i = 0; i < thread_count; i++)
        start(&workers[i]);
    for (uint32_t i = 0; i < thread_count; i++) {
        join(&workers[i]);
        sum += workers[i].sum;
        wrong_pages += workers[i].wrong_pages;
    }
    if (wrong_pages)
        fail(EXIT_WRONG_DATA, "overlap: %u lookups found a wrong page", wrong_pages);
    print(STDOUT, "sum %u\n", sum);
    return 0;
}
