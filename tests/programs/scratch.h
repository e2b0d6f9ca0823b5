/* What the tests of writable files share. Each case works in a new folder of its own. */
#pragma once

#include "tests/programs/cases.h"

#define NOBODY 65534

#define FILE_CASE(name)                                                                            \
    static void name##_here(void);                                                                 \
    ADD_CASE(name, true)                                                                           \
    {                                                                                              \
        char folder[] = "case-XXXXXX";                                                             \
                                                                                                   \
        umask(022);                                                                                \
        CHECK(mkdtemp(folder) && chmod(folder, 0777) == 0 && chdir(folder) == 0);                  \
        name##_here();                                                                             \
    }                                                                                              \
    static void name##_here(void)

/* Returns a descriptor for reading and writing, at the end of the text. */
static inline int make_file(const char *path, const char *text)
{
    int file = open(path, O_RDWR | O_CREAT | O_TRUNC | O_LARGEFILE, 0666);

    CHECK(file >= 0 && write(file, text, strlen(text)) == (ssize_t)strlen(text));
    return file;
}

static inline bool holds(const char *path, const char *text)
{
    char bytes[100];
    int file = open(path, O_RDONLY);
    ssize_t size = read(file, bytes, sizeof(bytes));

    close(file);
    return size == (ssize_t)strlen(text) && memcmp(bytes, text, size) == 0;
}

static inline struct stat64 facts_at(const char *path)
{
    struct stat64 found;

    CHECK(lstat64(path, &found) == 0);
    return found;
}

/* Permissions do not bind root. */
static inline void give_up_root(void)
{
    CHECK(geteuid() != 0 || (setgid(NOBODY) == 0 && setuid(NOBODY) == 0));
}

/* Sets its times to the year 2000. They differ from any time that a call could set. */
#define LONG_AGO 946684800
static inline void make_old(int file)
{
    CHECK(futimens(file, (struct timespec[]){{LONG_AGO, 0}, {LONG_AGO, 0}}) == 0);
}

static inline void set_limit(int kind, rlim_t soft)
{
    struct rlimit limit;

    CHECK(getrlimit(kind, &limit) == 0);
    limit.rlim_cur = soft;
    CHECK(setrlimit(kind, &limit) == 0);
}

static inline const char *name_of_length(size_t length)
{
    static char name[5000];

    memset(name, 0, sizeof(name));
    return memset(name, 'n', length);
}
