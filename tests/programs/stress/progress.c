/*
 * progress PROCESSES [THREADS]
 *
 * Each thread runs an instruction whose code, source and destination each lie across two pages.
 * It ends only if the kernel lets all six be resident at once.
 */
#include "tests/programs/stress/hints.h"
#include "tests/programs/threads/threads.h"

#define ROUNDS 20

static void copy_across_pages(void)
{
    static const unsigned char code[] = {0x3e, 0xa5, 0xc3}; /* ds movsd; ret */
    char *memory = mmap(NULL, 6 * PAGE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);
    char *instruction = memcpy(memory + PAGE - 1, code, sizeof(code));
    char *others = map_pages(20);

    for (uint32_t round = 1; round <= ROUNDS; round++) {
        char *from = memcpy(memory + 3 * PAGE - 2, &round, sizeof(round)),
             *to = memory + 5 * PAGE - 2;

        for (unsigned i = 0; i < 100; i++)
            poke(others + i % 20 * PAGE, 1);
        hint_on_memory(round & 1 ? memory : others, 6, 1);
        __asm__ volatile("call *%2" : "+S"(from), "+D"(to) : "r"(instruction) : "memory");
        CHECK(memcmp(to - sizeof(round), &round, sizeof(round)) == 0);
    }
}

static void copy_with_the_others(void)
{
    await(1);
    copy_across_pages();
}

int main(int count, char **words)
{
    int status, children = count > 1 ? atoi(words[1]) - 1 : 0;

    while (children > 0 && must_fork())
        children--;

    struct thread *others[100];
    int other_count = count > 2 ? atoi(words[2]) - 1 : 0;

    for (int i = 0; i < other_count; i++)
        others[i] = start(copy_with_the_others);
    reach(1);
    copy_across_pages();
    for (int i = 0; i < other_count; i++)
        join(others[i]);
    while (wait(&status) > 0)
        CHECK(status == 0);
    return 0;
}
