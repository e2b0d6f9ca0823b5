/* Opening, writing and waiting for files. Every CASE holds on Linux too. */
#include <poll.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/sendfile.h>
#include <sys/statvfs.h>
#include <sys/uio.h>

#include "tests/programs/handlers.h"
#include "tests/programs/scratch.h"

FILE_CASE(open_creates_cuts_and_refuses)
{
    CHECK(umask(027) == 022 && close(make_file("f", "text")) == 0);
    CHECK(facts_at("f").st_mode == (S_IFREG | 0640) && facts_at("f").st_nlink == 1);
    CHECK(open("f", O_WRONLY | O_CREAT, 0) >= 0 && holds("f", "text"));
    FAILS(open("f", O_WRONLY | O_CREAT | O_EXCL, 0600), EEXIST);
    FAILS(open("f", O_RDONLY | O_DIRECTORY), ENOTDIR);
    FAILS(open("none/f", O_WRONLY | O_CREAT, 0600), ENOENT);
    FAILS(open("new/", O_WRONLY | O_CREAT, 0600), EISDIR);
    FAILS(open(".", O_RDONLY | O_CREAT, 0600), EISDIR);
    FAILS(openat(99, "f", O_RDONLY), EBADF);
    FAILS(openat(open("f", O_RDONLY), "f", O_RDONLY), ENOTDIR);
    CHECK(creat("f", 0600) >= 0 && holds("f", ""));
}

FILE_CASE(an_open_that_has_no_descriptor_cuts_nothing)
{
    int file = make_file("f", "text");

    set_limit(RLIMIT_NOFILE, file + 1);
    FAILS(open("f", O_WRONLY | O_TRUNC), EMFILE);
    FAILS(dup(file), EMFILE);
    CHECK(facts(file).st_size == 4);
}

FILE_CASE(a_write_past_the_end_leaves_zeros)
{
    static char bytes[3 * PAGE];
    int file = make_file("f", "a");

    CHECK(pwrite(file, "z", 1, sizeof(bytes)) == 1 && lseek(file, 0, SEEK_CUR) == 1);
    CHECK(read(file, memset(bytes, 1, sizeof(bytes)), sizeof(bytes)) == sizeof(bytes));
    CHECK(is_filled(bytes, sizeof(bytes) - 1, 0) && bytes[sizeof(bytes) - 1] == 'z');
    CHECK(pwrite(file, "", 0, 1 << 20) == 0 && facts(file).st_size == sizeof(bytes) + 1);
    FAILS(pwrite(file, "x", 1, -1), EINVAL);
    FAILS(lseek(file, 1 << 20, SEEK_DATA), ENXIO);
}

FILE_CASE(appends_go_to_the_end)
{
    int file = make_file("f", "12"), appender = open("f", O_WRONLY | O_APPEND);

    CHECK(write(file, "3", 1) == 1 && write(appender, "4", 1) == 1 && holds("f", "1234"));
    CHECK(fcntl(file, F_SETFL, O_APPEND) == 0 && write(file, "5", 1) == 1 && holds("f", "12345"));
    CHECK((fcntl(file, F_GETFL) & (O_ACCMODE | O_APPEND | O_CREAT)) == (O_RDWR | O_APPEND));
}

FILE_CASE(vectors_are_gathered_and_scattered)
{
    char first[2], second[3];
    int file = make_file("f", "......");

    CHECK(pwritev(file, (struct iovec[]){{"ab", 2}, {"", 0}, {"cd", 2}}, 3, 1) == 4);
    CHECK(preadv(file, (struct iovec[]){{first, 2}, {second, 3}}, 2, 2) == 4);
    CHECK(holds("f", ".abcd.") && first[1] == 'c' && second[0] == 'd');
}

/* qemu-i386 cannot judge this, since it checks the whole buffer first. */
ON_REQUEST(a_buffer_that_runs_off_its_mapping_gives_a_short_count)
{
    char *memory = map_pages(2);
    int file = memfd_create("f", 0);

    CHECK(munmap(memory + PAGE, PAGE) == 0 && ftruncate(file, 2 * PAGE) == 0);
    CHECK(read(file, memory, 2 * PAGE) == PAGE && lseek(file, 0, SEEK_CUR) == PAGE);
    FAILS(read(file, memory + PAGE, 1), EFAULT);
    FAILS(write(file, memory + PAGE, 1), EFAULT);
}

FILE_CASE(a_file_larger_than_the_frames_is_written_in_one_call)
{
    uint32_t *words = (uint32_t *)map_pages(150), *again = (uint32_t *)map_pages(150);
    int file = make_file("f", "odd");

    for (unsigned i = 0; i < 150 * PAGE / 4; i += 100)
        words[i] = i;
    CHECK(write(file, words, 150 * PAGE) == 150 * PAGE && fsync(file) == 0);
    CHECK(pread(file, again, 150 * PAGE, 3) == 150 * PAGE && !memcmp(words, again, 150 * PAGE));
}

FILE_CASE(a_page_is_written_from_a_cold_mapping_of_itself)
{
    int file = make_file("f", "abc...");
    char *memory = map(1, MAP_SHARED, file, 0);

    crowd_out();
    CHECK(pwrite(file, memory, 3, 3) == 3 && holds("f", "abcabc"));
}

FILE_CASE(a_file_lives_while_it_is_open_or_mapped)
{
    int file = make_file("f", "old");
    char *memory = map(1, MAP_SHARED, file, 0), byte;

    CHECK(unlink("f") == 0 && facts(file).st_nlink == 0 && close(make_file("f", "new")) == 0);
    CHECK(pwrite(file, "b", 1, 0) == 1 && pread(file, &byte, 1, 2) == 1 && close(file) == 0);
    crowd_out();
    CHECK(byte == 'd' && memcmp(memory, "bld", 3) == 0 && holds("f", "new"));
}

FILE_CASE(writing_moves_the_time)
{
    int file = make_file("f", "text");

    make_old(file);
    CHECK(facts(file).st_mtime == LONG_AGO && write(file, "x", 1) == 1);
    CHECK(facts(file).st_mtime != LONG_AGO);
    make_old(file);

    char *memory = map(1, MAP_SHARED, file, 0);
    poke(memory, 'n');
    CHECK(msync(memory, PAGE, MS_SYNC) == 0 && facts(file).st_mtime != LONG_AGO);
}

FILE_CASE(fallocate_reserves_and_punches)
{
    int ends[2], file = make_file("f", "abcdef");

    CHECK(fallocate(file, FALLOC_FL_KEEP_SIZE, 0, 4 * PAGE) == 0 && facts(file).st_size == 6);
    CHECK(fallocate(file, 0, PAGE, PAGE) == 0 && facts(file).st_size == 2 * PAGE);
    CHECK(facts(file).st_blocks >= 2 * PAGE / 512 && pipe(ends) == 0);
    CHECK(fallocate(file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 1, 2) == 0);
    CHECK(memcmp(map(1, MAP_PRIVATE, file, 0), "a\0\0def", 7) == 0);
    FAILS(fallocate(file, FALLOC_FL_PUNCH_HOLE, 0, 1), EOPNOTSUPP);
    FAILS(fallocate(file, 0, 0, 0), EINVAL);
    FAILS(fallocate(open("f", O_RDONLY), 0, 0, 1), EBADF);
    FAILS(fallocate(ends[1], 0, 0, 1), ESPIPE);
    FAILS(fsync(ends[1]), EINVAL);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0 &&
          posix_fadvise(file, 0, 0, 99) == EINVAL);
}

FILE_CASE(the_kernel_copies_between_files)
{
    int from = make_file("f", "0123456789"), to = make_file("g", "");
    off64_t offset = 2;

    CHECK(copy_file_range(from, &offset, to, NULL, 3, 0) == 3 && offset == 5);
    CHECK(sendfile64(to, from, &offset, 100) == 5 && holds("g", "23456789"));
    CHECK(copy_file_range(from, NULL, to, NULL, 3, 0) == 0);
    FAILS(copy_file_range(from, &(off64_t){0}, from, &(off64_t){1}, 5, 0), EINVAL);
}

FILE_CASE(a_memfd_can_be_sealed)
{
    int file = memfd_create("name", MFD_ALLOW_SEALING);

    CHECK(write(file, "abc", 3) == 3 && fcntl(file, F_GET_SEALS) == 0);

    char *memory = map(1, MAP_SHARED, file, 0);
    FAILS(fcntl(file, F_ADD_SEALS, F_SEAL_WRITE), EBUSY);
    CHECK(munmap(memory, PAGE) == 0 && fcntl(file, F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_SEAL) == 0);
    FAILS(write(file, "d", 1), EPERM);
    FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, file, 0), EPERM);
    FAILS(fcntl(file, F_ADD_SEALS, F_SEAL_GROW), EPERM);
    FAILS(fcntl(memfd_create("plain", 0), F_ADD_SEALS, F_SEAL_GROW), EPERM);
    FAILS(memfd_create(name_of_length(250), 0), EINVAL);
}

FILE_CASE(sync_file_range_checks_its_arguments)
{
    int file = make_file("f", "text"), ends[2];

    CHECK(pipe(ends) == 0 && sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE) == 0);
    CHECK(sync_file_range(open(".", O_RDONLY), 1, 1, 7) == 0);
    FAILS(sync_file_range(99, -1, 0, 0), EBADF);
    FAILS(sync_file_range(file, 0, 0, 8), EINVAL);
    FAILS(sync_file_range(file, -1, 1, 0), EINVAL);
    FAILS(sync_file_range(file, 1, -1, 0), EINVAL);
    FAILS(sync_file_range(file, 1, INT64_MAX, 0), EINVAL);
    FAILS(sync_file_range(ends[0], 0, 1, 0), ESPIPE);
    FAILS(sync_file_range(open("/dev/null", O_WRONLY), 0, 1, 0), ESPIPE);
}

FILE_CASE(a_descriptor_has_a_path)
{
    char path[30], target[1000] = {0};
    int file = make_file("f", "text"), only_path = open("f", O_PATH);

    CHECK(sprintf(path, "/proc/self/fd/%d", file) > 0 && readlink(path, target, 999) > 0);
    CHECK(strcmp(strrchr(target, '/'), "/f") == 0 && unlink("f") == 0 && holds(path, "text"));
    CHECK(facts(only_path).st_size == 4);
    FAILS(read(only_path, target, 1), EBADF);
}

FILE_CASE(proc_describes_the_mappings)
{
    char *memory = map(3, MAP_SHARED, make_file("f", "text"), 0), line[500], wanted[50];
    FILE *maps = fopen("/proc/self/maps", "r"), *sizes = fopen("/proc/self/statm", "r");
    unsigned found = 0, mapped, resident;
    pthread_attr_t attributes;
    void *stack;
    size_t size;

    CHECK(maps && sizes && setvbuf(maps, NULL, _IONBF, 0) == 0);
    sprintf(wanted, "%08x-%08x rw-s 00000000 ", (uintptr_t)memory, (uintptr_t)memory + 3 * PAGE);
    while (fgets(line, sizeof(line), maps))
        found += strncmp(line, wanted, strlen(wanted)) == 0;
    CHECK(found == 1 && fscanf(sizes, "%u %u", &mapped, &resident) == 2);
    CHECK(resident > 0 && resident < mapped);

    /* The C library finds the stack in that list. */
    CHECK(pthread_getattr_np(pthread_self(), &attributes) == 0);
    CHECK(pthread_attr_getstack(&attributes, &stack, &size) == 0);
    CHECK((uintptr_t)line - (uintptr_t)stack < size);
}

FILE_CASE(the_other_devices_work)
{
    uint64_t words[2] = {0};

    FAILS(write(open("/dev/full", O_WRONLY), "x", 1), ENOSPC);
    CHECK(lseek(open("/dev/full", O_RDONLY), -5, SEEK_END) == 0);
    CHECK(read(open("/dev/urandom", O_RDONLY), words, 16) == 16 && words[0] != words[1]);
}

FILE_CASE(a_named_pipe_waits_for_its_other_end)
{
    CHECK(mkfifo("p", 0600) == 0 && S_ISFIFO(facts_at("p").st_mode));
    FAILS(open("p", O_WRONLY | O_NONBLOCK), ENXIO);

    pid_t child = must_fork();
    if (child == 0)
        _exit(write(open("p", O_WRONLY), "through", 7) != 7);
    CHECK(holds("p", "through") && status_of(child) == 0);
}

FILE_CASE(poll_and_select_see_a_pipe_fill)
{
    int ends[2], others[2], count;
    struct timeval brief = {0, 2000};
    fd_set in, out;

    CHECK(pipe(ends) == 0 && pipe(others) == 0 && facts(ends[0]).st_ino != facts(others[0]).st_ino);
    FD_ZERO(&in);
    FD_SET(ends[0], &in);
    CHECK(select(20, &in, NULL, NULL, &brief) == 0 && !FD_ISSET(ends[0], &in) && !brief.tv_usec);
    if (must_fork() == 0)
        _exit(usleep(2000) || write(ends[1], "ab", 2) != 2);
    FD_SET(ends[0], &in);
    FD_SET(others[0], &in);
    CHECK(select(20, &in, NULL, NULL, NULL) == 1 && FD_ISSET(ends[0], &in) &&
          !FD_ISSET(others[0], &in));

    struct pollfd asked[] = {{ends[0], POLLIN | POLLRDNORM, 0}, {-1, POLLIN, 0}, {99, POLLIN, 0}};
    CHECK(ppoll(asked, 3, NULL, NULL) == 2 && asked[0].revents == (POLLIN | POLLRDNORM));
    CHECK(asked[2].revents == POLLNVAL && ioctl(ends[0], FIONREAD, &count) == 0 && count == 2);
    FD_ZERO(&out);
    FD_SET(19, &out);
    FAILS(select(20, NULL, &out, NULL, NULL), EBADF);
}

FILE_CASE(pselect_lets_a_blocked_signal_in)
{
    sigset_t none, blocked;

    sigemptyset(&none);
    sigfillset(&blocked);
    CHECK(signal(SIGUSR1, count) != SIG_ERR && sigprocmask(SIG_SETMASK, &blocked, NULL) == 0);
    CHECK(kill(getpid(), SIGUSR1) == 0);
    FAILS(pselect(0, NULL, NULL, NULL, NULL, &none), EINTR);
    CHECK(sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGUSR1));
}

/* "old" holds three pages of 'o'. In the initrd, a private page is copied even for a read. */
ON_REQUEST(mappings_see_the_first_change_to_a_file)
{
    int file = open("old", O_RDONLY);
    char *private = map(3, MAP_PRIVATE, file, 0);
    char *shared = mmap(NULL, 3 * PAGE, PROT_READ, MAP_SHARED, file, 0);

    CHECK(peek(private) == 'o' && peek(shared) == 'o');
    poke(private + PAGE, 'p');
    file = open("old", O_WRONLY);
    CHECK(write(file, "n", 1) == 1 && pwrite(file, "n", 1, PAGE) == 1);
    CHECK(peek(private) == 'n' && peek(private + PAGE) == 'p' && peek(private + 2 * PAGE) == 'o');
    CHECK(peek(shared) == 'n' && peek(shared + 1) == 'o' && peek(shared + PAGE) == 'n');
}

static unsigned long free_pages(void)
{
    struct statvfs store;

    CHECK(statvfs("/", &store) == 0);
    return store.f_bfree;
}

ON_REQUEST(a_full_store_kills_nobody)
{
    static char page[PAGE];
    unsigned long room = free_pages(), written = 0;

    require_faultline();

    int file = make_file("/tmp/large", ""), sparse = make_file("/tmp/sparse", "");
    while (write(file, memset(page, (char)written, PAGE), PAGE) == PAGE)
        written++;
    CHECK(errno == ENOSPC && written == room && free_pages() == 0);
    CHECK(ftruncate(sparse, PAGE) == 0 && pwrite(file, page, 1, PAGE - 1) == 1);
    FAILS(fallocate(sparse, 0, 0, PAGE), ENOSPC);
    FAILS(write(sparse, "x", 1), ENOSPC);
    ENDS_WITH(0, crowd_out());
    CHECK(pread(file, page, PAGE, 7 * PAGE) == PAGE && is_filled(page, PAGE, 7));
    CHECK(close(file) == 0 && unlink("/tmp/large") == 0 && free_pages() == room);
    CHECK(write(sparse, "x", 1) == 1);
}

/* A store has no way to return an error, so Linux too sends this signal. */
ON_REQUEST(a_store_to_a_hole_in_a_full_store_is_a_bus_error)
{
    require_faultline();

    int file = make_file("/tmp/large", ""), sparse = make_file("/tmp/sparse", "");
    CHECK(fallocate(file, 0, 0, free_pages() * PAGE) == 0 && ftruncate(sparse, PAGE) == 0);
    ENDS_WITH(SIGBUS, poke(map(1, MAP_SHARED, sparse, 0), 1));
    ENDS_WITH(0, poke(map(1, MAP_SHARED, file, 0), 1));
}

/* Makes files until that fails. Each gets a byte at `offset`, unless that is 0. */
static void make_files(off_t offset)
{
    char name[20];
    int file;

    do {
        CHECK(sprintf(name, "/tmp/%x", roll()) > 0);
        file = open(name, O_WRONLY | O_CREAT, 0600);
    } while (file >= 0 && (!offset || pwrite(file, "x", 1, offset) == 1) && close(file) == 0);
    CHECK(errno == ENOSPC);
    ENDS_WITH(0, ENDS_WITH(0, crowd_out()));
}

/* Names, and the arrays that reach to far pages, take the kernel's memory and not the store's. */
ON_REQUEST(too_many_files_kill_nobody)
{
    require_faultline();
    make_files(1 << 30);
    make_files(1 << 22);
    make_files(0);
}
