/* What exec keeps, resets and refuses. The program runs itself again to look. */
#include <fenv.h>
#include <spawn.h>

#include "tests/programs/handlers.h"

#define BIG_ARGUMENT 100000

static char big[2 * BIG_ARGUMENT];

ON_REQUEST(after_exec)
{
    sigset_t blocked;

    CHECK(!*program_words[2] && strlen(program_words[3]) == BIG_ARGUMENT && !program_words[4]);
    CHECK(strcmp(environ[0], "ONLY=this") == 0 && !environ[1]);
    CHECK(is_filled(big, sizeof(big), 0) && fegetround() == FE_TONEAREST);
    CHECK(close(10) == 0 && close(11) < 0 && access("null", R_OK) == 0);
    CHECK(signal(SIGUSR1, SIG_DFL) == SIG_DFL && signal(SIGUSR2, SIG_DFL) == SIG_IGN);
    CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGHUP));
}

CASE(exec_keeps_and_resets_what_linux_does)
{
    mask(SIG_BLOCK, SIGHUP);
    signal(SIGUSR1, count);
    signal(SIGUSR2, SIG_IGN);
    fesetround(FE_UPWARD);
    CHECK(dup2(0, 10) == 10 && dup3(0, 11, O_CLOEXEC) == 11 && chdir("/dev") == 0);
    execle(OWN_PROGRAM, "exec", "after_exec", "", memset(big, 'x', BIG_ARGUMENT), NULL,
           (char *[]){"ONLY=this", NULL});
    CHECK(false);
}

CASE(a_failed_exec_loses_nothing)
{
    int file = open("/dev/null", O_RDONLY | O_CLOEXEC);

    memset(big, 'x', sizeof(big) - 1);
    FAILS(execl(OWN_PROGRAM, "exec", big, NULL), E2BIG);
    FAILS(execl("/none", "none", NULL), ENOENT);
    FAILS(execl("/bin", "bin", NULL), EACCES);
    FAILS(execl("/dev/zero", "zero", NULL), EACCES);
    FAILS(execl("/.arguments", "text", NULL), EACCES);
    CHECK(close(file) == 0 && is_filled(big, sizeof(big) - 1, 'x'));
}

CASE(vfork_and_posix_spawn_start_programs)
{
    char *words[] = {"loop", "4", "1", NULL};
    pid_t child;

    CHECK(dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO) >= 0);
    CHECK(posix_spawn(&child, "/bin/loop", NULL, NULL, words, environ) == 0 &&
          status_of(child) == 0);
    if ((child = vfork()) == 0) { /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
        execv("/bin/loop", words);
        _exit(1);
    }
    CHECK(status_of(child) == 0);
}

CASE(a_child_of_vfork_shares_its_parents_memory)
{
    static volatile int shared;
    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */

    if (child == 0) {
        shared = 1; /* NOLINT(clang-analyzer-unix.Vfork) */
        _exit(0);
    }
    CHECK(shared == 1 && status_of(child) == 0);
    CHECK(posix_spawn(&child, "/none", NULL, NULL, program_words, environ) == ENOENT);
    FAILS(wait(NULL), ECHILD);
}

static int kill_parent_and_go_on(void *done)
{
    pid_t parent = getppid();

    CHECK(kill(parent, SIGKILL) == 0);
    while (getppid() == parent)
        sched_yield();
    crowd_out();
    return write(*(int *)done, "x", 1) != 1;
}

CASE(a_child_of_vfork_outlives_its_parent)
{
    int ends[2];

    CHECK(pipe(ends) == 0);
    ENDS_WITH(SIGKILL, clone(kill_parent_and_go_on, big + sizeof(big),
                             CLONE_VM | CLONE_VFORK | SIGCHLD, &ends[1]));
    CHECK(close(ends[1]) == 0 && read(ends[0], big, 1) == 1);
}

/* The second word is a file whose loader is missing. */
ON_REQUEST(refused)
{
    FAILS(execv(program_words[2], program_words + 2), ENOENT);
}
