/*
 * fuzz_code SEED CHILDREN
 *
 * Each child runs random bytes as code, with registers that point to memory and a stack that holds
 * plausible selectors, flags and addresses. Whatever it does must end it alone.
 */
#include "tests/programs/check.h"

#define CODE_SIZE 64

static _Noreturn void run_junk(uint8_t *code)
{
    /* The escape to two-byte codes, and what loads segments and flags. */
    static const uint8_t favourites[] = {0x0f, 0x0f, 0x0f, 0x07, 0x17, 0x1f,
                                         0x66, 0x8e, 0x9d, 0xcb, 0xcf};
    static const uint32_t selectors[] = {0, 0x08, 0x10, 0x18, 0x20, 0x33, 0x3b, 0x73, 0x7b};
    uint32_t *data = (uint32_t *)(code + 2 * PAGE);

    for (unsigned i = 0; i < CODE_SIZE; i++) {
        code[i] = below(4) ? roll() : favourites[below(ARRAY_LENGTH(favourites))];
        data[i] = below(2)   ? selectors[below(ARRAY_LENGTH(selectors))]
                  : below(2) ? (uintptr_t)code + below(CODE_SIZE)
                             : roll();
    }
    __asm__ volatile(".irp r, ebx, ecx, esi, edi, ebp, esp; mov %0, %%\\r; .endr; jmp *%1"
                     :
                     : "a"(data), "d"(code)
                     : "memory");
    __builtin_unreachable();
}

int main(int count, char **words)
{
    uint8_t *code = mmap(NULL, 4 * PAGE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);

    require_faultline();
    CHECK(count == 3);
    dice = atoi(words[1]);
    for (int children = atoi(words[2]); children > 0; children--) {
        dice = roll() * 0x100000001ull;

        pid_t child = must_fork();
        if (child == 0)
            run_junk(code);
        usleep(100);
        CHECK(kill(child, SIGKILL) == 0);
        status_of(child);
    }
    return 0;
}
