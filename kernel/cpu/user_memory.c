/* Checks a program's pointers before they are followed. */
#include "kernel/cpu/user_memory.h"

#include "base/abi/core.h"
#include "base/layout.h"
#include "base/string.h"

#define STRING_STEP 64u

bool user_copy(void *to, const void *from, uint32_t size);
void user_copy_failed(void);

int user_read(void *to, vaddr_t from, uint32_t size)
{
    return is_user_range(from, size) && user_copy(to, (void *)from, size) ? 0 : -EFAULT;
}

int user_write(vaddr_t to, const void *from, uint32_t size)
{
    return is_user_range(to, size) && user_copy((void *)to, from, size) ? 0 : -EFAULT;
}

int user_read_string(char *to, vaddr_t from, uint32_t size)
{
    for (uint32_t done = 0, step; done < size; done += step) {
        /* Never past the end of a page, because the string may end there and the next be bad. */
        step = MIN(MIN(STRING_STEP, size - done), PAGE_SIZE - page_offset(from + done));
        if (user_read(to + done, from + done, step) < 0)
            return -EFAULT;

        uint32_t length = strnlen(to + done, step);
        if (length < step)
            return done + length;
    }
    return -ENAMETOOLONG;
}

int user_drain(vaddr_t buffer, uint32_t size, void (*sink)(const char *bytes, size_t size))
{
    /* A copy, since a fault in mid-write may log to the very device that is being written. */
    static char piece[PAGE_SIZE];

    for (uint32_t done = 0, step; done < size; done += step) {
        step = MIN(size - done, PAGE_SIZE - page_offset(buffer + done));
        if (user_read(piece, buffer + done, step) < 0)
            return done ? (int)done : -EFAULT;
        sink(piece, step);
    }
    return size;
}

bool user_copy_was_running(const struct trap_frame *frame)
{
    return frame->eip >= (vaddr_t)user_copy && frame->eip < (vaddr_t)user_copy_failed;
}

void user_copy_abandon(struct trap_frame *frame)
{
    frame->eip = (vaddr_t)user_copy_failed;
}
