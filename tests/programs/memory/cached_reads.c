/*
 * Under --cache-reads, read goes through the frames. The cases want /tmp/small and /tmp/large to be
 * supplied, with 20 and 1000 numbered pages, and 600 pages of swap. Each wants a run of its own.
 */
#include <sys/sendfile.h>
#include <sys/uio.h>

#include "tests/programs/memory/counts.h"

#define SMALL 20
#define LARGE 1000

static char buffer[SMALL * PAGE];

static int open_cached(const char *path)
{
    begin("cache-reads");
    return open(path, O_RDONLY);
}

static void read_pages(int file, unsigned pages)
{
    for (unsigned i = 0; i < pages; i++)
        CHECK(pread(file, buffer, PAGE, i * PAGE) == PAGE && is_filled(buffer, PAGE, i + 1));
}

ON_REQUEST(without_the_option_read_is_in_no_counter)
{
    begin("");
    read_pages(open("/tmp/small", O_RDONLY), SMALL);
    CHECK(counted("faults") == 0);
}

ON_REQUEST(each_way_of_reading_counts_a_page_once)
{
    int file = open_cached("/tmp/small"), copy = scratch_file(0).both;
    struct iovec halves[] = {{buffer, PAGE + 1}, {buffer + PAGE + 1, PAGE - 1}};

    CHECK(read(file, buffer, 2 * PAGE) == 2 * PAGE && counted("file_reads") == 2);
    CHECK(readv(file, halves, 2) == 2 * PAGE && is_numbered(buffer, 2, 3));
    CHECK(counted("file_reads") == 4);
    CHECK(sendfile(copy, file, NULL, 2 * PAGE) == 2 * PAGE && counted("file_reads") == 6);
    CHECK(copy_file_range(file, NULL, copy, NULL, PAGE, 0) == PAGE && counted("file_reads") == 7);
    CHECK(pread(copy, buffer, 3 * PAGE, 0) == 3 * PAGE && is_numbered(buffer, 3, 5));
    read_pages(file, SMALL);
    ENDS_WITH(0, read_pages(open("/tmp/small", O_RDONLY), SMALL));
    CHECK(counted("file_reads") == SMALL && counted("refaults") == 0);
}

ON_REQUEST(read_and_mappings_share_their_frames)
{
    int file = open_cached("/tmp/small");
    char *before = mmap(NULL, SMALL * PAGE, PROT_READ, MAP_SHARED, file, 0);

    read_in_order(before, 5);
    read_pages(file, SMALL);

    char *after = map(SMALL, MAP_PRIVATE, file, 0);
    CHECK(is_numbered(before, SMALL, 1) && is_numbered(after, SMALL, 1));
    poke(after, 9);
    CHECK(munmap(before, SMALL * PAGE) == 0 && munmap(after, SMALL * PAGE) == 0);
    read_pages(file, SMALL);
    CHECK(counted("file_reads") == SMALL && counted("cow_copies") == 1);
}

ON_REQUEST(a_file_can_be_larger_than_the_frames_and_swap)
{
    int file = open_cached("/tmp/large");

    read_pages(file, LARGE);
    read_pages(file, LARGE);
    CHECK(counted("file_reads") == 2 * LARGE && counted("refaults") == LARGE);
    CHECK(counted("writebacks") == 0);

    /* What was only read has taken none of the room for files. */
    CHECK(write(open("/tmp/large", O_WRONLY), "x", 1) == 1 && byte_in_file(file, 0) == 'x');
    scratch_file(100 * PAGE);
}

ON_REQUEST(a_cached_file_can_be_changed)
{
    int reader = open_cached("/tmp/small");
    char *memory = map(SMALL, MAP_PRIVATE, reader, 0);

    read_pages(reader, SMALL);
    read_in_order(memory, SMALL);

    int writer = open("/tmp/small", O_WRONLY);
    CHECK(pwrite(writer, "x", 1, PAGE) == 1 && ftruncate(writer, 2 * PAGE + 1) == 0);
    CHECK(peek(memory + PAGE) == 'x' && counted("file_reads") == SMALL);
    crowd_out();
    CHECK(byte_in_file(reader, PAGE) == 'x' && byte_in_file(reader, 2 * PAGE + 1) == -1);
    CHECK(touch(memory + 3 * PAGE, false) == SIGBUS);
}

ON_REQUEST(read_is_read_ahead_too)
{
    int file = open_cached("/tmp/small");

    configure("read-ahead=fixed:pages=4");
    read_pages(file, SMALL);
    CHECK(counted("file_reads") == 4 && counted("pages_ahead_used") == 16);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0 && counted("evictions") == SMALL);
    CHECK(readahead(file, 0, SMALL * PAGE) == 0);
    read_pages(file, SMALL);
    CHECK(counted("file_reads") == 4 && counted("disk_requests") == 5);
}

/* This one is not locked, so its code comes and goes while its file is read. */
ON_REQUEST(a_running_program_can_read_its_own_file)
{
    int file = open(OWN_PROGRAM, O_RDONLY);
    char *whole = mmap(NULL, facts(file).st_size, PROT_READ, MAP_PRIVATE, file, 0);

    configure("cache-reads frames=12");
    for (ssize_t size; (size = read(file, buffer, 5000)) > 0; whole += size)
        CHECK(memcmp(buffer, whole, size) == 0);
    CHECK(lseek(file, 0, SEEK_CUR) == facts(file).st_size);
    ENDS_WITH(0,
              _exit(execl(OWN_PROGRAM, "again", "each_way_of_reading_counts_a_page_once", NULL)));
}
