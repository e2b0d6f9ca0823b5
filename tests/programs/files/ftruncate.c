/* The clauses and errors of truncate(2). EINTR, EIO and EROFS cannot happen to a file in RAM. */
#include "tests/programs/scratch.h"

static unsigned pages_held(int file)
{
    return facts(file).st_blocks * 512 / PAGE;
}

FILE_CASE(a_longer_file_loses_its_end)
{
    CHECK(ftruncate(make_file("f", "0123456789"), 4) == 0 && holds("f", "0123"));
    CHECK(truncate("f", 1) == 0 && holds("f", "0") && truncate("f", 0) == 0 && holds("f", ""));
}

FILE_CASE(a_shorter_file_gains_zeros)
{
    static char bytes[4 * PAGE];
    int file = make_file("f", "ab");

    CHECK(ftruncate(file, 3 * PAGE + 1) == 0 && facts(file).st_size == 3 * PAGE + 1);
    CHECK(pread(file, memset(bytes, 1, sizeof(bytes)), sizeof(bytes), 0) == 3 * PAGE + 1);
    CHECK(bytes[1] == 'b' && is_filled(bytes + 2, 3 * PAGE - 1, 0));
    CHECK(ftruncate64(file, 3ll << 30) == 0 && facts(file).st_size == 3ll << 30);
    CHECK(ftruncate(file, 0) == 0);
}

FILE_CASE(the_offset_stays)
{
    int file = make_file("f", "0123456789");

    CHECK(ftruncate(file, 2) == 0 && lseek(file, 0, SEEK_CUR) == 10);
    CHECK(write(file, "x", 1) == 1 && facts(file).st_size == 11);
}

FILE_CASE(the_times_move_and_the_set_id_bits_go)
{
    give_up_root();

    int file = make_file("f", "0123456789");
    CHECK(fchmod(file, 06755) == 0 && (facts(file).st_mode & 07777) == 06755);
    make_old(file);

    struct stat64 before = facts(file);
    CHECK(usleep(20000) == 0 && ftruncate(file, 1) == 0);

    struct stat64 after = facts(file);
    CHECK(after.st_mtime != LONG_AGO && after.st_atime == LONG_AGO);
    CHECK(memcmp(&before.st_ctim, &after.st_ctim, sizeof(after.st_ctim)) != 0);
    CHECK((after.st_mode & 07777) == 0755);
}

FILE_CASE(old_bytes_do_not_come_back)
{
    int file = make_file("f", "");
    char bytes[PAGE];

    CHECK(ftruncate(file, 2 * PAGE) == 0);

    char *memory = memset(map(2, MAP_SHARED, file, 0), 'x', 2 * PAGE);
    crowd_out();
    CHECK(ftruncate(file, 10) == 0 && ftruncate(file, 2 * PAGE) == 0);
    CHECK(pread(file, bytes, PAGE, 10) == PAGE && is_filled(bytes, PAGE, 0));
    CHECK(is_filled(memory, 10, 'x') && is_filled(memory + 10, 2 * PAGE - 10, 0));
}

FILE_CASE(pages_past_the_new_end_leave_every_mapping)
{
    int file = make_file("f", "");

    CHECK(ftruncate(file, 2 * PAGE) == 0);

    char *shared = map(2, MAP_SHARED, file, 0), *private = map(2, MAP_PRIVATE, file, 0);
    shared[0] = shared[PAGE] = private[PAGE] = 'x';
    ENDS_WITH(0, CHECK(ftruncate(file, 1) == 0));
    ENDS_WITH(SIGBUS, peek(shared + PAGE));
    ENDS_WITH(SIGBUS, peek(private + PAGE));
    CHECK(munmap(shared, 2 * PAGE) == 0 && holds("f", "x"));
}

FILE_CASE(a_bad_path_gets_its_error)
{
    CHECK(close(make_file("f", "")) == 0 && symlink("loop", "loop") == 0 && mkfifo("p", 0600) == 0);
    FAILS(syscall(SYS_truncate, 4, 0), EFAULT);
    FAILS(truncate(".", 0), EISDIR);
    FAILS(truncate("loop", 0), ELOOP);
    FAILS(truncate(name_of_length(256), 0), ENAMETOOLONG);
    FAILS(truncate(name_of_length(4096), 0), ENAMETOOLONG);
    FAILS(truncate("none", 0), ENOENT);
    FAILS(truncate("f/g", 0), ENOTDIR);
    FAILS(truncate("p", 0), EINVAL);
    FAILS(truncate("f", -1), EINVAL);
}

FILE_CASE(truncate_needs_permission_and_ftruncate_an_open_file)
{
    give_up_root();
    CHECK(mkdir("d", 0700) == 0);

    int file = make_file("d/f", "text");
    CHECK(fchmod(file, 0444) == 0);
    FAILS(truncate("d/f", 0), EACCES);
    CHECK(ftruncate(file, 1) == 0 && fchmod(file, 0644) == 0 && chmod("d", 0600) == 0);
    FAILS(truncate("d/f", 0), EACCES);
    CHECK(chmod("d", 0700) == 0 && holds("d/f", "t"));
}

FILE_CASE(a_bad_descriptor_gets_its_error)
{
    int ends[2], file = make_file("f", "text");

    CHECK(pipe(ends) == 0);
    FAILS(ftruncate(99, 0), EBADF);
    FAILS(ftruncate(open("f", O_PATH), 0), EBADF);
    FAILS(ftruncate(open("f", O_RDONLY), 0), EINVAL);
    FAILS(ftruncate(ends[1], 0), EINVAL);
    FAILS(ftruncate(open(".", O_RDONLY), 0), EINVAL);
    FAILS(ftruncate(file, -1), EINVAL);
    CHECK(holds("f", "text"));
}

FILE_CASE(the_limit_on_size_holds)
{
    int file = make_file("f", "");

    ENDS_WITH(SIGXFSZ, set_limit(RLIMIT_FSIZE, 100); CHECK(ftruncate(file, 101) < 0));
    ENDS_WITH(0, {
        set_limit(RLIMIT_FSIZE, 100);
        signal(SIGXFSZ, SIG_IGN);
        FAILS(ftruncate(file, 101), EFBIG);
        CHECK(ftruncate(file, 100) == 0 && pwrite(file, "abc", 3, 98) == 2);
        FAILS(pwrite(file, "abc", 3, 100), EFBIG);
    });
}

FILE_CASE(a_cut_frees_the_room_that_was_reserved_past_the_end)
{
    int file = memfd_create("reserved", 0);

    CHECK(fallocate(file, FALLOC_FL_KEEP_SIZE, 0, 8 * PAGE) == 0 && pages_held(file) == 8);
    CHECK(ftruncate(file, 0) == 0 && pages_held(file) == 0);
    CHECK(fallocate(file, FALLOC_FL_KEEP_SIZE, 0, 8 * PAGE) == 0 && ftruncate(file, 1) == 0);
    CHECK(fallocate(file, 0, 0, 1) == 0 && pages_held(file) == 8);
    CHECK(msync(map(1, MAP_SHARED, file, 0), PAGE, MS_SYNC) == 0 && pages_held(file) == 8);
    CHECK(ftruncate(file, 1) == 0 && pages_held(file) == 1);
}

FILE_CASE(a_seal_forbids_it)
{
    int file = memfd_create("sealed", MFD_ALLOW_SEALING);

    CHECK(ftruncate(file, 10) == 0 && fcntl(file, F_ADD_SEALS, F_SEAL_SHRINK) == 0);
    FAILS(ftruncate(file, 9), EPERM);
    CHECK(ftruncate(file, 11) == 0 && fcntl(file, F_ADD_SEALS, F_SEAL_GROW) == 0);
    FAILS(ftruncate(file, 12), EPERM);
    CHECK(ftruncate(file, 11) == 0);
}

/* qemu-i386 cannot judge this: the program that Linux runs is the emulator. */
ON_REQUEST(a_running_program_is_busy)
{
    FAILS(truncate(OWN_PROGRAM, facts(open(OWN_PROGRAM, O_RDONLY)).st_size), ETXTBSY);
    FAILS(open(OWN_PROGRAM, O_WRONLY), ETXTBSY);
}

ON_REQUEST(a_file_is_smaller_than_4_gib)
{
    int file = memfd_create("large", 0);

    FAILS(ftruncate64(file, 1ll << 32), EFBIG);
    FAILS(pwrite64(file, "x", 1, 1ll << 32), EFBIG);
    CHECK(pwrite64(file, "xy", 2, (1ll << 32) - PAGE - 1) == 1);
}
