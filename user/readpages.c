/*
 * readpages FILE [WORD...]: reads each page of a file, in the way that the words choose. The
 * checksum is the same for every way, and only the waiting differs.
 */
#include "base/string.h"
#include "base/text.h"
#include "user/lib/workload.h"

#define USAGE                                                                                      \
    "usage: readpages FILE|zeros=PAGES [WORD...]\n"                                                \
    "  zeros=PAGES                 in place of a file, memory that was never written\n"            \
    "  mmap|read                   how to reach a page (mmap)\n"                                   \
    "  in-order|shuffled           the order of the pages, the same in each pass (in-order)\n"     \
    "  sequential|random|willneed  a hint for the kernel (none)\n"                                 \
    "  store                       also makes each page dirty; the file does not change\n"         \
    "  passes=N steps=N seed=N     passes (1), computing for each page (0), the shuffle (1)"

#define SHUFFLE_ROUNDS 4

enum {
    BY_MMAP,
    BY_READ
};
enum {
    IN_ORDER,
    SHUFFLED
};

static uint32_t method, order, hint, stores, passes = 1, steps, seed = 1;

/* One that ends in = takes a number. madvise and posix_fadvise number these three hints alike. */
static const struct word {
    const char *name;
    uint32_t *setting, value;
} words[] = {
    {"mmap", &method, BY_MMAP},
    {"read", &method, BY_READ},
    {"in-order", &order, IN_ORDER},
    {"shuffled", &order, SHUFFLED},
    {"sequential", &hint, MADV_SEQUENTIAL},
    {"random", &hint, MADV_RANDOM},
    {"willneed", &hint, MADV_WILLNEED},
    {"store", &stores, true},
    {"passes=", &passes, 0},
    {"steps=", &steps, 0},
    {"seed=", &seed, 0},
};

static const char *path;
static int file = -1;
static uint32_t page_count;
static struct page *mapping;

static _Noreturn void refuse(const char *word, const char *reason)
{
    print(STDERR, "readpages: '%s' %s\n", word, reason);
    fail(EXIT_USAGE, USAGE);
}

static int checked(int result, const char *action)
{
    if (is_error(result))
        fail(EXIT_USAGE, "readpages: cannot %s %s: %s", action, path, error_text(result));
    return result;
}

/* Whether `text` is `name` and then a number, which it stores. */
static bool read_number(const char *text, const char *name, uint32_t *number)
{
    size_t length = strlen(name);

    if (name[length - 1] != '=' || strlen(text) < length || memcmp(text, name, length) != 0)
        return false;
    if (!text_to_number(text + length, number))
        refuse(text, "needs a whole number");
    return true;
}

/* Returns the setting that it changed. */
static const uint32_t *obey(const char *text)
{
    for (const struct word *word = words; word < words + ARRAY_LENGTH(words); word++) {
        if (read_number(text, word->name, word->setting))
            return word->setting;
        if (string_equal(text, word->name)) {
            *word->setting = word->value;
            return word->setting;
        }
    }
    refuse(text, "is not one of the words");
}

static void read_words(char **texts)
{
    const uint32_t *chosen[ARRAY_LENGTH(words)];

    for (unsigned count = 0; texts[count]; count++) {
        const uint32_t *setting = obey(texts[count]);

        for (unsigned i = 0; i < count; i++)
            if (chosen[i] == setting)
                refuse(texts[count], "changes what an earlier word chose");
        chosen[count] = setting;
    }
    if (stores && method == BY_READ)
        refuse("store", "needs mmap");
}

static void open_zeros(void)
{
    if (page_count < 1 || page_count > MAX_PAGES)
        fail(EXIT_USAGE, "readpages: zeros takes 1 to %u pages", MAX_PAGES);
    if (method == BY_READ)
        refuse("read", "needs a file");
    mapping = allocate(page_count, PAGE_SIZE);
}

static void open_file(void)
{
    file = checked(open(path, O_RDONLY), "open");
    checked(read(file, NULL, 0), "read"); /* a directory fails here */

    uint32_t size = checked(system_call(SYS_LSEEK, file, 0, SEEK_END), "measure");
    if (!size)
        fail(EXIT_USAGE, "readpages: %s is empty", path);
    page_count = (size + PAGE_SIZE - 1) / PAGE_SIZE;
    if (method == BY_MMAP)
        mapping = (struct page *)checked(
            system_call(SYS_MMAP2, 0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0), "map");
}

static void give_hint(void)
{
    checked(mapping ? system_call(SYS_MADVISE, mapping, page_count * PAGE_SIZE, hint)
                    : system_call(SYS_FADVISE64, file, 0, 0, 0, hint),
            "give the hint for");
}

/*
 * The page at a place in a random order. A table of the order would itself be paged, so this
 * computes it. Each round permutes the numbers below a power of two. If the result is past the last
 * page, it is permuted again.
 */
static uint32_t shuffle(uint32_t place)
{
    uint32_t bits = 32 - __builtin_clz(page_count), mask = (1u << bits) - 1;

    do {
        for (uint32_t round = 0, state = stamp(seed, 1) | 1; round < SHUFFLE_ROUNDS; round++) {
            place = (place * 0x9e3779b1u + random_below(&state, mask)) & mask;
            place ^= place >> (bits + 1) / 2;
        }
    } while (place >= page_count);
    return place;
}

static uint32_t first_word_of(uint32_t number)
{
    static _Alignas(PAGE_SIZE) struct page buffer;

    if (mapping) {
        if (stores)
            mapping[number].last = number; /* before the load, so that there is one fault */
        return mapping[number].first;
    }
    buffer.first = 0; /* the file may end within this word */
    checked(system_call(SYS_PREAD64, file, &buffer, PAGE_SIZE, number * PAGE_SIZE, 0), "read");
    return buffer.first;
}

static void compute(void)
{
    static uint32_t state = 1;

    for (uint32_t i = 0; i < steps; i++)
        random_below(&state, 1);
    __asm__ volatile("" : : "r"(state)); /* or the compiler would leave the work out */
}

int main(int argc, char **argv)
{
    uint32_t checksum = 0;

    if (argc < 2)
        fail(EXIT_USAGE, USAGE);
    path = argv[1];
    read_words(&argv[2]);
    if (read_number(path, "zeros=", &page_count))
        open_zeros();
    else
        open_file();
    if (hint)
        give_hint();

    for (uint32_t pass = 0; pass < passes; pass++) {
        for (uint32_t place = 0; place < page_count; place++) {
            uint32_t number = order == SHUFFLED ? shuffle(place) : place;

            checksum += first_word_of(number) ^ stamp(number, 1);
            compute();
        }
    }
    print(STDOUT, "%u pages, checksum %08x\n", page_count, checksum);
    return 0;
}
