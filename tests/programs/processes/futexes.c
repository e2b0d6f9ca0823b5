/* Futexes, and the locks that processes build on them. Every case holds on Linux too. */
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>

#include "tests/programs/handlers.h"

static long futex(void *word, int operation, int value, const void *timeout, void *other, int last)
{
    return syscall(SYS_futex, word, operation, value, timeout, other, last);
}

static long wake(void *word)
{
    return futex(word, FUTEX_WAKE, 100, NULL, NULL, 0);
}

/* Returns when the child is asleep on the word: moving it to the same word counts the sleepers. */
static pid_t start_waiter(int *word, int bits)
{
    pid_t child = must_fork();

    if (child == 0)
        _exit(futex(word, FUTEX_WAIT_BITSET, 0, NULL, NULL, bits) != 0);
    for (unsigned tries = 0; futex(word, FUTEX_REQUEUE, 0, (void *)1, word, 0) == 0; tries++)
        CHECK(tries < 1000 && usleep(10000) == 0);
    return child;
}

CASE(a_wait_checks_its_word_and_its_time)
{
    struct timespec soon = {0, 1000000};
    int word = 5;

    FAILS(futex(&word, FUTEX_WAIT_PRIVATE, 4, NULL, NULL, 0), EAGAIN);
    FAILS(futex(&word, FUTEX_WAIT_PRIVATE, 5, &soon, NULL, 0), ETIMEDOUT);
    FAILS(futex(&word, FUTEX_WAIT_BITSET | FUTEX_CLOCK_REALTIME, 5, &soon, NULL, 1), ETIMEDOUT);
    FAILS(futex(&word, FUTEX_WAIT_BITSET, 5, NULL, NULL, 0), EINVAL);
    FAILS(futex((char *)&word + 1, FUTEX_WAIT, 5, NULL, NULL, 0), EINVAL);
    FAILS(futex(NULL, FUTEX_WAIT, 5, NULL, NULL, 0), EFAULT);
    CHECK(wake(&word) == 0);
    handle(SIGALRM, count, 0);
    ualarm(2000, 2000);
    FAILS(futex(&word, FUTEX_WAIT, 5, NULL, NULL, 0), EINTR);
}

CASE(a_word_is_the_same_through_two_addresses_and_after_eviction)
{
    int file = memfd_create("words", 0);

    CHECK(ftruncate(file, 2 * PAGE) == 0);

    int *both = (int *)map(2, MAP_SHARED, file, 0), *second = (int *)map(1, MAP_SHARED, file, 1);
    pid_t child = start_waiter(both + PAGE / sizeof(int) + 3, FUTEX_BITSET_MATCH_ANY);

    crowd_out();
    CHECK(wake(both + 3) == 0 && wake(second + 2) == 0);
    CHECK(wake(second + 3) == 1 && status_of(child) == 0);
}

CASE(a_private_word_is_not_the_childs)
{
    static int word;
    pid_t child = must_fork();

    if (child == 0)
        _exit(futex(&word, FUTEX_WAIT, 0, NULL, NULL, 0));
    usleep(20000);
    CHECK(wake(&word) == 0 && kill(child, SIGTERM) == 0 && status_of(child) == SIGTERM);
}

CASE(waiters_can_be_chosen_and_moved)
{
    int *words = (void *)map(1, SHARED_ANONYMOUS, -1, 0);
    pid_t child = start_waiter(words, 1);

    CHECK(futex(words, FUTEX_WAKE_BITSET, 1, NULL, NULL, 2) == 0);
    FAILS(futex(words, FUTEX_CMP_REQUEUE, 0, (void *)1, words + 1, 9), EAGAIN);
    CHECK(futex(words, FUTEX_CMP_REQUEUE, 0, (void *)1, words + 1, 0) == 1);
    CHECK(wake(words) == 0 && wake(words + 1) == 1 && status_of(child) == 0);
}

CASE(two_processes_take_turns_by_semaphores)
{
    struct {
        sem_t turns[2];
        unsigned count;
    } *shared = (void *)map(1, SHARED_ANONYMOUS, -1, 0);

    CHECK(sem_init(&shared->turns[0], 1, 1) == 0 && sem_init(&shared->turns[1], 1, 0) == 0);

    pid_t child = must_fork();
    for (unsigned step = child == 0; step < 40; step += 2) {
        CHECK(sem_wait(&shared->turns[step % 2]) == 0 && shared->count++ == step);
        CHECK(sem_post(&shared->turns[1 - step % 2]) == 0);
    }
    CHECK(child == 0 || status_of(child) == 0);
}

/* qemu-i386 has no robust futexes. */
ON_REQUEST(a_robust_mutex_outlives_its_owner)
{
    pthread_mutex_t *mutex = (void *)map(1, SHARED_ANONYMOUS, -1, 0);
    pthread_mutexattr_t kind;
    int status;

    pthread_mutexattr_init(&kind);
    pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST);
    CHECK(pthread_mutex_init(mutex, &kind) == 0);

    pid_t child = must_fork();
    if (child == 0)
        _exit(pthread_mutex_lock(mutex) || raise(SIGSTOP) || usleep(10000));
    CHECK(waitpid(child, &status, WUNTRACED) == child && kill(child, SIGCONT) == 0);
    CHECK(pthread_mutex_lock(mutex) == EOWNERDEAD && status_of(child) == 0);
}
