/*
 * file_model SEED STEPS FOLDER
 *
 * Several processes read, write, map, cut, move and unlink the files 0, 1 and 2 in FOLDER at
 * random, and fork. Every byte that one of them sees is checked against a model that is only
 * arrays of bytes. It prints how many steps of each kind were taken.
 *
 * The program and the model are locked in memory, so the frames are left to the pages under test.
 */
#include <setjmp.h>

#include "tests/programs/stress/hints.h"

#define WORKERS    3
#define NAMES      3
#define HANDLES    3 /* open files in a process */
#define VIEWS      4 /* mappings in a process */
#define FILE_PAGES 10
#define VIEW_PAGES 4
#define FILE_SIZE  (FILE_PAGES * PAGE)
#define MAX_RUN    (2 * PAGE) /* bytes in one transfer */
#define MAX_FILES  (NAMES + 3 * WORKERS * (HANDLES + VIEWS) + 3 * WORKERS)
#define MAX_KINDS  20

/* A file, or shared anonymous memory. */
struct file {
    uint32_t users, size;
    uint32_t cuts[FILE_PAGES]; /* how often each page was cut off, with its private copies */
    char bytes[FILE_SIZE];     /* zeros past the size */
};

static struct world {
    struct file *named[NAMES];
    uint32_t taken[MAX_KINDS];
    struct file files[MAX_FILES];
} * world;

static struct handle {
    struct file *file; /* NULL if it is closed */
    int descriptor;
    bool is_writable;
} handles[HANDLES];

static struct view {
    char *start; /* NULL if nothing is mapped */
    struct file *file;
    uint32_t first, pages;
    bool is_shared, is_writable;
    struct copy {
        bool exists;
        uint32_t cuts;
        char bytes[PAGE];
    } copies[VIEW_PAGES];
} views[VIEWS];

static struct file zeros = {.size = FILE_SIZE}; /* behind private anonymous memory */
static char buffer[MAX_RUN], noise[2 * MAX_RUN];
static int lock_file;
static pid_t child;
static unsigned generation;
static sigjmp_buf after_bus_error;

/* Each file has its own lock, so that processes also run side by side. NULL locks the names. */
static void set_lock(const struct file *file, short type)
{
    struct flock lock = {.l_type = type, .l_start = file ? 1 + file - world->files : 0, .l_len = 1};

    CHECK(file == &zeros || fcntl(lock_file, F_SETLKW, &lock) == 0);
}

/* Always in the same order, so there is no deadlock. */
static void lock_both(const struct file *one, const struct file *other)
{
    set_lock(one < other ? one : other, F_WRLCK);
    if (one != other)
        set_lock(one < other ? other : one, F_WRLCK);
}

static void unlock_all(void)
{
    CHECK(fcntl(lock_file, F_SETLK, &(struct flock){.l_type = F_UNLCK}) == 0);
}

static struct file *use(struct file *file, int change)
{
    if (file)
        __atomic_add_fetch(&file->users, change, __ATOMIC_SEQ_CST);
    return file;
}

/* The names must be locked. */
static struct file *new_file(uint32_t size)
{
    struct file *file = world->files;

    while (file->users)
        CHECK(++file < world->files + MAX_FILES);
    CHECK(mlock(file, sizeof(*file)) == 0);
    memset(file->bytes, 0, file->size);
    file->size = size;
    return use(file, 1);
}

static uint32_t pages_in(uint32_t size)
{
    return (size + PAGE - 1) / PAGE;
}

/* Mistakes gather at the edges of pages. */
static uint32_t pick_offset(uint32_t limit)
{
    uint32_t offset = below(limit);

    return below(2) ? offset : (offset / PAGE * PAGE + limit - below(3)) % limit;
}

static uint32_t pick_length(uint32_t most)
{
    uint32_t limit = below(10) ? 32 : MAX_RUN;

    return 1 + below(MIN(most, limit));
}

static const char *pick_noise(void)
{
    return noise + below(MAX_RUN);
}

/* The model's side of a mapping. */

static bool has_copy(const struct view *view, uint32_t page)
{
    return view->copies[page].exists &&
           view->copies[page].cuts == view->file->cuts[view->first + page];
}

static char *bytes_behind(struct view *view, uint32_t at, bool is_write)
{
    uint32_t page = at / PAGE;
    struct copy *copy = &view->copies[page];
    char *in_file = view->file->bytes + (view->first + page) * PAGE;

    if (is_write && !view->is_shared && !has_copy(view, page)) {
        copy->exists = true;
        copy->cuts = view->file->cuts[view->first + page];
        memcpy(copy->bytes, in_file, PAGE);
    }
    return (has_copy(view, page) ? copy->bytes : in_file) + at % PAGE;
}

/* How far it can be used. What a shared store does past the end of its file is not defined. */
static uint32_t reach_of(const struct view *view, bool is_write)
{
    uint32_t end =
        is_write && view->is_shared ? view->file->size : pages_in(view->file->size) * PAGE;

    if (end <= view->first * PAGE || (is_write && !view->is_writable))
        return 0;
    return MIN(view->pages * PAGE, end - view->first * PAGE);
}

static void check_view(struct view *view, uint32_t at, uint32_t length)
{
    for (uint32_t end = at + length, step; at < end; at += step) {
        step = MIN(end - at, PAGE - at % PAGE);
        CHECK(memcmp(view->start + at, bytes_behind(view, at, false), step) == 0);
    }
}

static void note_store(struct view *view, uint32_t at, const char *bytes, uint32_t length)
{
    for (uint32_t done = 0, step; done < length; done += step) {
        step = MIN(length - done, PAGE - (at + done) % PAGE);
        memcpy(bytes_behind(view, at + done, true), bytes + done, step);
    }
}

static void note_write(struct file *file, uint32_t offset, const char *bytes, uint32_t length)
{
    memcpy(file->bytes + offset, bytes, length);
    if (offset + length > file->size)
        file->size = offset + length;
}

static uint32_t readable(const struct file *file, uint32_t offset, uint32_t length)
{
    return offset < file->size ? MIN(length, file->size - offset) : 0;
}

/* The steps. Each returns false if it cannot be taken now. */

static bool step_read(struct handle *handle, UNUSED struct view *view)
{
    uint32_t offset = pick_offset(FILE_SIZE), length = pick_length(MAX_RUN);
    ssize_t count = readable(handle->file, offset, length);

    CHECK(pread(handle->descriptor, buffer, length, offset) == count);
    CHECK(memcmp(buffer, handle->file->bytes + offset, count) == 0);
    return true;
}

static bool step_write(struct handle *handle, UNUSED struct view *view)
{
    uint32_t offset = pick_offset(FILE_SIZE), length = pick_length(FILE_SIZE - offset);
    const char *bytes = pick_noise();

    CHECK(pwrite(handle->descriptor, bytes, length, offset) == (ssize_t)length);
    note_write(handle->file, offset, bytes, length);
    return true;
}

static bool step_truncate(struct handle *handle, UNUSED struct view *view)
{
    struct file *file = handle->file;
    uint32_t size = below(4) ? pick_offset(FILE_SIZE) : FILE_SIZE;

    CHECK(lseek(handle->descriptor, 0, SEEK_END) == (off_t)file->size);
    CHECK(ftruncate(handle->descriptor, size) == 0);
    if (size < file->size)
        memset(file->bytes + size, 0, file->size - size);
    for (uint32_t page = pages_in(size); page < FILE_PAGES; page++)
        file->cuts[page]++;
    file->size = size;
    return true;
}

static bool step_punch(struct handle *handle, UNUSED struct view *view)
{
    uint32_t offset = pick_offset(FILE_SIZE), length = 1 + below(MIN(MAX_RUN, FILE_SIZE - offset));

    CHECK(fallocate(handle->descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset,
                    length) == 0);
    memset(handle->file->bytes + offset, 0, length);
    return true;
}

static void on_bus_error(int signal)
{
    siglongjmp(after_bus_error, signal);
}

static bool step_load(UNUSED struct handle *handle, struct view *view)
{
    uint32_t at = pick_offset(view->pages * PAGE), reach = reach_of(view, false);

    if (at < reach) {
        check_view(view, at, pick_length(reach - at));
    } else if (!sigsetjmp(after_bus_error, false)) {
        peek(view->start + at);
        CHECK(!"a page past the end of the file was read");
    }
    return true;
}

static bool step_store(UNUSED struct handle *handle, struct view *view)
{
    uint32_t reach = reach_of(view, true);

    if (!reach)
        return false;

    uint32_t at = pick_offset(reach), length = pick_length(reach - at);
    const char *bytes = pick_noise();
    memcpy(view->start + at, bytes, length);
    note_store(view, at, bytes, length);
    return true;
}

/* The two sides may lie in one page, but where their bytes overlap the result is not defined. */
static bool overlap(const struct view *view, uint32_t at, const struct file *file, uint32_t offset,
                    uint32_t length)
{
    at += view->first * PAGE;
    return view->file == file && at < offset + length && offset < at + length;
}

static bool step_read_to_mapping(struct handle *handle, struct view *view)
{
    uint32_t reach = reach_of(view, true);

    if (!reach)
        return false;

    uint32_t at = pick_offset(reach), offset = pick_offset(FILE_SIZE);
    uint32_t length = readable(handle->file, offset, pick_length(reach - at));
    if (!length || overlap(view, at, handle->file, offset, length))
        return false;
    CHECK(pread(handle->descriptor, view->start + at, length, offset) == (ssize_t)length);
    note_store(view, at, handle->file->bytes + offset, length);
    return true;
}

static bool step_write_from_mapping(struct handle *handle, struct view *view)
{
    uint32_t reach = reach_of(view, false);

    if (!reach)
        return false;

    uint32_t at = pick_offset(reach), offset = pick_offset(FILE_SIZE);
    uint32_t length = pick_length(MIN(reach - at, FILE_SIZE - offset));
    if (overlap(view, at, handle->file, offset, length))
        return false;
    CHECK(pwrite(handle->descriptor, view->start + at, length, offset) == (ssize_t)length);
    for (uint32_t done = 0, step; done < length; done += step) {
        step = MIN(length - done, PAGE - (at + done) % PAGE);
        note_write(handle->file, offset + done, bytes_behind(view, at + done, false), step);
    }
    return true;
}

static void unmap(struct view *view)
{
    CHECK(!view->start || munmap(view->start, view->pages * PAGE) == 0);
    view->start = NULL;
    use(view->file, -1);
    view->file = NULL;
}

static void forget_copies(struct view *view, uint32_t from)
{
    for (uint32_t page = from; page < VIEW_PAGES; page++)
        view->copies[page].exists = false;
}

static bool step_map(struct handle *handle, struct view *view)
{
    bool is_anonymous = !handle->file || below(5) == 0;

    unmap(view);
    forget_copies(view, 0);
    view->pages = 1 + below(VIEW_PAGES);
    view->first = is_anonymous ? 0 : below(FILE_PAGES - VIEW_PAGES + 1);
    view->is_shared = below(2);
    view->is_writable = is_anonymous || (below(5) && (handle->is_writable || !view->is_shared));
    view->start =
        mmap(NULL, view->pages * PAGE, view->is_writable ? READ_WRITE : PROT_READ,
             (view->is_shared ? MAP_SHARED : MAP_PRIVATE) | (is_anonymous ? MAP_ANONYMOUS : 0),
             is_anonymous ? -1 : handle->descriptor, view->first * PAGE);
    CHECK(view->start != MAP_FAILED);
    if (is_anonymous && view->is_shared) {
        set_lock(NULL, F_WRLCK);
        view->file = new_file(view->pages * PAGE);
    } else {
        view->file = use(is_anonymous ? &zeros : handle->file, 1);
    }
    return true;
}

static bool step_mremap(UNUSED struct handle *handle, struct view *view)
{
    uint32_t pages = 1 + below(VIEW_PAGES);
    char *place = below(2) ? map_pages(pages) : NULL;

    view->start = mremap(view->start, view->pages * PAGE, pages * PAGE,
                         MREMAP_MAYMOVE | (place ? MREMAP_FIXED : 0), place);
    CHECK(view->start != MAP_FAILED && (!place || view->start == place));
    view->pages = pages;
    forget_copies(view, pages);
    return true;
}

/* None of these may change a byte, but that dropping a private page loses its copy. */
static bool step_advise(UNUSED struct handle *handle, struct view *view)
{
    uint32_t size = view->pages * PAGE, choice = below(8);

    if (choice == 0 && view->is_shared) {
        CHECK(mlock(view->start, size) == 0 || reach_of(view, false) < size);
    } else if (choice < 4) {
        CHECK(munlock(view->start, size) == 0 && madvise(view->start, size, MADV_DONTNEED) == 0);
        forget_copies(view, 0);
    } else if (choice < 6) {
        CHECK(mprotect(view->start, size, PROT_NONE) == 0);
        CHECK(mprotect(view->start, size, view->is_writable ? READ_WRITE : PROT_READ) == 0);
    } else {
        CHECK(msync(view->start, size, MS_SYNC) == 0);
    }
    return true;
}

static const char *const names[NAMES] = {"0", "1", "2"};

static bool step_open(struct handle *handle, UNUSED struct view *view)
{
    unsigned which = below(NAMES);

    CHECK(!handle->file || close(handle->descriptor) == 0);
    use(handle->file, -1);
    set_lock(NULL, F_WRLCK);
    if (!world->named[which]) {
        CHECK(close(open(names[which], O_RDWR | O_CREAT | O_EXCL, 0600)) == 0);
        world->named[which] = new_file(0);
    }
    handle->file = use(world->named[which], 1);
    handle->is_writable = below(4);
    handle->descriptor = open(names[which], handle->is_writable ? O_RDWR : O_RDONLY);
    CHECK(handle->descriptor >= 0);
    return true;
}

static bool step_unlink(UNUSED struct handle *handle, UNUSED struct view *view)
{
    unsigned gone = below(NAMES), other = (gone + 1) % NAMES;

    set_lock(NULL, F_WRLCK);
    if (!world->named[gone]) {
        FAILS(unlink(names[gone]), ENOENT);
        return false;
    }
    use(world->named[gone], -1);
    if (below(2) && world->named[other]) {
        CHECK(rename(names[other], names[gone]) == 0);
        world->named[gone] = world->named[other];
        gone = other;
    } else {
        CHECK(unlink(names[gone]) == 0);
    }
    world->named[gone] = NULL;
    return true;
}

static void use_all(int change)
{
    for (unsigned i = 0; i < HANDLES; i++)
        use(handles[i].file, change);
    for (unsigned i = 0; i < VIEWS; i++)
        use(views[i].file, change);
}

static _Noreturn void live(uint32_t steps);

/* NOLINTNEXTLINE(misc-no-recursion) */
static pid_t start_child(uint32_t steps)
{
    uint32_t seed = roll();

    use_all(1);

    pid_t pid = must_fork();
    if (pid == 0) {
        dice = seed;
        child = 0;
        generation++;
        live(steps);
    }
    return pid;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool step_fork(UNUSED struct handle *handle, UNUSED struct view *view)
{
    int status = 0;

    if (generation == 3 || (child && waitpid(child, &status, WNOHANG) == 0))
        return false;
    CHECK(status == 0);
    child = start_child(below(150));
    return true;
}

enum needs {
    HANDLE = 1,
    WRITING = 2,
    VIEW = 4,
};

static const struct kind {
    const char *name;
    bool (*take)(struct handle *, struct view *);
    unsigned needs, weight;
} kinds[] = {
    {"read", step_read, HANDLE, 120},
    {"write", step_write, HANDLE | WRITING, 160},
    {"load", step_load, VIEW, 240},
    {"store", step_store, VIEW, 240},
    {"read_to_mapping", step_read_to_mapping, HANDLE | VIEW, 50},
    {"write_from_mapping", step_write_from_mapping, HANDLE | WRITING | VIEW, 50},
    {"truncate", step_truncate, HANDLE | WRITING, 20},
    {"punch", step_punch, HANDLE | WRITING, 8},
    {"map", step_map, 0, 36},
    {"mremap", step_mremap, VIEW, 30},
    {"advise", step_advise, VIEW, 20},
    {"open", step_open, 0, 20},
    {"unlink", step_unlink, 0, 3},
    {"fork", step_fork, 0, 3},
};

static const struct kind *pick_kind(void)
{
    const struct kind *kind = kinds;

    for (uint32_t choice = below(1000); choice >= kind->weight; kind++)
        choice -= kind->weight;
    return kind;
}

static bool try_a_step(void)
{
    const struct kind *kind = pick_kind();
    struct handle *handle = &handles[below(HANDLES)];
    struct view *view = &views[below(VIEWS)];

    if (((kind->needs & HANDLE) && !handle->file) || ((kind->needs & VIEW) && !view->start) ||
        ((kind->needs & WRITING) && !handle->is_writable))
        return false;
    if (view->start)
        hint_on_memory(view->start, view->pages, 4);
    if (handle->file)
        hint_on_file(handle->descriptor, FILE_PAGES, 4);
    if (kind->needs)
        lock_both(kind->needs & HANDLE ? handle->file : view->file,
                  kind->needs & VIEW ? view->file : handle->file);

    bool is_taken = kind->take(handle, view);
    unlock_all();
    __atomic_add_fetch(&world->taken[kind - kinds], is_taken, __ATOMIC_SEQ_CST);
    return is_taken;
}

/* A child inherits no lock on memory. */
static void lock_the_model(void)
{
    extern char __executable_start[], end[]; /* NOLINT(bugprone-reserved-identifier) */

    CHECK(mlock(__executable_start, end - __executable_start) == 0);
    CHECK(mlock(world, PAGE) == 0 &&
          mlock((char *)__builtin_frame_address(0) - PAGE, PAGE + 1) == 0);
}

/* It ends with its files open and mapped, and calls no msync first. */
static _Noreturn void live(uint32_t steps)
{
    lock_the_model();
    while (steps) {
        steps -= try_a_step();
        if (below(16) == 0)
            sched_yield();
    }
    for (struct view *view = views; view < views + VIEWS; view++) {
        if (view->start) {
            set_lock(view->file, F_WRLCK);
            check_view(view, 0, reach_of(view, false));
            unlock_all();
        }
    }
    use_all(-1);
    CHECK(!child || status_of(child) == 0);
    _exit(0);
}

/* A file that is there already may be the initrd's. */
static void adopt(unsigned which)
{
    int descriptor = open(names[which], O_RDONLY);

    if (descriptor >= 0) {
        struct file *file = world->named[which] = new_file(0);

        file->size = read(descriptor, file->bytes, FILE_SIZE);
        CHECK(file->size < FILE_SIZE && close(descriptor) == 0);
    }
}

int main(int count, char **words)
{
    struct sigaction on_bus = {.sa_handler = on_bus_error, .sa_flags = SA_NODEFER};
    pid_t workers[WORKERS];
    uint32_t total = 0;

    CHECK(count == 4 && chdir(words[3]) == 0 && sigaction(SIGBUS, &on_bus, NULL) == 0);
    dice = atoi(words[1]);
    world = mmap(NULL, sizeof(*world), READ_WRITE, SHARED_ANONYMOUS, -1, 0);
    lock_file = memfd_create("locks", 0);
    CHECK(world != MAP_FAILED && lock_file >= 0);
    for (unsigned i = 0; i < sizeof(noise); i++)
        noise[i] = 1 + below(255);
    for (unsigned i = 0; i < NAMES; i++)
        adopt(i);

    for (unsigned i = 0; i < WORKERS; i++)
        workers[i] = start_child(atoi(words[2]) / WORKERS + 1);
    for (unsigned i = 0; i < WORKERS; i++)
        CHECK(status_of(workers[i]) == 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(kinds); total += world->taken[i++])
        printf("%s %u\n", kinds[i].name, world->taken[i]);
    printf("total %u\n", total);
    return 0;
}
