/* What an ordinary program expects of glibc and of the CPU. Every case holds on Linux too. */
#include <elf.h>
#include <fenv.h>
#include <math.h>
#include <sys/auxv.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/socket.h>

#include "tests/programs/cases.h"

extern const Elf32_Ehdr __ehdr_start;

static __thread volatile int own_number = 5;

CASE(the_auxiliary_vector_describes_the_program)
{
    CHECK(getauxval(AT_PAGESZ) == PAGE && getauxval(AT_ENTRY) == __ehdr_start.e_entry);
    CHECK(getauxval(AT_PHDR) == (uintptr_t)&__ehdr_start + __ehdr_start.e_phoff);
    CHECK(getauxval(AT_PHNUM) == __ehdr_start.e_phnum);
    CHECK(!is_filled((char *)getauxval(AT_RANDOM), 16, 0));
    CHECK((uintptr_t)(program_words - 1) % 16 == 0 && getenv("PATH"));
}

CASE(malloc_and_realloc_keep_their_blocks)
{
    static struct {
        char *bytes;
        size_t size;
    } blocks[20];

    for (unsigned step = 0; step < 200; step++) {
        unsigned i = below(ARRAY_LENGTH(blocks));
        size_t size = 1 + below(step % 20 ? 3000 : 300000);

        blocks[i].bytes =
            realloc(blocks[i].bytes, size); /* NOLINT(bugprone-suspicious-realloc-usage) */
        CHECK(blocks[i].bytes);
        CHECK(is_filled(blocks[i].bytes, size < blocks[i].size ? size : blocks[i].size, i));
        memset(blocks[i].bytes, i, blocks[i].size = size);
    }
}

CASE(an_impossible_malloc_fails)
{
    static void *volatile blocks[3];

    for (unsigned i = 0; i < ARRAY_LENGTH(blocks); i++)
        blocks[i] = malloc(0x7f000000);
    CHECK(blocks[2] == NULL && errno == ENOMEM);
}

static int by_last_digit(const void *a, const void *b)
{
    return *(const int *)a % 10 - *(const int *)b % 10;
}

/* Equal keys stay in order only if glibc believes that there is RAM for a merge sort. */
CASE(qsort_orders_equal_keys_as_on_linux)
{
    static int numbers[2000];

    for (int i = 0; i < 2000; i++)
        numbers[i] = i;
    qsort(numbers, ARRAY_LENGTH(numbers), sizeof(int), by_last_digit);
    for (int i = 0; i < 2000; i++)
        CHECK(numbers[i] == i % 200 * 10 + i / 200);
    CHECK(sysconf(_SC_PHYS_PAGES) > 1000);
}

CASE(stdio_formats_and_scans)
{
    char text[100];
    double number;

    snprintf(text, sizeof(text), "%.10f %Lg %lld", sqrt(2 + own_number - 5), 1e400L, 1ll << 40);
    CHECK(strcmp(text, "1.4142135624 1e+400 1099511627776") == 0);
    CHECK(sscanf(text, "%lf", &number) == 1 && fabs(number * number - 2) < 1e-9);
    CHECK(strftime(text, sizeof(text), "%F", gmtime(&(time_t){86400})) &&
          !strcmp(text, "1970-01-02"));
}

/* Holds a number in the x87 and in all of SSE while it faults, is preempted and yields. */
static void hold_in_registers(int32_t number)
{
    char *pages = map_pages(40);
    int32_t in[8][4], out[8][4], x87 = number, left = 40;

    for (unsigned i = 0; i < 32; i++)
        in[i / 4][i % 4] = number + i;
    __asm__ volatile(
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7; movups 16 * \\n(%3), %%xmm\\n; .endr; fildl %0;"
        "1: incb (%1); add $4096, %1; mov $20000, %%eax; 2: dec %%eax; jnz 2b;"
        "mov $158, %%eax; int $0x80; dec %2; jnz 1b;"
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7; movups %%xmm\\n, 16 * \\n(%4); .endr; fistpl %0"
        : "+m"(x87), "+r"(pages), "+r"(left)
        : "r"(in), "r"(out)
        : "eax", "memory");
    CHECK(x87 == number && memcmp(in, out, sizeof(in)) == 0);
}

CASE(each_process_has_its_own_x87_sse_and_thread_local_state)
{
    static const int roundings[] = {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST};
    pid_t children[ARRAY_LENGTH(roundings)];

    fesetround(FE_TOWARDZERO);
    for (int i = 0; i < 3; i++) {
        if ((children[i] = must_fork()) == 0) {
            CHECK(own_number == 5 && fegetround() == FE_TOWARDZERO);
            own_number = i;
            fesetround(roundings[i]);
            hold_in_registers(1000 * i);
            _exit(own_number != i || fegetround() != roundings[i]);
        }
    }
    hold_in_registers(-77);
    for (int i = 0; i < 3; i++)
        CHECK(status_of(children[i]) == 0);
}

CASE(random_bytes_do_not_repeat_within_a_run)
{
    char *memory = map_pages(2), first[16];

    CHECK(getrandom(first, sizeof(first), 0) == sizeof(first));
    CHECK(getrandom(memory, 300, GRND_NONBLOCK) == 300 && memcmp(first, memory, 16) != 0);
    CHECK(!is_filled(memory + 290, 10, 0) && is_filled(memory + 300, PAGE, 0));
    FAILS(getrandom(memory, 1, 0x100), EINVAL);
}

CASE(a_process_knows_its_name_and_its_cpu)
{
    char name[16];
    cpu_set_t cpus;

    CHECK(prctl(PR_SET_NAME, "a name that is too long") == 0 && prctl(PR_GET_NAME, name) == 0);
    CHECK(strcmp(name, "a name that is ") == 0);
    CHECK(sched_getaffinity(0, sizeof(cpus), &cpus) == 0 && CPU_ISSET(sched_getcpu(), &cpus));
    CHECK(sched_setaffinity(0, sizeof(cpus), &cpus) == 0);
    CPU_ZERO(&cpus);
    FAILS(sched_setaffinity(0, sizeof(cpus), &cpus), EINVAL);
}

/* Starting the C library must make no call that fails and leaves its mark. */
ON_REQUEST(errno_at_the_start)
{
    _exit(errno);
}

ON_REQUEST(print_random_bytes)
{
    uint64_t bytes;

    CHECK(getrandom(&bytes, sizeof(bytes), 0) == sizeof(bytes));
    printf("%llx\n", bytes);
}

ON_REQUEST(missing_calls)
{
    for (unsigned i = 0; i < 2; i++) {
        FAILS(syscall(SYS_userfaultfd, 0), ENOSYS);
        FAILS(syscall(SYS_swapoff, NULL), ENOSYS);
        FAILS(syscall(SYS_get_mempolicy, NULL, NULL, 0, NULL, 0), ENOSYS);
        FAILS(socket(AF_UNIX, SOCK_STREAM, 0), ENOSYS);
    }
}

CASE(an_unknown_call_fails)
{
    FAILS(syscall(999), ENOSYS);
    FAILS(syscall(-1), ENOSYS);
}

ON_REQUEST(unknown_call)
{
    syscall(999, 0xabc);
}
