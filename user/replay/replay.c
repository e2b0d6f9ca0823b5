/*
 * replay [FILE|- [OPTION...]]: touches the pages of a packed trace, reads as reads and writes as
 * writes, and checks what each holds. Its own pages are locked, so the counters see the trace's
 * alone. The kernel gets the boot options just before the first touch.
 *
 * If the trace has several processes, a list of them comes before it. The pages of each are a range
 * of their own, and replay ends by writing the faults of each, as 32-bit words.
 *
 * If some pages come from files, a list of their runs comes next. Each run is mapped from a file of
 * zeros, so that its pages are on the disk from the start.
 */
#include "base/abi/counters.h"
#include "base/string.h"
#include "base/text.h"
#include "user/lib/workload.h"

#define BUFFER_WORDS 4096

#define ALL_PROCESSES UINT32_MAX
#define ZEROS         "/.zeros"

/* As tools/sim/trace/packed.c writes it. A reference follows as its page times two, plus one to
 * write. */
struct header {
    char magic[4];
    uint32_t pages, references;
};

/*
 * As driver/cli/commands/replay.py writes it. For processes, the page after each one's last
 * follows. For runs, a struct run for each.
 */
struct list_header {
    char magic[4];
    uint32_t count;
    uint32_t only; /* the process to replay, or ALL_PROCESSES */
};

struct run {
    uint32_t first, length;
};

static struct {
    uint32_t count;
    struct run *runs;
} files;

static struct {
    uint32_t count, only, *ends, *faults;
    uint32_t running, faults_charged;
} processes;

static uint32_t buffer[BUFFER_WORDS];

static void read_fully(int trace, void *bytes, uint32_t size)
{
    for (int done; size; size -= done, bytes = (char *)bytes + done) {
        done = read(trace, bytes, size);
        if (done <= 0)
            fail(EXIT_USAGE, "replay: the trace ends early");
    }
}

static void *make_locked_table(uint32_t length, uint32_t entry_size)
{
    void *table = allocate(length, entry_size);

    if (system_call(SYS_MLOCK, table, length * entry_size) < 0 ||
        system_call(SYS_MLOCKALL, MCL_CURRENT) < 0)
        fail(EXIT_USAGE, "replay: too little RAM to lock a table of %u pages", length);
    return table;
}

static struct header read_headers(int trace)
{
    union {
        struct header trace;
        struct list_header list;
    } header;

    read_fully(trace, &header, sizeof(header));
    if (memcmp(header.list.magic, "FLPP", sizeof(header.list.magic)) == 0) {
        processes.count = header.list.count;
        processes.only = header.list.only;
        processes.ends = make_locked_table(processes.count, sizeof(uint32_t));
        processes.faults = make_locked_table(processes.count, sizeof(uint32_t));
        read_fully(trace, processes.ends, processes.count * sizeof(uint32_t));
        read_fully(trace, &header, sizeof(header));
    }
    if (memcmp(header.list.magic, "FLPF", sizeof(header.list.magic)) == 0) {
        files.count = header.list.count;
        files.runs = make_locked_table(files.count, sizeof(struct run));
        read_fully(trace, files.runs, files.count * sizeof(struct run));
        read_fully(trace, &header, sizeof(header));
    }
    if (memcmp(header.trace.magic, "FLPK", sizeof(header.trace.magic)) != 0)
        fail(EXIT_USAGE, "replay: that is no packed trace; make one with: faultline-sim pack");
    return header.trace;
}

static struct page *map_pages(uint32_t count)
{
    struct page *pages = allocate(count, PAGE_SIZE);
    int zeros = files.count ? open(ZEROS, O_RDONLY) : 0;

    if (zeros < 0)
        fail(EXIT_USAGE, "replay: %s: %s", ZEROS, error_text(zeros));
    for (const struct run *run = files.runs; run < files.runs + files.count; run++) {
        if (run->first >= count || run->length > count - run->first)
            fail(EXIT_USAGE, "replay: the trace is damaged: a file's pages lie outside it");

        int result = system_call(SYS_MMAP2, &pages[run->first], run->length * PAGE_SIZE,
                                 PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_FIXED, zeros, 0);
        if (is_error(result))
            fail(EXIT_USAGE, "replay: cannot map a file's pages: %s", error_text(result));
    }
    return pages;
}

/* The kernel's faults since the last charge were made by the process that was running. */
static void charge_faults(void)
{
    static struct counters now; /* not on the stack, which must not grow */

    system_call(SYS_COUNTERS, 0, &now, sizeof(now));
    processes.faults[processes.running] += now.of[COUNT_FAULTS] - processes.faults_charged;
    processes.faults_charged = now.of[COUNT_FAULTS];
}

static uint32_t process_of(uint32_t page)
{
    uint32_t low = 0, high = processes.count - 1;

    while (low < high) {
        uint32_t middle = (low + high) / 2;

        if (page < processes.ends[middle])
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* False if the process's references are to be passed over. */
static bool switch_to(uint32_t process)
{
    if (processes.only != ALL_PROCESSES && process != processes.only)
        return false;
    if (process != processes.running)
        charge_faults();
    processes.running = process;
    return true;
}

/* `writes` counts each page's writes. */
static void touch(struct page *pages, uint32_t *writes, uint32_t page_count, uint32_t reference)
{
    uint32_t number = reference >> 1;

    if (number >= page_count)
        fail(EXIT_USAGE, "replay: the trace is damaged: it has no page %u", number);
    if (reference & 1)
        page_write(pages, number, writes[number]++);
    else
        page_check(pages, number, writes[number]);
}

/* Forgets the faults of starting up. A disk that gets its times only now has made none wait. */
static void restart(char **options)
{
    static char line[200], reason[200];
    struct text words = text_in(line, sizeof(line));

    text_add(&words, "reset");
    for (; *options; options++)
        text_add(&words, " %s", *options);

    int error = system_call(SYS_CONFIGURE, line, reason, sizeof(reason));
    if (error && error != -ENOSYS)
        fail(EXIT_USAGE, "replay: cannot restart the policy: %s", reason);
}

int main(int argc, char **argv)
{
    int trace = argc > 1 && !string_equal(argv[1], "-") ? open(argv[1], O_RDONLY) : STDIN;

    if (trace < 0)
        fail(EXIT_USAGE, "replay: %s: %s", argv[1], error_text(trace));

    struct header header = read_headers(trace);
    uint32_t *writes = make_locked_table(header.pages, sizeof(uint32_t));
    struct page *pages = map_pages(header.pages);

    restart(argv + MIN(argc, 2));
    for (uint32_t left = header.references, count; left; left -= count) {
        count = MIN(left, BUFFER_WORDS);
        read_fully(trace, buffer, count * sizeof(buffer[0]));
        for (uint32_t i = 0; i < count; i++)
            if (!processes.count || switch_to(process_of(buffer[i] >> 1)))
                touch(pages, writes, header.pages, buffer[i]);
    }
    if (processes.count) {
        charge_faults();
        write(STDOUT, processes.faults, processes.count * sizeof(uint32_t));
    }
    return 0;
}
