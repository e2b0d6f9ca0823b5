/* Converts to and from Linux's struct user_desc. */
#include "kernel/linux/syscall/threads/tls.h"

#include "kernel/linux/syscall/syscall.h"

#define ANY_TLS_ENTRY      UINT32_MAX
#define TLS_32_BITS        0x01
#define TLS_READ_ONLY      0x08
#define TLS_LIMIT_IN_PAGES 0x10
#define TLS_NOT_PRESENT    0x20
#define TLS_USABLE         0x40

struct description {
    uint32_t entry, base, limit, flags;
};

int tls_set(struct tls_segment segments[TLS_ENTRIES], vaddr_t description, bool may_choose)
{
    struct description wanted;

    if (user_read(&wanted, description, sizeof(wanted)) < 0)
        return -EFAULT;
    if (wanted.entry == ANY_TLS_ENTRY && may_choose) {
        for (wanted.entry = TLS_FIRST; segments[wanted.entry - TLS_FIRST].is_used;)
            if (++wanted.entry == TLS_FIRST + TLS_ENTRIES)
                return -ESRCH;
        if (user_write(description, &wanted.entry, sizeof(wanted.entry)) < 0)
            return -EFAULT;
    }
    if (wanted.entry - TLS_FIRST >= TLS_ENTRIES)
        return -EINVAL;

    segments[wanted.entry - TLS_FIRST] =
        (struct tls_segment){wanted.base, wanted.limit, wanted.flags & TLS_LIMIT_IN_PAGES,
                             !(wanted.flags & TLS_NOT_PRESENT)};
    return 0;
}

SYSCALL(SYS_SET_THREAD_AREA, sys_set_thread_area, vaddr_t description)
{
    int error = tls_set(current_thread->linux->tls, description, true);

    /* A segment register keeps the old descriptor until it is loaded again. */
    cpu_state_save(&current_thread->cpu);
    tls_load();
    cpu_state_load(&current_thread->cpu);
    return error;
}

SYSCALL(SYS_GET_THREAD_AREA, sys_get_thread_area, vaddr_t description)
{
    struct description found = {.flags = TLS_READ_ONLY | TLS_NOT_PRESENT};

    if (user_read(&found.entry, description, sizeof(found.entry)) < 0)
        return -EFAULT;
    if (found.entry - TLS_FIRST >= TLS_ENTRIES)
        return -EINVAL;

    const struct tls_segment *segment = &current_thread->linux->tls[found.entry - TLS_FIRST];
    if (segment->is_used)
        found = (struct description){found.entry, segment->base, segment->limit,
                                     TLS_32_BITS | TLS_USABLE |
                                         (segment->limit_in_pages ? TLS_LIMIT_IN_PAGES : 0)};
    return user_write(description, &found, sizeof(found));
}
