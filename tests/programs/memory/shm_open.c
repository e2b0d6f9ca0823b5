/* The clauses and errors of shm_open(3) and shm_unlink(3). */
#include "tests/programs/scratch.h"

static char name[32];

static void remove_it(void)
{
    shm_unlink(name);
}

static int create(mode_t mode)
{
    if (!name[0])
        CHECK(sprintf(name, "/faultline-test-%d", getpid()) > 0 && atexit(remove_it) == 0);

    int object = shm_open(name, O_RDWR | O_CREAT | O_EXCL, mode);
    CHECK(object >= 0);
    return object;
}

static char *create_and_map(void)
{
    int object = create(0600);

    CHECK(ftruncate(object, PAGE) == 0);

    char *memory = map(1, MAP_SHARED, object, 0);
    CHECK(close(object) == 0);
    return memory;
}

CASE(a_new_object_is_empty_and_its_makers)
{
    give_up_root();
    umask(027);

    int object = create(0666);
    CHECK(facts(object).st_size == 0 && (facts(object).st_mode & 0777) == 0640);
    CHECK(facts(object).st_uid == geteuid() && facts(object).st_gid == getegid());
    CHECK(ftruncate(object, 2 * PAGE) == 0 &&
          is_filled(map(2, MAP_SHARED, object, 0), 2 * PAGE, 0));
}

CASE(the_descriptor_is_the_lowest_and_closes_on_exec)
{
    int lowest = dup(STDERR_FILENO);

    CHECK(dup(lowest) > lowest && close(lowest) == 0 && create(0600) == lowest);
    CHECK(fcntl(lowest, F_GETFD) == FD_CLOEXEC);
}

CASE(processes_share_it_by_name_after_it_is_closed)
{
    char *memory = create_and_map();

    ENDS_WITH(0, {
        CHECK(munmap(memory, PAGE) == 0);
        poke(map(1, MAP_SHARED, shm_open(name, O_RDWR | O_CREAT, 0), 0), 'c');
        crowd_out();
    });
    CHECK(peek(memory) == 'c');
}

CASE(read_only_is_read_only)
{
    poke(create_and_map(), 'r');

    int object = shm_open(name, O_RDONLY, 0);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, object, 0), EACCES);
    CHECK(peek(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, object, 0)) == 'r');
}

CASE(o_trunc_empties_it)
{
    create_and_map();
    CHECK(facts(shm_open(name, O_RDWR, 0)).st_size == PAGE);
    CHECK(facts(shm_open(name, O_RDWR | O_TRUNC, 0)).st_size == 0);
}

CASE(unlinking_removes_the_name_and_not_the_memory)
{
    char *old = create_and_map();

    poke(old, 'o');
    CHECK(shm_unlink(name) == 0);
    FAILS(shm_open(name, O_RDWR, 0), ENOENT);
    FAILS(shm_unlink(name), ENOENT);
    crowd_out();
    CHECK(peek(create_and_map()) == 0 && peek(old) == 'o');
}

CASE(one_of_many_makes_it)
{
    pid_t children[4];
    unsigned makers = 0;

    CHECK(close(create(0600)) == 0 && shm_unlink(name) == 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++)
        if ((children[i] = must_fork()) == 0)
            _exit(shm_open(name, O_RDWR | O_CREAT | O_EXCL, 0600) < 0 ? errno : 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(children); i++) {
        int status = status_of(children[i]);

        CHECK(status == 0 || WEXITSTATUS(status) == EEXIST);
        makers += status == 0;
    }
    CHECK(makers == 1);
}

CASE(its_mode_is_obeyed)
{
    give_up_root();
    create(0400);
    FAILS(shm_open(name, O_RDWR, 0), EACCES);
    FAILS(shm_open(name, O_RDONLY | O_TRUNC, 0), EACCES);
    CHECK(shm_open(name, O_RDONLY, 0) >= 0);
}

/* It takes root to be two users. */
CASE(another_user_cannot_unlink_it)
{
    create(0666);
    if (geteuid() == 0)
        ENDS_WITH(0, give_up_root(); FAILS(shm_unlink(name), EACCES));
    CHECK(shm_unlink(name) == 0);
}

CASE(a_bad_name_is_refused)
{
    FAILS(shm_open("/", O_RDWR | O_CREAT, 0600), EINVAL);
    FAILS(shm_open("/a/b", O_RDWR | O_CREAT, 0600), EINVAL);
    /* Which of the two depends on the version of the C library. */
    CHECK(shm_open(name_of_length(4097), O_RDWR | O_CREAT, 0600) < 0 &&
          (errno == ENAMETOOLONG || errno == EINVAL));
}

CASE(it_needs_a_descriptor)
{
    int object = create(0600);

    set_limit(RLIMIT_NOFILE, object + 1);
    FAILS(shm_open(name, O_RDWR, 0), EMFILE);
}

/* Each generation fills its table, and holds it while the next runs. */
ON_REQUEST(the_machine_runs_out_of_open_files)
{
    require_faultline();
    create(0600);
    while (shm_open(name, O_RDWR, 0) >= 0 || errno == EMFILE) {
        pid_t child = errno == EMFILE ? must_fork() : -1;

        if (child > 0)
            _exit(status_of(child) != 0);
        if (child == 0)
            closefrom(3);
        errno = 0;
    }
    CHECK(errno == ENFILE);
}
