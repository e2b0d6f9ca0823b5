/*
 * wander STEPS SEED [FILE]: maps, unmaps, moves, locks, reads and writes at random, in one process.
 * Many of its calls fail, and many touches raise a signal. What it reads steers it, so a byte that
 * depends on its paging changes all that follows. FILE is a supplied file, at first only read.
 */
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define PAGE  4096u
#define ARENA 160u /* pages */
#define FILES 3

static uint8_t *const arena = (uint8_t *)0x50000000;
static uint32_t state;
static int files[FILES];
static sigjmp_buf escape;
static char **words;
static unsigned steps_left, signals;

static uint32_t below(uint32_t limit)
{
    state = state * 1664525 + 1013904223;
    return (state >> 8) % limit;
}

static uint8_t *some_page(void)
{
    return arena + below(ARENA - 24) * PAGE;
}

/* Often so near the end of a page that an access lies across two. */
static uint8_t *some_byte(void)
{
    uint8_t *page = some_page();

    return page + (below(2) ? PAGE - 1 - below(12) : below(PAGE));
}

static size_t some_pages(void)
{
    return (1 + below(below(3) ? 4 : 12)) * PAGE;
}

static int some_file(void)
{
    return files[below(FILES)];
}

static void map(void)
{
    int sharing = below(3) ? MAP_PRIVATE : MAP_SHARED, file = below(2) ? some_file() : -1;
    int extra = (file < 0 ? MAP_ANONYMOUS : 0) | (below(8) ? 0 : MAP_POPULATE) |
                (below(30) ? 0 : MAP_LOCKED);
    int protection = PROT_READ | (below(4) ? PROT_WRITE : 0);
    uint8_t *start = some_page();
    size_t size = 2 * some_pages();

    state += (uintptr_t)mmap(start, size, protection, sharing | extra | MAP_FIXED, file,
                             file < 0 ? 0 : (off_t)(below(20) * PAGE));
}

static void change_range(void)
{
    static const int advice[] = {MADV_DONTNEED, MADV_FREE, MADV_REMOVE, MADV_POPULATE_READ,
                                 MADV_POPULATE_WRITE};
    static const int protections[] = {PROT_NONE, PROT_READ, PROT_READ | PROT_WRITE,
                                      PROT_READ | PROT_WRITE, PROT_READ | PROT_WRITE};
    uint8_t *start = some_page();
    size_t size = some_pages();
    unsigned kind = below(12);

    state += kind == 0   ? munmap(start, size)
             : kind == 1 ? mlock2(start, size, below(2) ? MLOCK_ONFAULT : 0)
             : kind < 5  ? munlock(start, size)
             : kind < 8  ? madvise(start, size, advice[below(5)])
             : kind < 11 ? mprotect(start, size, protections[below(5)])
                         : msync(start, size, MS_SYNC);
}

static void move(void)
{
    uint8_t *from = some_page(), *to = some_page();
    size_t size = below(8) ? some_pages() : 0, new_size = below(2) ? size : some_pages();

    state +=
        (uintptr_t)mremap(from, size, new_size,
                          MREMAP_MAYMOVE | MREMAP_FIXED | (below(4) ? 0 : MREMAP_DONTUNMAP), to);
}

static void use_file(void)
{
    int file = some_file();
    uint8_t *buffer = some_byte();
    off_t offset = below(36 * PAGE);
    size_t size = below(3 * PAGE);
    struct iovec twice[] = {{buffer, size}, {buffer, size}};
    unsigned kind = below(20);

    state += kind > 17    ? syscall(SYS_uname, buffer)
             : kind > 15  ? syscall(SYS_setrlimit, RLIMIT_CORE, buffer)
             : kind < 6   ? pread(file, buffer, size, offset)
             : kind < 11  ? pwrite(file, buffer, size, offset)
             : kind < 13  ? preadv(file, twice, 2, offset)
             : kind == 13 ? ftruncate(file, offset + 12 * PAGE)
             : kind == 14
                 ? fallocate(file, 0, offset, size + 1)
                 : fallocate(file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, size + 1);
}

/* Instructions with one operand in memory or two, and some that QEMU leaves to a helper. */
__attribute__((target("sse2"))) static void touch(void)
{
    uint8_t *one = some_byte(), *other = some_byte();
    uint32_t value = state, count = 1 + below(5);

    switch (below(12)) {
    case 0:
        __asm__ volatile("rep movsl" : "+D"(one), "+S"(other), "+c"(count) : : "memory");
        break;
    case 1:
        __asm__ volatile("repe cmpsb" : "+D"(one), "+S"(other), "+c"(count) : : "memory", "cc");
        break;
    case 2:
        __asm__ volatile("lock xaddl %0, (%1)" : "+r"(value) : "r"(one) : "memory", "cc");
        break;
    case 3:
        __asm__ volatile("pushl (%0); popl (%1)" : : "r"(one), "r"(other) : "memory");
        break;
    case 4:
        __asm__ volatile("fninit; fldt (%0); fstpt (%1)" : : "r"(one), "r"(other) : "memory");
        break;
    case 5:
        __asm__ volatile("movups (%0), %%xmm1; movups %%xmm1, (%1)"
                         :
                         : "r"(one), "r"(other)
                         : "memory", "xmm1");
        break;
    case 6:
        __asm__ volatile("fninit; fnsave (%0)" : : "r"(one) : "memory");
        break;
    case 7:
        __asm__ volatile("cmpxchg8b (%1)"
                         : "+a"(value)
                         : "S"(one), "b"(1), "c"(2), "d"(0)
                         : "memory", "cc");
        break;
    case 8:
        __asm__ volatile("movl %0, (%1)" : : "r"(value), "r"(one) : "memory");
        break;
    default:
        __asm__ volatile("movl (%1), %0" : "=r"(value) : "r"(one) : "memory");
    }
    state += value;
}

/* Runs "mov eax, [address]; ret" from across two fresh pages. */
static void run_code(void)
{
    uint8_t *pages = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE | PROT_EXEC,
                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint8_t *code = pages + PAGE - 1 - below(5);
    static uint8_t *last;

    if (last)
        munmap(last, 2 * PAGE);
    last = pages;
    code[0] = 0xa1;
    memcpy(code + 1, &(uint8_t *){some_byte()}, 4);
    code[5] = 0xc3;
    for (unsigned i = below(3); i < 3; i++) {
        touch();
        state += ((uint32_t(*)(void))code)();
    }
}

static void use_stack_and_heap(void)
{
    volatile uint8_t deep[1 + below(20 * PAGE)];
    intptr_t size = (intptr_t)some_pages();
    uint8_t *heap = sbrk(size);

    deep[0] = 1;
    heap[below(size)] = deep[0];
    sbrk(below(4) ? -size : 0);
}

static void start_again(void)
{
    char steps[16], seed[16];

    snprintf(steps, sizeof steps, "%u", steps_left);
    snprintf(seed, sizeof seed, "%u", state);
    execv("/proc/self/exe", (char *[]){words[0], steps, seed, words[3], NULL});
}

static void step(void)
{
    unsigned kind = below(2000);

    if (kind == 0)
        start_again();
    else if (kind == 1 && words[3])
        files[0] = open(words[3], O_RDWR | O_CLOEXEC);
    else
        (kind < 120   ? map
         : kind < 300 ? change_range
         : kind < 360 ? move
         : kind < 560 ? use_file
         : kind < 600 ? run_code
         : kind < 620 ? use_stack_and_heap
                      : touch)();
}

static void on_signal(int number)
{
    signals += number != 0;
    siglongjmp(escape, 1);
}

int main(int count, char **arguments)
{
    if (count < 3)
        return fputs("usage: wander STEPS SEED [FILE]\n", stderr), 2;
    words = arguments;
    steps_left = strtoul(words[1], NULL, 10);
    state = strtoul(words[2], NULL, 10);
    files[0] = words[3] ? open(words[3], O_RDONLY | O_CLOEXEC) : memfd_create("first", MFD_CLOEXEC);
    files[1] = open("/tmp/wander", O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    files[2] = memfd_create("last", MFD_CLOEXEC);
    if (ftruncate(files[1], 30 * PAGE + 100) || ftruncate(files[2], 40 * PAGE) ||
        mmap(arena, ARENA * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
             -1, 0) == MAP_FAILED)
        return perror("wander"), 1;
    signal(SIGSEGV, on_signal);
    signal(SIGBUS, on_signal);
    sigsetjmp(escape, 1);
    while (steps_left) {
        steps_left--;
        step();
    }
    printf("%08x after %u signals\n", state, signals);
    return 0;
}
