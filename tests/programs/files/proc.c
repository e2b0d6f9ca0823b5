/* /proc. Every listed case holds on Linux too; those on request are about this kernel's paging. */
#include <dirent.h>
#include <grp.h>
#include <pthread.h>
#include <pwd.h>
#include <stdarg.h>
#include <sys/prctl.h>

#include "tests/programs/scratch.h"

#define KB_PER_PAGE 4

#define PRESENT   (1ull << 63)
#define SWAPPED   (1ull << 62)
#define OF_FILE   (1ull << 61)
#define EXCLUSIVE (1ull << 56)

static char text[16 * PAGE];
static size_t text_size;

static const char *read_all(int file)
{
    ssize_t step;

    for (text_size = 0; (step = read(file, text + text_size, sizeof(text) - 1 - text_size)) > 0;)
        text_size += step;
    CHECK(step == 0 && close(file) == 0);
    text[text_size] = '\0';
    return text;
}

__attribute__((format(printf, 1, 2))) static const char *path_of(const char *format, ...)
{
    static char path[100];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(path, sizeof(path), format, arguments);
    va_end(arguments);
    return path;
}

static const char *contents(const char *path)
{
    return read_all(open(path, O_RDONLY));
}

static const char *target_of(const char *link)
{
    ssize_t size = readlink(link, text, sizeof(text) - 1);

    text[size < 0 ? 0 : size] = '\0';
    return text;
}

static long number_after(const char *label, const char *lines)
{
    const char *found = strstr(lines, label);

    CHECK(found);
    return strtol(found + strlen(label), NULL, 10);
}

static long pages_after(const char *label, const char *lines)
{
    return number_after(label, lines) / KB_PER_PAGE;
}

static long own_pages(const char *label)
{
    return pages_after(label, contents("/proc/self/status"));
}

/* The lines of smaps, from those of the mapping that starts here. */
static const char *smaps_from(const void *start)
{
    const char *all = contents("/proc/self/smaps");
    const char *found = strstr(all, path_of("\n%08x-", (uintptr_t)start));

    CHECK(found);
    return found;
}

/* From 1, as in proc(5). */
static long long stat_field(pid_t pid, int number)
{
    const char *at = strrchr(contents(path_of("/proc/%d/stat", pid)), ')');

    for (; number > 2; number--)
        CHECK(at && (at = strchr(at + 1, ' ')));
    return strtoll(at, NULL, 10);
}

static uint64_t pagemap_entry(const void *address)
{
    int file = open("/proc/self/pagemap", O_RDONLY);
    uint64_t entry;

    CHECK(pread64(file, &entry, 8, (uintptr_t)address / PAGE * 8) == 8 && close(file) == 0);
    return entry;
}

static bool lists(const char *path, int number)
{
    DIR *folder = opendir(path);
    bool is_found = false;

    CHECK(folder);
    for (const struct dirent64 *entry; (entry = readdir64(folder));)
        is_found |= atoi(entry->d_name) == number;
    closedir(folder);
    return is_found;
}

static int write_to(const char *path, const char *words)
{
    int file = open(path, O_WRONLY | O_TRUNC), result = write(file, words, strlen(words));

    close(file);
    return result;
}

/* Gaps on both sides keep it from merging with another mapping. */
static char *map_alone(unsigned pages)
{
    char *memory = map_pages(pages + 2) + PAGE;

    CHECK(mprotect(memory - PAGE, PAGE, PROT_NONE) == 0);
    CHECK(mprotect(memory + pages * PAGE, PAGE, PROT_NONE) == 0);
    return memory;
}

static pid_t start_sleeper(void)
{
    pid_t child = must_fork();

    if (child == 0)
        _exit(pause());
    while (!strstr(contents(path_of("/proc/%d/stat", child)), ") S "))
        sched_yield();
    return child;
}

static void end_sleeper(pid_t child)
{
    CHECK(kill(child, SIGKILL) == 0 && status_of(child) == SIGKILL);
}

CASE(each_process_has_a_folder)
{
    CHECK(atoi(target_of("/proc/self")) == getpid() && lists("/proc", getpid()));
    ENDS_WITH(0, CHECK(atoi(target_of("/proc/self")) == getpid()));

    pid_t child = start_sleeper();
    CHECK(lists("/proc", child) && stat_field(child, 4) == getpid());
    CHECK(facts_at(path_of("/proc/%d", child)).st_uid == geteuid());
    end_sleeper(child);
    FAILS(access(path_of("/proc/%d", child), F_OK), ENOENT);
    CHECK(!lists("/proc", child));
    FAILS(access(path_of("/proc/0%d", getpid()), F_OK), ENOENT);
    CHECK(S_ISREG(facts_at("/proc/meminfo").st_mode) && facts_at("/proc/meminfo").st_size == 0);
}

CASE(a_file_opened_before_fork_describes_the_opener)
{
    int file = open("/proc/self/status", O_RDONLY);

    ENDS_WITH(0, CHECK(number_after("\nPid:", read_all(file)) == getppid()));
}

CASE(files_outlive_their_process)
{
    pid_t child = start_sleeper();
    int folder = open(path_of("/proc/%d", child), O_RDONLY),
        file = openat(folder, "statm", O_RDONLY);
    siginfo_t news;

    CHECK(chdir(path_of("/proc/%d/task/%d/fd", child, child)) == 0);
    CHECK(kill(child, SIGKILL) == 0 && waitid(P_PID, child, &news, WEXITED | WNOWAIT) == 0);
    CHECK(strstr(read_all(openat(folder, "status", O_RDONLY)), "State:\tZ (zombie)\n"));
    CHECK(!strstr(text, "VmRSS") && strcmp(read_all(dup(file)), "0 0 0 0 0 0 0\n") == 0);
    CHECK(!*read_all(openat(folder, "cmdline", O_RDONLY)) && stat_field(child, 52) == SIGKILL);
    FAILS(readlinkat(folder, "exe", text, 100), ENOENT);
    CHECK(status_of(child) == SIGKILL);
    FAILS(pread(file, text, 100, 0), ESRCH);
    CHECK(openat(folder, "status", O_RDONLY) < 0 && !lists("/proc", child) && access("0", 0) < 0);
}

FILE_CASE(its_names_cannot_be_changed)
{
    int file = open("/proc/meminfo", O_RDONLY);

    FAILS(mkdir("/proc/new", 0777), ENOENT);
    FAILS(open("/proc/self/new", O_WRONLY | O_CREAT, 0666), ENOENT);
    CHECK(unlink("/proc/meminfo") < 0 && rename("/proc/self/stat", "stat") < 0);
    FAILS(link("/proc/meminfo", "memory"), EXDEV);
    CHECK(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, file, 0) == MAP_FAILED);
    FAILS(execl("/proc/meminfo", "meminfo", NULL), EACCES);
    FAILS(read(file, (void *)(uintptr_t)PAGE, 10), EFAULT);
    CHECK(write_to("/proc/self/status", "text") < 0);
}

CASE(descriptors_come_and_go)
{
    CHECK(dup2(open("/dev/null", O_RDONLY), 77) == 77 && lists("/proc/self/fd", 77));
    CHECK(strcmp(target_of("/proc/self/fd/77"), "/dev/null") == 0 && close(77) == 0);
    FAILS(lstat64("/proc/self/fd/77", &(struct stat64){0}), ENOENT);
    CHECK(!lists("/proc/self/fd", 77));
}

CASE(another_users_memory_is_private)
{
    if (geteuid() != 0)
        return;
    give_up_root();
    CHECK(number_after("\nUid:", contents(path_of("/proc/%d/status", getppid()))) == 0);
    FAILS(open(path_of("/proc/%d/smaps", getppid()), O_RDONLY), EACCES);
    FAILS(open(path_of("/proc/%d/environ", getppid()), O_RDONLY), EACCES);
    CHECK(!*target_of(path_of("/proc/%d/cwd", getppid())));
    CHECK(number_after("\nUid:", contents("/proc/self/status")) == NOBODY);
}

CASE(the_arguments_are_shown_as_they_are_now)
{
    pid_t child = start_sleeper();

    crowd_out();
    CHECK(strcmp(contents(path_of("/proc/%d/cmdline", child)), program_words[0]) == 0);
    CHECK(text[text_size - 1] == '\0' && stat_field(child, 48) == (uintptr_t)program_words[0]);
    CHECK(!environ[0] || strcmp(contents("/proc/self/environ"), environ[0]) == 0);
    CHECK(stat_field(child, 28) == (uintptr_t)(program_words - 1));
    program_words[0][0] = '!';
    CHECK(contents("/proc/self/cmdline")[0] == '!');
    end_sleeper(child);
}

CASE(status_shows_signals_and_the_mask)
{
    sigset_t set;

    umask(027);
    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGUSR1) == 0);
    CHECK(sigprocmask(SIG_SETMASK, &set, NULL) == 0 && kill(getpid(), SIGUSR1) == 0);
    CHECK(strstr(contents("/proc/self/status"), "\nUmask:\t0027\nState:\tR (running)\n"));
    CHECK(strstr(text, "\nShdPnd:\t0000000000000200\nSigBlk:\t0000000000000200\n"));
}

CASE(status_follows_mapping_and_locking)
{
    long size = own_pages("VmSize:"), data = own_pages("VmData:");
    char *memory = map_pages(10);

    CHECK(own_pages("VmSize:") == size + 10 && own_pages("VmData:") == data + 10);
    CHECK(stat_field(getpid(), 23) == (size + 10) * PAGE);
    CHECK(atol(contents("/proc/self/statm")) == size + 10);
    CHECK(own_pages("VmLck:") == 0 && mlock(memory, 3 * PAGE) == 0 && own_pages("VmLck:") == 3);
    CHECK(munlock(memory, PAGE) == 0 && own_pages("VmLck:") == 2);
    CHECK(own_pages("VmPTE:") > 0 && pages_after("VmHWM:", text) >= pages_after("VmRSS:", text));
}

CASE(smaps_shows_copy_on_write)
{
    char *memory = map_alone(6);

    smaps_from(memory); /* so that its own faults come first */
    memset(memory, 1, 4 * PAGE);

    const char *lines = smaps_from(memory);
    CHECK(pages_after("\nSize:", lines) == 6 && pages_after("\nRss:", lines) == 4);
    CHECK(pages_after("Private_Dirty:", lines) == 4 && pages_after("Anonymous:", lines) == 4);

    pid_t child = start_sleeper();
    poke(memory, 2);
    lines = smaps_from(memory);
    CHECK(pages_after("Private_Dirty:", lines) == 1 && pages_after("Shared_Dirty:", lines) == 3);
    CHECK(number_after("\nPss:", lines) == KB_PER_PAGE + 3 * KB_PER_PAGE / 2);
    CHECK((pagemap_entry(memory) & EXCLUSIVE) && !(pagemap_entry(memory + PAGE) & EXCLUSIVE));
    end_sleeper(child);
}

CASE(smaps_shows_locked_pages)
{
    char *memory = map_alone(3);

    CHECK(mlock(memory, 3 * PAGE) == 0 && pages_after("Locked:", smaps_from(memory)) == 3);
    CHECK(pages_after("\nRss:", smaps_from(memory)) == 3 && strstr(text, " lo "));
    CHECK(madvise(memory, PAGE, MADV_DONTFORK) == 0 && strstr(smaps_from(memory), " dc "));
    CHECK(strstr(contents("/proc/self/smaps_rollup"), " [rollup]\nRss:"));
    CHECK(pages_after("Locked:", text) == 3);
}

FILE_CASE(maps_names_the_files)
{
    char wanted[5000], folder[4096];
    int file = make_file("f", "text");
    char *memory = map(1, MAP_SHARED, file, 0), *shared = map(1, SHARED_ANONYMOUS, -1, 0);
    unsigned long long inode;
    int name;

    CHECK(getcwd(folder, sizeof(folder)) && rename("f", "g") == 0);
    sprintf(wanted, "%s/g\n", folder);

    const char *line = smaps_from(memory);
    CHECK(sscanf(line, "%*s %*s %*s %*s %llu %n", &inode, &name) == 1);
    CHECK(inode == facts(file).st_ino && strncmp(line + name, wanted, strlen(wanted)) == 0);
    CHECK(unlink("g") == 0 && close(file) == 0);
    CHECK(strncmp(strchr(smaps_from(memory) + 1, '\n') - 10, " (deleted)", 10) == 0);
    CHECK(strstr(smaps_from(shared), " /dev/zero (deleted)\n") && strstr(text, " [stack]\n"));
}

CASE(a_file_can_be_read_in_any_pieces)
{
    static char whole[sizeof(text)];
    int file = open("/proc/self/maps", O_RDONLY);
    size_t size = snprintf(whole, sizeof(whole), "%s", contents("/proc/self/maps"));
    char byte;

    for (size_t at = 0; at < size; at++)
        CHECK(read(file, &byte, 1) == 1 && byte == whole[at]);
    CHECK(read(file, &byte, 1) == 0 && pread(file, text, 90, 70) == 90);
    CHECK(memcmp(text, whole + 70, 90) == 0 && pread(file, text, 1, 1000000) == 0);
    CHECK(lseek(file, 0, SEEK_SET) == 0 && strcmp(read_all(file), whole) == 0);
}

CASE(pagemap_has_an_entry_for_each_page)
{
    char *memory = map_alone(2), *shared = map(1, SHARED_ANONYMOUS, -1, 0);
    int file = open("/proc/self/pagemap", O_RDONLY);
    const uint64_t bits = PRESENT | SWAPPED | OF_FILE;

    poke(memory, 1);
    poke(shared, 1);
    CHECK((pagemap_entry(memory) & bits) == PRESENT && !(pagemap_entry(memory + PAGE) & bits));
    CHECK((pagemap_entry(shared) & bits) == (PRESENT | OF_FILE));
    FAILS(pread(file, text, 8, 4), EINVAL);
    FAILS(read(file, text, 7), EINVAL);
    CHECK(pread(file, text, 8, UINT32_MAX / PAGE * 8) == 0);
}

CASE(the_machines_files_have_their_lines)
{
    long total = number_after("MemTotal:", contents("/proc/meminfo"));
    double up, idle;

    CHECK(total > number_after("MemFree:", text) && total >= number_after("MemAvailable:", text));
    CHECK(number_after("SwapTotal:", text) >= number_after("SwapFree:", text));
    CHECK(number_after("\npgfault ", contents("/proc/vmstat")) > 0);
    CHECK(number_after("\nprocs_running ", contents("/proc/stat")) > 0 && strstr(text, "\ncpu0 "));
    CHECK(sscanf(contents("/proc/uptime"), "%lf %lf", &up, &idle) == 2);
    CHECK(number_after("processor\t:", contents("/proc/cpuinfo")) == 0);
    CHECK(atoi(contents("/proc/sys/kernel/pid_max")) > getpid());
    CHECK(atoi(contents("/proc/sys/vm/max_map_count")) > 1000);
    CHECK(contents("/sys/devices/system/cpu/online")[0] == '0');

    struct utsname names;
    CHECK(uname(&names) == 0 && strstr(contents("/proc/sys/kernel/osrelease"), names.release));
}

CASE(the_oom_score_is_kept_and_inherited)
{
    const char *path = "/proc/self/oom_score_adj";

    CHECK(write_to(path, "900\n") == 4 && strcmp(contents(path), "900\n") == 0);
    ENDS_WITH(0, CHECK(atoi(contents(path)) == 900));
    FAILS(write_to(path, "1001"), EINVAL);
    FAILS(write_to(path, "much"), EINVAL);

    int file = open(path, O_WRONLY);
    give_up_root();
    FAILS(write(file, "-1000", 5), EACCES);
}

static pthread_barrier_t meeting;
static pid_t other_id;

static void *meet_twice(void *unused)
{
    char name[16];

    other_id = gettid();
    CHECK(strcmp(target_of("/proc/thread-self"), path_of("%d/task/%d", getpid(), other_id)) == 0);
    pthread_barrier_wait(&meeting);
    pthread_barrier_wait(&meeting);
    CHECK(prctl(PR_GET_NAME, name) == 0 && strcmp(name, "worker") == 0);
    return unused;
}

CASE(each_thread_has_a_folder)
{
    pthread_t other;
    char name[16];

    CHECK(write_to("/proc/self/comm", "a name that is too long") == 23);
    CHECK(pthread_barrier_init(&meeting, NULL, 2) == 0);
    CHECK(pthread_create(&other, NULL, meet_twice, NULL) == 0);
    pthread_barrier_wait(&meeting);
    CHECK(lists("/proc/self/task", getpid()) && lists("/proc/self/task", other_id));
    CHECK(!lists("/proc", other_id) && stat_field(getpid(), 20) == 2);
    CHECK(number_after("\nPid:", contents(path_of("/proc/self/task/%d/status", other_id))) ==
          other_id);
    CHECK(number_after("Tgid:", text) == getpid() && number_after("Threads:", text) == 2);
    CHECK(pthread_setname_np(other, "worker") == 0 && pthread_getname_np(other, name, 16) == 0);
    CHECK(strcmp(name, "worker") == 0 && holds("/proc/self/comm", "a name that is \n"));
    ENDS_WITH(0, FAILS(write_to(path_of("/proc/%d/comm", getppid()), "other"), EINVAL));
    pthread_barrier_wait(&meeting);
    CHECK(pthread_join(other, NULL) == 0);
    while (lists("/proc/self/task", other_id))
        sched_yield();
}

CASE(a_parent_in_vfork_keeps_its_memory)
{
    long size = own_pages("VmSize:");
    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */

    if (child == 0) /* NOLINTNEXTLINE(clang-analyzer-unix.Vfork) */
        _exit(pages_after("VmSize:", contents(path_of("/proc/%d/status", getppid()))) != size);
    CHECK(status_of(child) == 0);
}

/* In 100 frames, under a policy that evicts the oldest pages. */
ON_REQUEST(swapped_pages_are_counted)
{
    char *memory = map_alone(20), *shared = map(10, SHARED_ANONYMOUS, -1, 0);

    memset(memory, 1, 20 * PAGE);
    memset(shared, 1, 10 * PAGE);
    crowd_out();
    CHECK(pages_after("Swap:", smaps_from(memory)) == 20 && pagemap_entry(memory) >> 61 == 2);
    CHECK(pages_after("Swap:", smaps_from(shared)) == 10 && own_pages("VmSwap:") >= 20);
    CHECK(own_pages("VmHWM:") == 100 && own_pages("VmRSS:") < 100);

    /* A page that is read back keeps its slot, and so is clean. */
    peek(memory);
    CHECK(pages_after("Private_Clean:", smaps_from(memory)) == 1);
    CHECK(pages_after("SwapCached:", contents("/proc/meminfo")) >= 1);
    CHECK(pages_after("SwapTotal:", text) - pages_after("SwapFree:", text) >= 30);
    CHECK(pages_after("MemFree:", text) + pages_after("Cached:", text) +
              pages_after("AnonPages:", text) ==
          100);
    CHECK(mlock(memory, 5 * PAGE) == 0 && pages_after("Mlocked:", contents("/proc/meminfo")) == 5);
}

/* A fault clears the accessed bits, so only the last round, which has none, is checked. */
ON_REQUEST(looking_changes_no_bit)
{
    char *memory = map_alone(8);
    long referenced = 0, dirty = 0;

    for (unsigned i = 0; i < 8; i++)
        peek(memory + i * PAGE);
    for (unsigned round = 0; round < 2; round++) {
        poke(map_pages(1), 1);
        peek(memory);
        peek(memory + PAGE);
        poke(memory + 2 * PAGE, 1);
        for (unsigned look = 0; look < 2; look++) {
            contents("/proc/self/status");
            pagemap_entry(memory + 5 * PAGE);
            referenced = pages_after("Referenced:", smaps_from(memory));
            dirty = pages_after("Private_Dirty:", smaps_from(memory));
        }
    }
    CHECK(referenced == 3 && dirty == 1);
}

/* Prints the files with no fault in between, or after, for comparison with the run's results. */
ON_REQUEST(print_the_figures)
{
    static const char *const paths[] = {"/proc/self/stat", "/proc/self/status", "/proc/vmstat",
                                        "/proc/meminfo"};

    crowd_out();
    crowd_out();
    for (unsigned round = 0; round < 2; round++)
        for (unsigned i = 0; i < ARRAY_LENGTH(paths); i++)
            CHECK(contents(paths[i]) && write(STDOUT_FILENO, text, round * text_size) >= 0);
    __asm__ volatile("int $0x80" : : "a"(SYS_exit_group), "b"(0));
}

/* The killer must take the small child, and then the large one; never the parent, which is larger.
 */
ON_REQUEST(the_oom_score_chooses_the_victim)
{
    pid_t small = start_sleeper(), large = must_fork();

    if (large == 0) {
        memset(map_pages(100), 1, 100 * PAGE);
        for (;;)
            pause();
    }
    while (number_after("VmData:", contents(path_of("/proc/%d/status", large))) < 400 ||
           !strstr(text, "sleeping"))
        sched_yield();
    CHECK(write_to("/proc/self/oom_score_adj", "-1000") > 0);
    CHECK(write_to(path_of("/proc/%d/oom_score_adj", small), "1000") > 0);

    pid_t first;
    while ((first = waitpid(-1, NULL, WNOHANG)) == 0) {
        poke(map_pages(1), 1);
        sched_yield();
    }
    CHECK(first == small);
    while (waitpid(large, NULL, WNOHANG) == 0) {
        poke(map_pages(1), 1);
        sched_yield();
    }
}

/* Its course depends on how many of its pages are resident. */
ON_REQUEST(act_on_the_resident_size)
{
    char *memory = map_pages(200);

    memset(memory, 1, 200 * PAGE);
    if (own_pages("VmRSS:") > 150)
        memset(memory, 2, 200 * PAGE);
}

ON_REQUEST(glance_at_the_status)
{
    memset(map_pages(200), 1, 200 * PAGE);
    CHECK(number_after("Threads:", contents("/proc/self/status")) == 1);
    CHECK(sysconf(_SC_NPROCESSORS_ONLN) == 1 && sysconf(_SC_NPROCESSORS_CONF) == 1);
}

/* Each allocation on the way to a file fails in turn. */
ON_REQUEST(memory_may_run_out)
{
    unsigned failures = 0;

    for (unsigned count = 1; count < 100; count++) {
        pid_t child = start_sleeper();
        char setting[30], reason[200];

        sprintf(setting, "fail-alloc=%u", count);
        CHECK(syscall(SYS_configure, setting, reason, sizeof(reason)) == 0);

        int file = open(path_of("/proc/%d/task/%d/smaps", child, child), O_RDONLY);
        bool has_failed = file < 0 || read(file, text, 100) < 0;
        CHECK(!has_failed || errno == ENOMEM);
        CHECK(syscall(SYS_configure, "fail-alloc=0", reason, sizeof(reason)) == 0);
        failures += has_failed;
        close(file);
        end_sleeper(child);
    }
    CHECK(failures > 10 && failures < 99);
}

/* A bare Linux has no users at all. */
ON_REQUEST(root_and_nobody_are_users)
{
    FILE *users = fopen("/etc/passwd", "r"), *groups = fopen("/etc/group", "r");
    const struct passwd *user;

    CHECK(users && (user = fgetpwent(users)) && strcmp(user->pw_name, "root") == 0);
    while ((user = fgetpwent(users)) && strcmp(user->pw_name, "nobody") != 0)
        continue;
    CHECK(user && user->pw_uid == NOBODY && groups && fgetgrent(groups)->gr_gid == 0);
}
