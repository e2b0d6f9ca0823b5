/* What can happen to a process while it waits for the disk, or is suspended. */
#include <sys/file.h>

#include "tests/programs/handlers.h"

#define WORKERS 63
#define PAGES   12

static void leave_quietly(int signal)
{
    _exit(signal == SIGBUS ? 0 : 1);
}

/* Each pass checks what the one before wrote. */
static void churn(char *memory, uint32_t pages, uint32_t passes)
{
    for (uint32_t pass = 0; pass < passes; pass++) {
        for (uint32_t page = 0; page < pages; page++) {
            CHECK(pass == 0 || peek(memory + page * PAGE) == (char)(pass - 1 + page));
            poke(memory + page * PAGE, (char)(pass + page));
        }
    }
}

static pid_t start_churning(uint32_t pages, uint32_t passes)
{
    pid_t child = must_fork();

    if (child == 0) {
        churn(map_pages(pages), pages, passes);
        _exit(0);
    }
    return child;
}

CASE(signals_and_stops_lose_no_byte)
{
    pid_t workers[WORKERS];

    signal(SIGUSR1, count);
    for (unsigned i = 0; i < WORKERS; i++)
        workers[i] = start_churning(PAGES, 5);
    for (unsigned i = 0; i < 3 * WORKERS; i++) {
        pid_t stopped = workers[below(WORKERS)];

        kill(workers[below(WORKERS)], SIGUSR1);
        kill(stopped, SIGSTOP);
        usleep(300);
        kill(stopped, SIGCONT);
    }
    for (unsigned i = 0; i < WORKERS; i++)
        CHECK(status_of(workers[i]) == 0);
}

CASE(the_killed_die_and_the_rest_go_on)
{
    pid_t workers[WORKERS];

    for (unsigned i = 0; i < WORKERS; i++)
        workers[i] = start_churning(PAGES, i % 2 ? UINT32_MAX : 4);
    for (unsigned i = 1; i < WORKERS; i += 2) {
        usleep(below(2000));
        kill(workers[i], SIGKILL);
    }
    for (unsigned i = 0; i < WORKERS; i++)
        CHECK(status_of(workers[i]) == (i % 2 ? SIGKILL : 0));
}

/* A reader sees a page as it was written, or gets SIGBUS once the page is cut off. */
CASE(a_file_is_cut_short_under_its_readers)
{
    enum {
        FILE_PAGES = 100
    };
    int file = open("/tmp/shrinking", O_RDWR | O_CREAT, 0600);
    pid_t readers[WORKERS];

    CHECK(ftruncate(file, FILE_PAGES * PAGE) == 0);

    char *memory = mmap(NULL, FILE_PAGES * PAGE, READ_WRITE, MAP_SHARED, file, 0);
    churn(memory, FILE_PAGES, 1);
    signal(SIGBUS, leave_quietly);
    for (unsigned i = 0; i < WORKERS; i++)
        if ((readers[i] = must_fork()) == 0)
            for (uint32_t page = i;; page = (page + 7) % FILE_PAGES)
                CHECK(peek(memory + page * PAGE) == (char)page);
    for (int pages = FILE_PAGES; pages >= 0; pages -= 5) {
        usleep(1000);
        CHECK(ftruncate(file, pages * PAGE) == 0);
    }
    for (unsigned i = 0; i < WORKERS; i++)
        CHECK(status_of(readers[i]) == 0);
}

/* Needs a swap that cannot hold them all. */
ON_REQUEST(swap_fills_up)
{
    pid_t workers[WORKERS];
    unsigned killed = 0;

    for (unsigned i = 0; i < WORKERS; i++)
        workers[i] = start_churning(i % 8 ? PAGES : 2000, 3);
    for (unsigned i = 0; i < WORKERS; i++) {
        int status = status_of(workers[i]);

        CHECK(status == 0 || status == SIGKILL);
        killed += status != 0;
    }
    CHECK(killed > 0 && killed < WORKERS);
}

/* Each needs most of memory, and can go on only when the one before has passed it a byte. */
CASE(a_ring_of_pipes_keeps_moving)
{
    enum {
        MEMBERS = 6,
        LAPS = 3
    };
    int pipes[MEMBERS][2];
    pid_t members[MEMBERS];
    char token = 0;

    for (unsigned i = 0; i < MEMBERS; i++)
        CHECK(pipe(pipes[i]) == 0);
    for (unsigned i = 0; i < MEMBERS; i++) {
        if ((members[i] = must_fork()) != 0)
            continue;

        char *memory = map_pages(40);
        for (unsigned lap = 0; lap < LAPS; lap++) {
            CHECK(read(pipes[i][0], &token, 1) == 1);
            churn(memory, 40, 3);
            token++;
            CHECK(write(pipes[(i + 1) % MEMBERS][1], &token, 1) == 1);
        }
        _exit(0);
    }
    CHECK(write(pipes[0][1], &token, 1) == 1);
    for (unsigned i = 0; i < MEMBERS; i++)
        CHECK(status_of(members[i]) == 0);
    CHECK(read(pipes[0][0], &token, 1) == 1 && token == MEMBERS * LAPS);
}

/* The holder of the lock and a spinner do not fit together, and each waits for the other. */
CASE(a_suspended_holder_of_a_lock_comes_back)
{
    volatile struct {
        bool is_held, is_done;
        unsigned spins;
    } *shared = mmap(NULL, PAGE, READ_WRITE, SHARED_ANONYMOUS, -1, 0);
    pid_t holder = must_fork();
    int file = open("/tmp/lock", O_RDWR | O_CREAT, 0600);
    char *memory = map_pages(40);

    if (holder == 0) {
        CHECK(flock(file, LOCK_EX) == 0);
        for (shared->is_held = true; shared->spins < 5;)
            churn(memory, 40, 2);
        shared->is_done = true;
        _exit(0);
    }
    while (!shared->is_held)
        usleep(1000);

    pid_t spinner = must_fork();
    if (spinner == 0) {
        for (; !shared->is_done; shared->spins++)
            churn(memory, 40, 2);
        _exit(0);
    }
    CHECK(flock(file, LOCK_EX) == 0 && shared->is_done);
    CHECK(status_of(holder) == 0 && status_of(spinner) == 0);
}

/* endless WORKERS PAGES MICROSECONDS: the end of the first process ends the others. */
ON_REQUEST(endless)
{
    for (int i = 0; i < atoi(program_words[2]); i++)
        start_churning(atoi(program_words[3]), UINT32_MAX);
    usleep(atol(program_words[4]));
}
