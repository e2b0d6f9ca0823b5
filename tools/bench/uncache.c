/*
 * uncache FOLDER [FILE...]: drops the programs and libraries in a folder from Linux's page cache,
 * and the files too. The next control group to map them must read them, and pays for their frames.
 *
 * Other files stay in the cache, outside any limit, as Faultline's initrd does for read().
 */
#include <elf.h>
#include <err.h>
#include <fcntl.h>
#include <ftw.h>
#include <string.h>
#include <unistd.h>

#define OPEN_FOLDERS 32

static void drop(const char *path)
{
    int file = open(path, O_RDONLY);

    if (file < 0 || posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED))
        errx(1, "cannot drop %s", path);
    close(file);
}

static int visit(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    char magic[SELFMAG];

    (void)kind, (void)place;
    if (!S_ISREG(facts->st_mode))
        return 0;

    int file = open(path, O_RDONLY);
    if (file < 0)
        err(1, "%s", path);
    if (read(file, magic, SELFMAG) == SELFMAG && memcmp(magic, ELFMAG, SELFMAG) == 0)
        drop(path);
    return close(file);
}

int main(int argc, char **argv)
{
    if (argc < 2)
        errx(2, "usage: uncache FOLDER [FILE...]");
    if (nftw(argv[1], visit, OPEN_FOLDERS, FTW_PHYS | FTW_MOUNT))
        err(1, "%s", argv[1]);
    for (int i = 2; i < argc; i++)
        drop(argv[i]);
    return 0;
}
