/*
 * stress SEED PAGES PROCESSES ROUNDS
 *
 * In each round, three generations of PROCESSES processes in all are alive at once. They write,
 * pipe, remap, protect and lock the PAGES pages that they inherited, and check each against a
 * model of what it must hold. Prints "ok" if none ever differed.
 */
#include "tests/programs/stress/hints.h"

#define MAX_PROCESSES 64
#define MAX_RUN       6 /* pages in one change of mapping */
#define PROBES        4
#define UNMAPPED      (-1)

/* A write changes one probe only, so the others show whether the page was copied. */
static const uint32_t probe_offsets[PROBES] = {0, 1364, 2732, PAGE - 4};

static struct model {
    int protection;
    uint32_t probes[PROBES];
} * model;

static char *arena;
static uint32_t pages;
static int own_file, own_pipe[2];

static char *address_of(uint32_t page)
{
    return arena + page * PAGE;
}

static volatile uint32_t *probe(uint32_t page, unsigned which)
{
    return (uint32_t *)(address_of(page) + probe_offsets[which]);
}

static bool allows(uint32_t page, int access)
{
    return model[page].protection != UNMAPPED && (model[page].protection & access);
}

/* A system call can try a page that must be out of reach, and live. */
static void verify(uint32_t page)
{
    if (!allows(page, PROT_READ))
        FAILS(write(own_pipe[1], address_of(page), 4), EFAULT);
    for (unsigned i = 0; allows(page, PROT_READ) && i < PROBES; i++)
        CHECK(*probe(page, i) == model[page].probes[i]);
}

static void store(uint32_t page)
{
    unsigned which = below(PROBES);

    if (allows(page, PROT_WRITE))
        *probe(page, which) = model[page].probes[which] = roll();
    else
        FAILS(pread(own_file, address_of(page), 4, 0), EFAULT);
    verify(page);
}

/* Here it is the kernel that reads one page and writes another. */
static void pipe_word(uint32_t from, uint32_t to)
{
    unsigned which = below(PROBES);

    if (!allows(from, PROT_READ) || !allows(to, PROT_WRITE))
        return;
    CHECK(write(own_pipe[1], (void *)probe(from, which), 4) == 4);
    CHECK(read(own_pipe[0], (void *)probe(to, which), 4) == 4);
    model[to].probes[which] = model[from].probes[which];
    verify(to);
}

static void remap(uint32_t first, uint32_t count, bool from_file)
{
    off_t offset = from_file ? below(64) * PAGE : 0;

    CHECK(mmap(address_of(first), count * PAGE, READ_WRITE,
               MAP_FIXED | (from_file ? MAP_PRIVATE : ANONYMOUS), from_file ? own_file : -1,
               offset) == address_of(first));
    for (uint32_t page = first; page < first + count; page++, offset += PAGE) {
        model[page] = (struct model){.protection = READ_WRITE};
        for (unsigned i = 0; from_file && i < PROBES; i++)
            CHECK(pread(own_file, &model[page].probes[i], 4, offset + probe_offsets[i]) == 4);
    }
}

static void unmap(uint32_t page)
{
    CHECK(munmap(address_of(page), PAGE) == 0);
    model[page].protection = UNMAPPED;
}

static void protect(uint32_t first, uint32_t most)
{
    static const int choices[] = {PROT_NONE, PROT_READ, READ_WRITE, READ_WRITE, READ_WRITE};
    int protection = choices[below(ARRAY_LENGTH(choices))];
    uint32_t count = 0;

    for (; count < most && model[first + count].protection != UNMAPPED; count++)
        model[first + count].protection = protection;
    if (count)
        CHECK(mprotect(address_of(first), count * PAGE, protection) == 0);
}

static void lock_only(uint32_t page)
{
    CHECK(munlockall() == 0);
    if (allows(page, PROT_READ))
        CHECK(mlock(address_of(page), PAGE) == 0);
}

static void take_steps(uint32_t steps)
{
    while (steps--) {
        uint32_t page = below(pages), run = 1 + below(MAX_RUN), choice = below(200);

        run = run < pages - page ? run : pages - page;
        hint_on_memory(address_of(page), MIN(3 * run, pages - page), 8);
        hint_on_file(own_file, 64, 50);
        if (choice < 80)
            verify(page);
        else if (choice < 160)
            store(page);
        else if (choice < 180)
            pipe_word(page, below(pages));
        else if (choice < 190)
            protect(page, run);
        else if (choice < 194)
            remap(page, run, choice & 1);
        else if (choice < 195)
            unmap(page);
        else if (choice < 196)
            lock_only(page);
        else
            sched_yield();
    }
}

/* A child's last act is to send its parent a whole page, and what the model says of it. */
static void send_page(int to_parent)
{
    uint32_t page = below(pages);

    if (!allows(page, PROT_READ))
        remap(page, 1, true);
    CHECK(write(to_parent, model[page].probes, sizeof(model->probes)) == sizeof(model->probes));
    CHECK(write(to_parent, address_of(page), PAGE) == PAGE);
}

static void receive_page(int from_child)
{
    uint32_t page = below(pages);

    if (!allows(page, PROT_WRITE))
        remap(page, 1, false);
    CHECK(read(from_child, model[page].probes, sizeof(model->probes)) == sizeof(model->probes));
    CHECK(read(from_child, address_of(page), PAGE) == PAGE);
    verify(page);
    close(from_child);
}

/* `family` counts this process and its descendants. `gate` opens when all have been born. */
static void live(unsigned generation, unsigned family, const int gate[2])
{
    pid_t children[MAX_PROCESSES];
    int from_child[MAX_PROCESSES], ends[2];
    unsigned count = 0;
    char nothing;

    CHECK(pipe(own_pipe) == 0);
    for (unsigned left = family - 1, size; left; left -= size, count++) {
        size = generation == 1 ? 2 + below(family / 4 + 1) : 1;
        size = size < left ? size : left;
        take_steps(pages / 8);
        CHECK(pipe(ends) == 0);

        uint32_t seed = roll();
        if ((children[count] = must_fork()) == 0) {
            dice = seed;
            live(generation + 1, size, gate);
            send_page(ends[1]);
            _exit(0);
        }
        close(ends[1]);
        from_child[count] = ends[0];
    }
    close(gate[1]);
    CHECK(read(gate[0], &nothing, 1) == 0);
    close(gate[0]);

    take_steps(2 * pages);
    while (count--) {
        receive_page(from_child[count]);
        CHECK(status_of(children[count]) == 0);
    }
    for (uint32_t page = 0; page < pages; page++)
        verify(page);
    close(own_pipe[0]);
    close(own_pipe[1]);
}

int main(int count, char **words)
{
    unsigned processes = count == 5 ? atoi(words[3]) : 0;

    if (processes < 1 || processes > MAX_PROCESSES || atoi(words[2]) < 1) {
        fprintf(stderr, "usage: stress SEED PAGES PROCESSES ROUNDS, with 1 to 64 processes\n");
        return 2;
    }
    dice = atoi(words[1]);
    pages = atoi(words[2]);
    model = (struct model *)map_pages(pages * sizeof(*model) / PAGE + 1);
    arena = map_pages(pages);
    own_file = open("/proc/self/exe", O_RDONLY);
    CHECK(own_file >= 0);
    remap(0, pages, false);

    for (int rounds = atoi(words[4]), gate[2]; rounds > 0; rounds--) {
        CHECK(pipe(gate) == 0);
        live(1, processes, gate);
    }
    puts("ok");
    return 0;
}
