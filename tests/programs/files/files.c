/*
 * Opening, reading and listing files. Every case holds on Linux too, in a folder with these files.
 */
#include <dirent.h>

#include "tests/programs/cases.h"

#define DIGITS "data/digits" /* holds 0123456789 */
#define MANY   "data/many"   /* holds the empty files 0 to 299 */

CASE(a_file_is_read_from_where_it_was_sought)
{
    int file = open(DIGITS, O_RDONLY);
    char bytes[20];

    CHECK(read(file, bytes, 4) == 4 && lseek(file, 2, SEEK_CUR) == 6);
    CHECK(pread(file, bytes + 4, 2, 1) == 2 && read(file, bytes + 6, 14) == 4);
    CHECK(memcmp(bytes, "0123126789", 10) == 0 && read(file, bytes, 1) == 0);
    CHECK(lseek(file, -3, SEEK_END) == 7 && lseek64(file, 1ll << 30, SEEK_SET) == 1ll << 30);
    CHECK(read(file, bytes, 1) == 0);
    FAILS(lseek(file, -1, SEEK_SET), EINVAL);
    FAILS(write(file, bytes, 1), EBADF);
}

CASE(dup_and_fork_share_an_offset)
{
    int file = open(DIGITS, O_RDONLY);
    char byte;

    CHECK(dup2(file, 20) == 20 && read(20, &byte, 1) == 1);
    ENDS_WITH(0, CHECK(read(file, &byte, 1) == 1 && close(file) == 0));
    CHECK(read(file, &byte, 1) == 1 && byte == '2');
    CHECK(close(file) == 0 && dup(20) == file);
    FAILS(close(21), EBADF);
}

CASE(stat_tells_kinds_and_sizes)
{
    struct stat64 named, opened;

    CHECK(stat64(DIGITS, &named) == 0 && fstat64(open(DIGITS, O_RDONLY), &opened) == 0);
    CHECK(S_ISREG(named.st_mode) && named.st_size == 10 && named.st_ino == opened.st_ino);
    CHECK(stat64("data", &named) == 0 && S_ISDIR(named.st_mode) && named.st_ino != opened.st_ino);
    CHECK(stat64("/dev/null", &named) == 0 && S_ISCHR(named.st_mode));
}

CASE(a_long_directory_is_listed_whole)
{
    char buffer[200], seen[300] = {0};
    int directory = open(MANY, O_RDONLY | O_DIRECTORY);

    for (ssize_t size; (size = getdents64(directory, buffer, sizeof(buffer))) > 0;) {
        for (char *at = buffer; at < buffer + size; at += ((struct dirent64 *)at)->d_reclen)
            if (((struct dirent64 *)at)->d_name[0] != '.')
                seen[atoi(((struct dirent64 *)at)->d_name)]++;
    }
    CHECK(is_filled(seen, sizeof(seen), 1));
}

CASE(paths_are_relative_to_a_directory)
{
    char path[1000];

    CHECK(openat(open(MANY, O_RDONLY), "..//./digits", O_RDONLY) >= 0);
    CHECK(chdir(MANY) == 0 && access("299", R_OK) == 0);
    CHECK(getcwd(path, sizeof(path)) && strstr(path, "/" MANY));
}

CASE(a_bad_path_gets_its_error)
{
    static char long_path[5000];
    char byte;

    memset(long_path, 'a', sizeof(long_path) - 1);
    FAILS(open("data/none", O_RDONLY), ENOENT);
    FAILS(open("", O_RDONLY), ENOENT);
    FAILS(open(DIGITS "/", O_RDONLY), ENOTDIR);
    FAILS(open("data", O_WRONLY), EISDIR);
    FAILS(open(long_path, O_RDONLY), ENAMETOOLONG);
    FAILS(read(open("data", O_RDONLY), &byte, 1), EISDIR);
    FAILS(chdir(DIGITS), ENOTDIR);
}

CASE(the_two_devices_work)
{
    int null = open("/dev/null", O_RDWR | O_CREAT | O_TRUNC, 0666),
        zero = open("/dev/zero", O_RDWR);
    char bytes[5000] = {1, [4999] = 1};

    CHECK(write(null, bytes, 9) == 9 && read(null, bytes, 9) == 0);
    CHECK(read(zero, bytes, sizeof(bytes)) == sizeof(bytes) && is_filled(bytes, sizeof(bytes), 0));
    CHECK(is_filled(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, zero, 0), PAGE, 0));
}

ON_REQUEST(dirty_memory_then_run)
{
    memset(map_pages(2900), 0xff, 2900 * PAGE);
    CHECK(execv(program_words[2], program_words + 2) == 0);
}
