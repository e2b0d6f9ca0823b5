/* Every worker reads every chunk, so a chunk's place is used again only when the slowest has. */
#include "tools/sim/one_pass/pass.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>

#include "tools/sim/engine/opt.h"
#include "tools/sim/engine/sweep.h"
#include "tools/sim/one_pass/course.h"
#include "tools/sim/one_pass/uses.h"
#include "tools/sim/one_pass/window.h"

#define CHUNKS 256 /* so far may one worker be ahead of another */

struct pass {
    struct row *rows;
    unsigned row_count;
    struct worker *workers;
    unsigned worker_count;
    struct chunk *chunks;
    struct row recording; /* it has a window only if there are sizes for opt */
    struct plan *optimum;

    pthread_mutex_t lock; /* guards the rest, and each worker's `done` */
    pthread_cond_t has_changed;
    uint64_t filled;
    bool is_over;
};

struct worker {
    struct pass *pass;
    pthread_t thread;
    struct row **rows;
    unsigned row_count;
    struct memory memory;
    uint64_t done; /* chunks */
};

/* Reads "WINDOW SIZE SIZE...", and takes the last row to make the recording. */
static void plan_optimum(struct pass *pass, char *numbers)
{
    struct window *window = allocate(1, sizeof(*window));
    struct plan *plan = pass->optimum = allocate(1, sizeof(*plan));
    uint32_t size;

    window->size = strtoul(numbers, &numbers, 10);
    window->builder.trace = allocate(1, sizeof(struct trace));
    if (!pass->row_count || window->size < MIN_WINDOW || window->size > MAX_WINDOW)
        give_up("opt needs a row before it, and a window of %d to %d", MIN_WINDOW, MAX_WINDOW);
    pass->recording = pass->rows[--pass->row_count];
    pass->recording.window = window;
    plan->policies = allocate(1, sizeof(struct run));
    plan->policies[plan->policy_count++] = (struct run){.name = "opt", .spec.type = &opt_type};
    while (plan->size_count < PLAN_MAX_SIZES && (size = strtoul(numbers, &numbers, 10)))
        plan->sizes[plan->size_count++] = size;
}

static void print_optimum(struct pass *pass, unsigned jobs)
{
    struct window *window = pass->recording.window;
    struct scenario scenario = {.trace = window->builder.trace};

    if (window->broken_limit) {
        printf("{\"error\": \"its recording has %s\"}\n", window->broken_limit);
        return;
    }
    builder_finish(&window->builder);
    plan_prepare(pass->optimum, &scenario);
    sweep_run(pass->optimum, &scenario, jobs, stdout, NULL);
    free(scenario.next_uses);
}

static void read_rows(struct pass *pass, const char *path)
{
    FILE *file = fopen(path, "r");
    char *line = NULL;

    if (!file)
        give_up("cannot read %s: %s", path, strerror(errno));
    for (size_t size = 0; getline(&line, &size, file) > 0;) {
        if (line[0] == '#') {
            plan_optimum(pass, line + 1);
            continue;
        }
        pass->rows = reallocate(pass->rows, pass->row_count + 1, sizeof(struct row));
        row_from_line(&pass->rows[pass->row_count++], line);
    }
    free(line);
    fclose(file);
}

/* Returns the next chunk, or NULL at the end. */
static const struct chunk *wait_for_chunk(struct worker *worker, unsigned finished)
{
    struct pass *pass = worker->pass;

    pthread_mutex_lock(&pass->lock);
    worker->done += finished;
    pthread_cond_broadcast(&pass->has_changed);
    while (worker->done == pass->filled && !pass->is_over)
        pthread_cond_wait(&pass->has_changed, &pass->lock);

    bool has_more = worker->done < pass->filled;
    pthread_mutex_unlock(&pass->lock);
    return has_more ? &pass->chunks[worker->done % CHUNKS] : NULL;
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct progress progress = {0};

    memory_start(&worker->memory, worker->rows, worker->row_count);
    for (const struct chunk *chunk = wait_for_chunk(worker, 0); chunk;
         chunk = wait_for_chunk(worker, 1))
        uses_make(&worker->memory, &progress, chunk);
    return NULL;
}

static void give_row(struct worker *worker, struct row *row)
{
    worker->rows = reallocate((void *)worker->rows, worker->row_count + 1, sizeof(struct row *));
    worker->rows[worker->row_count++] = row;
}

/*
 * The rows are dealt as cards are, but each round starts one further on, to mix the policies. The
 * recording ends so many epochs that it gets a worker to itself.
 */
static void start_workers(struct pass *pass, unsigned jobs)
{
    unsigned players = MIN(jobs, pass->row_count), count = players + (pass->optimum != NULL);

    pass->workers = allocate(count, sizeof(struct worker));
    pass->worker_count = count;
    for (unsigned i = 0; i < pass->row_count; i++)
        give_row(&pass->workers[(i + i / players) % players], &pass->rows[i]);
    if (pass->optimum)
        give_row(&pass->workers[players], &pass->recording);
    for (struct worker *worker = pass->workers; worker < pass->workers + count; worker++) {
        worker->pass = pass;
        if ((errno = pthread_create(&worker->thread, NULL, work, worker)))
            give_up("cannot start %u threads: %s; --jobs asks for fewer", count, strerror(errno));
    }
}

static bool is_ring_full(const struct pass *pass)
{
    for (unsigned i = 0; i < pass->worker_count; i++)
        if (pass->filled - pass->workers[i].done == CHUNKS)
            return true;
    return false;
}

/* Hands the chunk just read to the workers, and waits for a place for the next. */
static void publish(struct pass *pass, bool is_last)
{
    pthread_mutex_lock(&pass->lock);
    pass->filled++;
    pass->is_over = is_last;
    pthread_cond_broadcast(&pass->has_changed);
    while (is_ring_full(pass))
        pthread_cond_wait(&pass->has_changed, &pass->lock);
    pthread_mutex_unlock(&pass->lock);
}

/* The feed ends with a chunk of its own, in which the kernel's last notice is all that there is. */
static bool read_chunk(struct chunk *chunk, struct notice *end)
{
    if (fread(chunk, offsetof(struct chunk, words), 1, stdin) != 1 ||
        chunk->length > ARRAY_LENGTH(chunk->words) ||
        fread(chunk->words, sizeof(uint32_t), chunk->length, stdin) != chunk->length)
        give_up("the feed from the emulator was cut short");
    if (chunk->length != 1 + NOTICE_WORDS || chunk->words[0] != NOTICE_MARK)
        return false;
    memcpy(end, &chunk->words[1], sizeof(*end));
    return end->kind == NOTICE_END;
}

/* From the linker: the bounds of all static variables. The engine itself has none. */
extern char __data_start[], _end[]; // NOLINT(bugprone-reserved-identifier)

__attribute__((no_sanitize("address"))) static uint64_t sum_of_static_variables(void)
{
    uint64_t sum = 0;

    for (const volatile char *byte = __data_start; byte < _end; byte++)
        sum = sum * 31 + *byte;
    return sum;
}

void pass_run(const char *rows_path, unsigned jobs)
{
    struct pass pass = {
        .chunks = allocate(CHUNKS, sizeof(struct chunk)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .has_changed = PTHREAD_COND_INITIALIZER,
    };
    struct course course = {0};
    struct notice end = {0};
    uint64_t statics = sum_of_static_variables();

    /* Touched now, so that a long run takes no more memory than a short one. */
    explicit_bzero(pass.chunks, CHUNKS * sizeof(struct chunk));
    read_rows(&pass, rows_path);
    start_workers(&pass, jobs);
    while (!pass.is_over) {
        struct chunk *chunk = &pass.chunks[pass.filled % CHUNKS];
        bool is_last = read_chunk(chunk, &end);

        course_follow(&course, chunk);
        publish(&pass, is_last);
    }
    for (unsigned i = 0; i < pass.worker_count; i++)
        pthread_join(pass.workers[i].thread, NULL);
    if (statics != sum_of_static_variables())
        give_up("one-pass: a policy keeps its state in a static variable, which its rows would "
                "share; move that into the policy's structure");

    for (unsigned i = 0; i < pass.row_count; i++)
        row_finish(&pass.rows[i], stdout);
    printf("{\"instructions\": %u000, \"is_watching\": %s, \"course\": \"%016" PRIx64 "\"}\n",
           end.number + 1, course.is_watching ? "true" : "false", course.digest);
    if (pass.optimum)
        print_optimum(&pass, jobs);
    close_output(stdout, "standard output");
    exit(0); /* from here, where all that was allocated can still be reached */
}
