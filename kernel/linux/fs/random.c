/* Each process has a sequence of its own, so its bytes do not depend on when the others ran. */
#include "kernel/linux/fs/random.h"

#include "base/abi/errno.h"
#include "kernel/cpu/user_memory.h"
#include "kernel/linux/proc/state.h"

/* SplitMix64, whose state is only a count. */
static uint64_t next_word(void)
{
    uint64_t mixed =
        ((uint64_t)current->pid << 32 | ++current->linux->random_words) * 0x9e3779b97f4a7c15;

    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
}

int random_read(vaddr_t buffer, uint32_t size)
{
    uint64_t words[32];

    size = MIN(size, INT32_MAX);
    for (uint32_t done = 0, step; done < size; done += step) {
        step = MIN(MIN(sizeof(words), size - done), PAGE_SIZE - page_offset(buffer + done));
        for (unsigned i = 0; i * sizeof(*words) < step; i++)
            words[i] = next_word();
        if (user_write(buffer + done, words, step) < 0)
            return done ? (int)done : -EFAULT;
    }
    return size;
}
