/*
 * fuzz_calls SEED CALLS THREADS NUMBER...
 *
 * Has workers make the system calls with these numbers, with random arguments, until CALLS of them
 * have returned. Each worker starts with THREADS threads, which all make calls. A worker that waits
 * is signalled, and one that still waits or has died is replaced. Prints each number with how often
 * it failed and how often it succeeded.
 */
#include <ftw.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include "tests/programs/stress/fuzz_arguments.h"

#define SUPERVISOR   2   /* the first process's pid and group */
#define REPORTS      200 /* the workers' descriptor for them */
#define WORKER_CALLS 300
#define MAX_NUMBERS  256

static uint32_t numbers[MAX_NUMBERS], number_count, tallies[MAX_NUMBERS][2];
static unsigned thread_count;

struct report {
    uint8_t which, succeeded;
};

static bool would_harm_the_supervisor(uint32_t number, const uintptr_t arguments[6])
{
    bool names_a_process = number == SYS_kill || number == SYS_tkill || number == SYS_tgkill ||
                           number == SYS_setpgid || number == SYS_rt_sigqueueinfo ||
                           number == SYS_rt_tgsigqueueinfo || number == SYS_prlimit64;

    for (unsigned i = 0; i < 2; i++)
        if (names_a_process ? abs((int)arguments[i] % 1000000) == SUPERVISOR
                            : arguments[i] == REPORTS)
            return true;
    return false;
}

static void make_calls(unsigned count);

static int make_a_few_calls(UNUSED void *nothing)
{
    make_calls(below(WORKER_CALLS / 8));
    return 0;
}

static void *be_a_short_thread(void *nothing)
{
    make_a_few_calls(nothing);
    return NULL;
}

/* A thread that is given a random stack dies at once, so these get a good one. */
static long start_a_thread(uint32_t number, const uintptr_t in[6])
{
    pthread_t thread;

    if (number == SYS_clone3)
        return try_to_start(&thread, be_a_short_thread, NULL) ? -1 : 1;

    char *stack = mmap(NULL, SMALL_STACK, READ_WRITE, ANONYMOUS, -1, 0);
    int details = roll() & CLONE_DETAILS & (below(8) ? ~CLONE_SETTLS : ~0);
    if (stack == MAP_FAILED)
        return -1;
    return clone(make_a_few_calls, stack + SMALL_STACK, AS_THREAD | details, NULL, in[2], in[3],
                 in[4]);
}

/* Returns the result, or -1 if the call was not made. */
static long make_a_call(void)
{
    struct report report = {.which = below(number_count)};
    uint32_t number = below(50) ? numbers[report.which] : word('?');
    const char *kinds =
        number < ARRAY_LENGTH(signatures) && signatures[number] ? signatures[number] : "";
    uintptr_t in[6], arrays[6][ARRAY_WORDS];

    for (unsigned i = 0; i < 6; i++, kinds += *kinds != '\0')
        in[i] = argument(*kinds, arrays[i]);
    /* These end the worker or multiply it, so they are made less often. */
    bool is_drastic = number == SYS_exit || number == SYS_exit_group ||
                      number == SYS_rt_sigreturn || number == SYS_fork || number == SYS_vfork ||
                      number == SYS_clone || number == SYS_clone3;
    bool starts_a_thread = (number == SYS_clone || number == SYS_clone3) && below(2);
    if (would_harm_the_supervisor(number, in) || (is_drastic && !starts_a_thread && below(4)))
        return -1;

    long result = starts_a_thread ? start_a_thread(number, in)
                                  : syscall(number, in[0], in[1], in[2], in[3], in[4], in[5]);
    report.succeeded = result != -1;
    if (number == numbers[report.which] && write(REPORTS, &report, sizeof(report)) < 0)
        _exit(0);
    return result;
}

static void make_calls(unsigned count)
{
    pid_t self = getpid();

    for (unsigned left = count; left > 0; left--) {
        if (make_a_call() == 0 && getpid() != self) {
            dice += self = getpid();
            left = 1 + left / 16;
        }
        /* The kernel touches the arena here, since a page may be out of reach by now. */
        syscall(SYS_time, word('a'));
        if (thread_count > 1 && below(4) == 0)
            sched_yield();
    }
}

static void *be_a_long_thread(void *nothing)
{
    make_calls(WORKER_CALLS);
    return nothing;
}

/* Now and then it spoils what the kernel saved: the registers, the flags, the x87 and SSE. */
static void on_signal(UNUSED int signal, UNUSED siginfo_t *details, void *context)
{
    for (unsigned i = below(8) ? 0 : 40; i > 0; i--)
        ((uint32_t *)context)[below(60)] = word('?');
}

/* Earlier workers may have changed any file, so nothing here is sure to succeed. */
static void prepare_files(void)
{
    char folder[32];

    snprintf(folder, sizeof(folder), "/worker-%d", getpid());
    if (mkdir(folder, 0777) < 0 || chdir(folder) < 0 || mkdir("c", 0777) < 0 ||
        symlink("a", "b") < 0)
        return;

    int files[] = {
        open("a", O_RDWR | O_CREAT, 0777),    open("a", O_RDONLY),     open("c", O_RDONLY),
        memfd_create("m", MFD_ALLOW_SEALING), open("/bin/wc", O_RDWR), open("/dev/zero", O_RDWR)};
    if (write(files[0], arena, 5 * PAGE + 100) > 0)
        (void)mmap(arena, 8 * PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, files[0], 0);
    (void)mmap(arena + 8 * PAGE, 4 * PAGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED,
               files[below(ARRAY_LENGTH(files))], 0);
}

static _Noreturn void work(int reports)
{
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO};
    int ends[2];

    CHECK(setpgid(0, 0) == 0 && sigaction(SIGUSR1, &action, NULL) == 0);
    CHECK(dup2(reports, REPORTS) == REPORTS && fcntl(REPORTS, F_SETFD, FD_CLOEXEC) == 0);
    for (int number = STDOUT_FILENO; number <= reports; number++)
        close(number);
    CHECK(pipe(ends) == 0);
    if (fork() == 0) /* so that there is a child to wait for */
        _exit(0);
    arena = memset(map_pages(ARENA_PAGES), 1, ARENA_PAGES * PAGE / 2);
    prepare_files();
    first_epoll = epoll_create1(0);
    eventfd(0, 0);
    socketpair(AF_UNIX, SOCK_STREAM, 0, sockets);
    first_timerfd = syscall(SYS_timerfd_create, CLOCK_MONOTONIC, 0);
    syscall(SYS_timer_create, CLOCK_MONOTONIC, NULL, &first_timer);

    for (unsigned i = 1; i < thread_count; i++)
        try_to_start(&(pthread_t){0}, be_a_long_thread, NULL);
    make_calls(WORKER_CALLS);
    _exit(0);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

/* Or they would fill the store, and later workers could write nothing. */
static void remove_files(pid_t worker)
{
    char folder[32];

    snprintf(folder, sizeof(folder), "/worker-%d", worker);
    nftw(folder, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

/* Returns how many calls the worker and its descendants made. */
static unsigned supervise_a_worker(void)
{
    struct report reports[512];
    unsigned calls = 0, silences = 0;
    int ends[2];

    CHECK(pipe(ends) == 0);
    /* Few frames are slow, because QEMU translates the code again each time that it comes back. */
    syscall(SYS_configure, "frames=100 sampler=fast disk-latency=0 disk-page-time=0", NULL, 0);
    dice = roll() * 0x100000001ull;

    pid_t worker = must_fork();
    if (worker == 0)
        work(ends[1]);
    close(ends[1]);
    while (silences < 3 && calls < 10 * WORKER_CALLS) {
        if (poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 1) == 0) {
            kill(-1, silences++ ? SIGCONT : SIGUSR1);
            continue;
        }

        ssize_t count = read(ends[0], reports, sizeof(reports)) / (ssize_t)sizeof(*reports);
        silences = count ? 0 : 3;
        for (; count-- > 0; calls++)
            tallies[reports[count].which % MAX_NUMBERS][reports[count].succeeded & 1]++;
    }
    kill(-1, SIGKILL);
    CHECK(wait(NULL) > 0 && close(ends[0]) == 0);
    remove_files(worker);
    return calls;
}

int main(int count, char **words)
{
    require_faultline();
    CHECK(getpid() == SUPERVISOR && count > 4 && count - 4 <= MAX_NUMBERS);
    dice = atoi(words[1]);
    thread_count = atoi(words[3]);
    for (; (int)number_count < count - 4; number_count++)
        numbers[number_count] = atoi(words[4 + number_count]);

    for (int calls = atoi(words[2]); calls > 0;)
        calls -= supervise_a_worker();
    for (unsigned i = 0; i < number_count; i++)
        printf("%u %u %u\n", numbers[i], tallies[i][0], tallies[i][1]);
    return 0;
}
