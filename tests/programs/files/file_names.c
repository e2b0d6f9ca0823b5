/* Folders, links, renaming, modes and times. Every case holds on Linux too. */
#include <dirent.h>
#include <sys/time.h>

#include "tests/programs/scratch.h"

FILE_CASE(folders_are_made_and_removed)
{
    CHECK(mkdir("d/", 0777) == 0 && facts_at("d").st_mode == (S_IFDIR | 0755));
    CHECK(close(make_file("d/f", "")) == 0);
    FAILS(mkdir("d", 0777), EEXIST);
    FAILS(mkdir("none/d", 0777), ENOENT);
    FAILS(mkdir("d/f/d", 0777), ENOTDIR);
    FAILS(rmdir("d"), ENOTEMPTY);
    FAILS(rmdir("d/f"), ENOTDIR);
    FAILS(rmdir("d/."), EINVAL);
    FAILS(unlink("d"), EISDIR);
    FAILS(unlink("d/f/"), ENOTDIR);
    FAILS(unlinkat(AT_FDCWD, "d", 1), EINVAL);
    CHECK(unlink("d/f") == 0 && unlinkat(AT_FDCWD, "d", AT_REMOVEDIR) == 0);
    FAILS(rmdir("d"), ENOENT);
    CHECK(mkdir(name_of_length(255), 0777) == 0);
    FAILS(mkdir(name_of_length(256), 0777), ENAMETOOLONG);
}

FILE_CASE(the_working_folder_can_move_and_go)
{
    char path[1000];
    int home = open(".", O_RDONLY);

    CHECK(mkdir("d", 0777) == 0 && chdir("d") == 0 && renameat(home, "d", home, "moved") == 0);
    CHECK(getcwd(path, sizeof(path)) && strcmp(strrchr(path, '/'), "/moved") == 0);
    CHECK(!getcwd(path, 2) && errno == ERANGE && rmdir("../moved") == 0);
    CHECK(!getcwd(path, sizeof(path)) && errno == ENOENT);
    FAILS(creat("f", 0600), ENOENT);
    CHECK(fchdir(home) == 0 && creat("f", 0600) >= 0);
}

FILE_CASE(removing_while_listing_misses_nothing)
{
    char name[20];
    unsigned count = 0;
    int folder = open(".", O_RDONLY);
    _Alignas(struct dirent64) char entries[100];

    for (unsigned i = 0; i < 30; i++)
        CHECK(sprintf(name, "%u", i) > 0 && close(make_file(name, "")) == 0);
    for (ssize_t size; (size = getdents64(folder, entries, sizeof(entries))) > 0;) {
        for (char *at = entries; at < entries + size; at += ((struct dirent64 *)at)->d_reclen)
            count += unlink(((struct dirent64 *)at)->d_name) == 0;
    }
    CHECK(count == 30 && lseek(folder, 0, SEEK_SET) == 0);
    FAILS(getdents64(folder, entries, 1), EINVAL);
    CHECK(getdents64(folder, entries, sizeof(entries)) == 48); /* "." and ".." */
}

FILE_CASE(hard_links_are_one_file)
{
    int file = make_file("f", "a");

    CHECK(link("f", "g") == 0 && facts(file).st_nlink == 2 &&
          facts_at("g").st_ino == facts(file).st_ino);
    CHECK(rename("f", "g") == 0 && holds("f", "a"));
    FAILS(link("f", "g"), EEXIST);
    FAILS(link("none", "h"), ENOENT);
    FAILS(link(".", "h"), EPERM);
    CHECK(unlink("f") == 0 && write(file, "b", 1) == 1 && holds("g", "ab"));
    CHECK(facts(file).st_nlink == 1);
}

FILE_CASE(symbolic_links_are_followed)
{
    char target[4];

    CHECK(mkdir("d", 0777) == 0 && mkdir("d/e", 0777) == 0 && symlink("d/e", "short") == 0);
    CHECK(symlink("../f", "d/e/up") == 0 && close(make_file("short/up", "made")) == 0);
    CHECK(holds("d/f", "made") && holds("short/../f", "made"));
    CHECK(S_ISLNK(facts_at("short").st_mode) && facts_at("short").st_size == 3);
    CHECK(S_ISDIR(facts_at("short/").st_mode));
    CHECK(readlink("short/up", target, 3) == 3 && memcmp(target, "../", 3) == 0);
    FAILS(readlink("d", target, 3), EINVAL);
    FAILS(open("short/up", O_RDONLY | O_NOFOLLOW), ELOOP);
    FAILS(rmdir("short"), ENOTDIR);
    FAILS(symlink("", "empty"), ENOENT);
    CHECK(symlink("none", "dangling") == 0 && symlink("loop/x", "loop") == 0);
    FAILS(open("dangling", O_WRONLY | O_CREAT | O_EXCL, 0600), EEXIST);
    FAILS(mkdir("dangling", 0777), EEXIST);
    FAILS(open("loop", O_RDONLY), ELOOP);
    CHECK(unlink("short/up") == 0 && holds("d/f", "made"));
}

FILE_CASE(rename_replaces_at_once)
{
    int old = make_file("g", "old");

    CHECK(close(make_file("f", "new")) == 0 && rename("f", "g") == 0 && holds("g", "new"));
    CHECK(facts(old).st_nlink == 0 && facts(old).st_size == 3 && access("f", F_OK) < 0);
    CHECK(mkdir("d", 0777) == 0 && mkdir("e", 0777) == 0 && mkdir("e/empty", 0777) == 0);
    CHECK(rename("g", "d/g") == 0 && rename("d", "e/empty") == 0 && holds("e/empty/g", "new"));
    CHECK(facts_at("e/empty/..").st_ino == facts_at("e").st_ino);
}

FILE_CASE(rename_keeps_the_tree_a_tree)
{
    CHECK(mkdir("d", 0777) == 0 && mkdir("d/in", 0777) == 0 && mkdir("e", 0777) == 0);
    CHECK(close(make_file("f", "f")) == 0);
    FAILS(rename("d", "d/in/d"), EINVAL);
    FAILS(rename("d/in", "d"), ENOTEMPTY);
    FAILS(rename("e", "d"), ENOTEMPTY);
    FAILS(rename("f", "e"), EISDIR);
    FAILS(rename("e", "f"), ENOTDIR);
    FAILS(rename("f", "g/"), ENOTDIR);
    FAILS(rename("d/.", "g"), EBUSY);
    FAILS(rename("none", "g"), ENOENT);
    FAILS(renameat2(AT_FDCWD, "f", AT_FDCWD, "e", RENAME_NOREPLACE), EEXIST);
    FAILS(renameat2(AT_FDCWD, "d/in", AT_FDCWD, "d", RENAME_EXCHANGE), EINVAL);
    CHECK(renameat2(AT_FDCWD, "f", AT_FDCWD, "d/in", RENAME_EXCHANGE) == 0 && holds("d/in", "f"));
    CHECK(facts_at("f/..").st_ino == facts_at(".").st_ino);
}

FILE_CASE(a_temporary_file_can_be_named_once)
{
    char path[30];
    int file = open(".", O_TMPFILE | O_RDWR, 0600);

    CHECK(write(file, "text", 4) == 4 && sprintf(path, "/proc/self/fd/%d", file) > 0);
    CHECK(linkat(AT_FDCWD, path, AT_FDCWD, "f", AT_SYMLINK_FOLLOW) == 0 && holds("f", "text"));
    CHECK(unlink("f") == 0);
    FAILS(linkat(AT_FDCWD, path, AT_FDCWD, "f", AT_SYMLINK_FOLLOW), ENOENT);
}

FILE_CASE(modes_are_obeyed)
{
    give_up_root();
    CHECK(mkdir("d", 0700) == 0 && close(make_file("d/f", "")) == 0 && chmod("d/f", 0200) == 0);
    CHECK(access("d/f", W_OK) == 0 && facts_at("d/f").st_uid == geteuid());
    FAILS(access("d/f", R_OK), EACCES);
    FAILS(open("d/f", O_RDWR), EACCES);
    FAILS(execl("d/f", "f", NULL), EACCES);
    FAILS(chown("d/f", 0, -1), EPERM);
    FAILS(chmod("/", facts_at("/").st_mode), EPERM);
    CHECK(chmod("d", 0500) == 0);
    FAILS(unlink("d/f"), EACCES);
    FAILS(mkdir("d/e", 0700), EACCES);
    FAILS(rename("d/f", "g"), EACCES);
    CHECK(chmod("d", 0600) == 0);
    FAILS(chdir("d"), EACCES);
    FAILS(access("d/f", F_OK), EACCES);
    CHECK(chmod("d", 0700) == 0);
}

FILE_CASE(times_are_set_one_by_one)
{
    int file = make_file("f", ""), folder = open(".", O_RDONLY);
    struct statx found;

    CHECK(utimes("f", (struct timeval[]){{1, 2}, {3, 4}}) == 0 && symlink("f", "link") == 0);
    CHECK(utimensat(AT_FDCWD, "link", (struct timespec[]){{0, UTIME_OMIT}, {5, 6}}, 0) == 0);
    CHECK(utimensat(AT_FDCWD, "link", NULL, AT_SYMLINK_NOFOLLOW) == 0);
    CHECK(statx(file, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &found) == 0);
    CHECK(found.stx_atime.tv_sec == 1 && found.stx_atime.tv_nsec == 2000);
    CHECK(found.stx_mtime.tv_sec == 5 && found.stx_mtime.tv_nsec == 6);
    FAILS(futimens(file, ((struct timespec[]){{0, 1000000000}, {0, 0}})), EINVAL);
    CHECK(syscall(SYS_utime, "f", (int32_t[]){7, 8}) == 0 && facts(file).st_mtime == 8);
    CHECK(syscall(SYS_futimesat, folder, "f", (int32_t[]){9, 0, 10, 0}) == 0);
    CHECK(facts(file).st_atime == 9);
    make_old(folder);
    CHECK(unlink("f") == 0 && facts(folder).st_mtime != LONG_AGO);
}

FILE_CASE(a_listing_ends_though_each_file_is_renamed)
{
    char name[30];
    unsigned seen = 0, renamed = 0;

    for (unsigned i = 0; i < 20; i++)
        CHECK(sprintf(name, "%u", i) > 0 && close(make_file(name, "")) == 0);

    DIR *folder = opendir(".");
    for (const struct dirent64 *entry; folder && (entry = readdir64(folder));) {
        CHECK(sprintf(name, "new%u", ++seen) > 0 && seen < 1000);
        renamed += entry->d_name[0] != '.' && rename(entry->d_name, name) == 0;
    }
    CHECK(renamed >= 20);
    rewinddir(folder);
    for (seen = 0; readdir64(folder);)
        seen++;
    CHECK(seen == 22 && closedir(folder) == 0);
}

FILE_CASE(a_removed_folder_keeps_its_parent)
{
    int top = open(".", O_RDONLY);

    CHECK(mkdir("d", 0777) == 0 && mkdir("d/e", 0777) == 0 && chdir("d/e") == 0);
    CHECK(unlinkat(top, "d/e", AT_REMOVEDIR) == 0 && facts_at("..").st_nlink > 0);
    FAILS(renameat(top, "d", AT_FDCWD, "d"), ENOENT);
    CHECK(unlinkat(top, "d", AT_REMOVEDIR) == 0 && facts_at("..").st_nlink == 0);
    CHECK(chdir("../..") == 0 && facts_at(".").st_ino == facts(top).st_ino);
}
