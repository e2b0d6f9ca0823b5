/*
 * thread_stress SEED STEPS
 *
 * 64 workers, each a thread, take STEPS random steps each. They write, map, unmap and fork, hand
 * their work to new threads, and kill children that have threads. Every byte that they read is
 * checked against a model. The first line printed depends on the arguments alone, so it is the same
 * on Linux. The second depends on the order in which the threads ran.
 */
#include "tests/programs/stress/hints.h"
#include "tests/programs/threads/threads.h"

#define WORKERS       64
#define OWN_PAGES     3
#define CHUNK         (PAGE / 2)
#define CHUNKS        (OWN_PAGES * PAGE / CHUNK)
#define COMMON_PAGES  4
#define STRIPE        (PAGE / WORKERS) /* a worker's part of each common page */
#define CHILD_THREADS 3

/* A stamp stands for all the bytes of a chunk or a stripe: see fill(). */
static struct worker {
    uint64_t dice;
    unsigned steps_left;
    char *pages;
    uint32_t chunks[CHUNKS], stripes[COMMON_PAGES];
    atomic_bool is_changing; /* so in a child, its model and its memory may differ */
    pthread_t last_thread;
    enum {
        NOBODY,
        EXITS,
        IS_CANCELLED
    } last_thread_ends;
    struct ledger *ledger;
} workers[WORKERS];

/* What the threads of a doomed child tell its parent. An entry is written before it is counted. */
struct ledger {
    atomic_int progress;
    atomic_uint counts[CHILD_THREADS];
    uint32_t entries[CHILD_THREADS][PAGE / sizeof(uint32_t)];
};

static char *common;
static int scratch_file;
static atomic_int finished;
static atomic_uint order;

static uint32_t pick(struct worker *self, uint32_t limit)
{
    return roll_from(&self->dice) % limit;
}

/* The stamp 0 gives zeros, as in a new page. */
static void fill(char *bytes, size_t size, uint32_t stamp)
{
    for (unsigned i = 0; i < size / sizeof(stamp); i++)
        ((uint32_t *)bytes)[i] = stamp * (2 * i + 1);
}

static void expect(const char *bytes, size_t size, uint32_t stamp)
{
    for (unsigned i = 0; i < size / sizeof(stamp); i++)
        CHECK(((const uint32_t *)bytes)[i] == stamp * (2 * i + 1));
}

static char *stripe_of(const struct worker *worker, unsigned page)
{
    return common + page * PAGE + (worker - workers) * STRIPE;
}

static void verify(const struct worker *worker)
{
    for (unsigned i = 0; i < CHUNKS; i++)
        expect(worker->pages + i * CHUNK, CHUNK, worker->chunks[i]);
    for (unsigned i = 0; i < COMMON_PAGES; i++)
        expect(stripe_of(worker, i), STRIPE, worker->stripes[i]);
}

static void rewrite(struct worker *self, char *bytes, size_t size, uint32_t *stamp)
{
    expect(bytes, size, *stamp);
    fill(bytes, size, *stamp = roll_from(&self->dice));
}

static void store(struct worker *self)
{
    unsigned chunk = pick(self, CHUNKS), page = pick(self, COMMON_PAGES);

    rewrite(self, self->pages + chunk * CHUNK, CHUNK, &self->chunks[chunk]);
    rewrite(self, stripe_of(self, page), STRIPE, &self->stripes[page]);
}

/* Another thread may get the old addresses at once. */
static void map_anew(struct worker *self)
{
    verify(self);
    CHECK(munmap(self->pages, OWN_PAGES * PAGE) == 0);
    self->pages = map_pages(OWN_PAGES);
    memset(self->chunks, 0, sizeof(self->chunks));
}

static void move_pages(struct worker *self)
{
    char *place = map_pages(OWN_PAGES);

    self->pages = mremap(self->pages, OWN_PAGES * PAGE, OWN_PAGES * PAGE,
                         MREMAP_MAYMOVE | MREMAP_FIXED, place);
    CHECK(self->pages == place);
}

static void change_memory(struct worker *self)
{
    unsigned choice = pick(self, 8);

    self->is_changing = true;
    if (choice < 2)
        (choice ? map_anew : move_pages)(self);
    store(self);
    self->is_changing = false;
}

/* Here it is the kernel that reads one page and writes another. */
static void copy_through_a_file(struct worker *self)
{
    unsigned from = pick(self, CHUNKS), to = pick(self, CHUNKS);
    off_t place = (self - workers) * CHUNK;

    self->is_changing = true;
    CHECK(pwrite(scratch_file, self->pages + from * CHUNK, CHUNK, place) == CHUNK);
    CHECK(pread(scratch_file, self->pages + to * CHUNK, CHUNK, place) == CHUNK);
    self->chunks[to] = self->chunks[from];
    self->is_changing = false;
}

/* The child's writes must not reach the parent, nor those of the parent's threads the child. */
static void fork_and_compare(struct worker *self)
{
    struct worker *other = &workers[pick(self, WORKERS)];
    pid_t child = must_fork();

    if (child == 0) {
        store(self);
        verify(self);
        if (!other->is_changing)
            verify(other);
        _exit(0);
    }
    change_memory(self);
    CHECK(status_of(child) == 0);
}

static void vfork_and_exec(void)
{
    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */

    if (child == 0) {
        execl("/proc/self/exe", "thread_stress", "nothing", NULL);
        _exit(1);
    }
    CHECK(status_of(child) == 0);
}

static void *work_until_killed(void *argument)
{
    struct worker *self = argument;
    struct ledger *ledger = self->ledger;
    unsigned own = (self - workers) % CHILD_THREADS;

    for (unsigned count = 0;; count += count < ARRAY_LENGTH(*ledger->entries) - 1) {
        change_memory(self);
        ledger->entries[own][count] = ~count;
        ledger->counts[own] = count + 1;
        ledger->progress++;
        futex(&ledger->progress, FUTEX_WAKE, 1, NULL, NULL, 0);
    }
    return NULL;
}

/* The first workers start again from nothing, since fork may have caught them in a change. */
static void be_a_doomed_child(struct ledger *ledger)
{
    pthread_t thread;

    for (struct worker *each = workers; each < workers + CHILD_THREADS; each++) {
        *each =
            (struct worker){.dice = each->dice, .pages = map_pages(OWN_PAGES), .ledger = ledger};
        for (unsigned i = 0; i < COMMON_PAGES; i++)
            fill(stripe_of(each, i), STRIPE, 0);
        if (each > workers)
            CHECK(try_to_start(&thread, work_until_killed, each) == 0);
    }
    work_until_killed(workers);
}

static void kill_a_child(struct worker *self)
{
    struct ledger *ledger = (void *)map(1 + CHILD_THREADS, SHARED_ANONYMOUS, -1, 0);
    int wanted = pick(self, 5), seen;
    pid_t child = must_fork();

    if (child == 0)
        be_a_doomed_child(ledger);
    while ((seen = ledger->progress) < wanted) {
        futex(&ledger->progress, FUTEX_WAIT, seen, &(struct timespec){10, 0}, NULL, 0);
        CHECK(waitpid(child, NULL, WNOHANG) == 0);
    }
    CHECK(usleep(pick(self, 2000)) == 0 && kill(child, SIGKILL) == 0);
    CHECK(status_of(child) == SIGKILL);
    seen = ledger->progress;
    for (unsigned thread = 0; thread < CHILD_THREADS; thread++)
        for (unsigned i = 0; i < ledger->counts[thread]; i++)
            CHECK(ledger->entries[thread][i] == ~i);
    verify(self);
    CHECK(ledger->progress == seen && munmap(ledger, (1 + CHILD_THREADS) * PAGE) == 0);
}

static void *work(void *argument);

/* A thread that is to be cancelled goes on reading, so it may be waiting for a page just then. */
static _Noreturn void hand_over(struct worker *self, bool is_cancelled)
{
    pthread_t next;

    self->last_thread = pthread_self();
    self->last_thread_ends = is_cancelled ? IS_CANCELLED : EXITS;
    CHECK(try_to_start(&next, work, self) == 0);
    if (!is_cancelled)
        pthread_exit(NULL);
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    verify(self);
    sleep_for_ever();
}

static void take_over(struct worker *self)
{
    bool is_cancelled = self->last_thread_ends == IS_CANCELLED;
    void *result;

    CHECK(!is_cancelled || pthread_cancel(self->last_thread) == 0);
    CHECK(pthread_join(self->last_thread, &result) == 0);
    CHECK(result == (is_cancelled ? PTHREAD_CANCELED : NULL));
}

static void take_a_step(struct worker *self)
{
    unsigned choice = pick(self, 100);

    order = order * 31 + (self - workers);
    hint_on_memory(self->pages, OWN_PAGES, 2);
    hint_on_memory(common, COMMON_PAGES, 4);
    hint_on_file(scratch_file, WORKERS * CHUNK / PAGE, 4);
    if (choice < 70)
        change_memory(self);
    else if (choice < 82)
        copy_through_a_file(self);
    else if (choice < 90)
        hand_over(self, choice & 1);
    else if (choice < 95)
        fork_and_compare(self);
    else if (choice < 98)
        kill_a_child(self);
    else
        vfork_and_exec();
}

static void *work(void *argument)
{
    struct worker *self = argument;

    await(1);
    if (self->last_thread_ends != NOBODY)
        take_over(self);
    while (self->steps_left > 0) {
        self->steps_left--;
        take_a_step(self);
    }
    if (++finished == WORKERS)
        reach(2);
    return NULL;
}

int main(int count, char **words)
{
    uint64_t digest = 0;
    pthread_t thread;

    if (count != 3)
        return count == 2 ? 0 : fputs("usage: thread_stress SEED STEPS\n", stderr) != EOF;
    dice = atoi(words[1]);
    common = map_pages(COMMON_PAGES);
    CHECK((scratch_file = memfd_create("scratch", 0)) >= 0);
    for (struct worker *each = workers; each < workers + WORKERS; each++) {
        *each = (struct worker){
            .dice = roll(), .steps_left = atoi(words[2]), .pages = map_pages(OWN_PAGES)};
        CHECK(try_to_start(&thread, work, each) == 0);
    }
    reach(1);
    await(2);
    for (struct worker *each = workers; each < workers + WORKERS; each++) {
        verify(each);
        for (unsigned i = 0; i < CHUNKS; i++)
            digest = digest * 31 + each->chunks[i];
    }
    printf("ok %016llx\norder %08x\n", digest, order);
    return 0;
}
