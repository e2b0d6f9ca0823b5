/* Running out of threads, and out of memory among threads. Each case would harm a real machine. */
#include "tests/programs/cases.h"
#include "tests/programs/threads/threads.h"

#define MAX_THREADS 1024 /* in the machine, beyond each process's first */

static pthread_t threads[MAX_THREADS + 1];
static int from_child[2];
static char *memory;

static void *stay_until_told(void *nothing)
{
    await(1);
    return nothing;
}

static unsigned start_all_that_fit(void)
{
    unsigned count = 0;
    int error;

    require_faultline();
    while ((error = try_to_start(&threads[count], stay_until_told, NULL)) == 0)
        CHECK(++count <= MAX_THREADS);
    CHECK(error == EAGAIN);
    return count;
}

ON_REQUEST(past_the_limit_clone_gives_eagain)
{
    ENDS_WITH(SIGKILL, (CHECK(start_all_that_fit() == MAX_THREADS), raise(SIGKILL)));
    CHECK(start_all_that_fit() == MAX_THREADS);
    ENDS_WITH(0, CHECK(start_all_that_fit() == 0));
    reach(1);
    for (unsigned i = 0; i < MAX_THREADS; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
    last_step = 0;
    CHECK(usleep(100000) == 0 && start_all_that_fit() == MAX_THREADS);
}

static void *end_at_once(void *nothing)
{
    return nothing;
}

ON_REQUEST(threads_that_have_ended_do_not_count)
{
    for (unsigned i = 0; i < 3 * MAX_THREADS; i++)
        CHECK(try_to_start(threads, end_at_once, NULL) == 0 && pthread_join(*threads, NULL) == 0);
}

/* The rest are for a machine with 500 pages of swap. */
static void dirty_pages(void)
{
    require_faultline();
    await(1);
    for (char *page = map_pages(4000);; page += PAGE)
        poke(page, 1);
}

static void start_many(void (*run)(void))
{
    for (unsigned i = 0; i < 10; i++)
        start(run);
}

/* It fits only if the victim's pages were given back. */
static void use_most_of_swap(void)
{
    char *pages = memset(map_pages(350), 2, 350 * PAGE);

    CHECK(is_filled(pages, 350 * PAGE, 2) && munmap(pages, 350 * PAGE) == 0);
}

ON_REQUEST(the_killer_ends_every_thread_of_the_process_that_faults)
{
    ENDS_WITH(SIGKILL,
              (start_many(sleep_for_ever), start_many(dirty_pages), reach(1), sleep_for_ever()));
    use_most_of_swap();
}

static void read_for_ever(void)
{
    for (unsigned page = 0;; page = (page + 1) % 280)
        CHECK(peek(memory + page * PAGE) == 1);
}

static pid_t start_a_hog(void (*then)(void))
{
    CHECK(pipe(from_child) == 0);

    pid_t hog = must_fork();
    if (hog == 0) {
        memory = memset(map_pages(280), 1, 280 * PAGE);
        start_many(sleep_for_ever);
        start(read_for_ever);
        then();
        sleep_for_ever();
    }
    CHECK(close(from_child[1]) == 0);
    receive_byte(from_child[0]);
    return hog;
}

static void say_ready(void)
{
    send_byte(from_child[1]);
}

ON_REQUEST(the_killer_ends_every_thread_of_another_process)
{
    pid_t hog = start_a_hog(say_ready);

    use_most_of_swap();
    CHECK(status_of(hog) == SIGKILL);
}

static int borrow_and_sleep(UNUSED void *nothing)
{
    say_ready();
    sleep_for_ever();
}

static void lend_to_a_sleeper(void)
{
    lend_memory_to(borrow_and_sleep);
}

/* The memory comes back only when both are dead. The pipe's end shows that the child is. */
ON_REQUEST(the_killer_ends_a_process_and_the_child_that_has_its_memory)
{
    pid_t hog = start_a_hog(lend_to_a_sleeper);
    char byte;

    use_most_of_swap();
    CHECK(status_of(hog) == SIGKILL && read(from_child[0], &byte, 1) == 0);
}

static int borrow_and_dirty(UNUSED void *nothing)
{
    say_ready();
    reach(1);
    dirty_pages();
    return 0;
}

static void lend_to_a_hog(void)
{
    lend_memory_to(borrow_and_dirty);
}

ON_REQUEST(the_killer_ends_a_child_of_vfork_and_the_threads_that_share_with_it)
{
    pid_t hog = start_a_hog(lend_to_a_hog);
    char byte;

    CHECK(status_of(hog) == SIGKILL && read(from_child[0], &byte, 1) == 0);
    use_most_of_swap();
}
