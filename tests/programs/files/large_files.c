/* O_LARGEFILE. Every case holds on Linux too, but not under qemu-i386, which adds that flag. */
#include "tests/programs/scratch.h"

FILE_CASE(writing_stops_at_2_gib_without_the_flag)
{
    int source = make_file("source", "text"), large = make_file("f", ""), small = open("f", O_RDWR);

    CHECK(unlink("f") == 0 && pwrite64(small, "xy", 2, INT32_MAX - 1) == 1);
    FAILS(pwrite64(small, "y", 1, INT32_MAX), EFBIG);
    FAILS(copy_file_range(source, &(off64_t){0}, small, &(off64_t){INT32_MAX}, 1, 0), EFBIG);
    CHECK(pwrite64(large, "y", 1, INT32_MAX) == 1);
}

FILE_CASE(so_does_ftruncate)
{
    int small = open("f", O_RDWR | O_CREAT, 0600);

    CHECK(unlink("f") == 0 && ftruncate64(small, INT32_MAX) == 0);
    if (is_release_6_1()) /* a recent Linux allows it */
        FAILS(ftruncate64(small, INT32_MAX + 1ll), EINVAL);
}

FILE_CASE(a_memfd_has_the_flag)
{
    CHECK(pwrite64(memfd_create("large", 0), "y", 1, INT32_MAX) == 1);
}
