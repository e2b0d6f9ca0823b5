/* Finds the kernel in the machine's RAM. */
#include "tools/recorder/guest.h"

#include <err.h>
#include <sys/mman.h>
#include <sys/stat.h>

struct guest guest;

/* Zeros lie beyond the end of RAM, where reading the file would be a bus error. */
static uint8_t *map_ram(int descriptor)
{
    struct stat file;
    void *ram = mmap(NULL, GUEST_SPAN, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (ram == MAP_FAILED || fstat(descriptor, &file) < 0 ||
        mmap(ram, MIN(file.st_size, (off_t)GUEST_SPAN), PROT_READ | PROT_WRITE,
             MAP_SHARED | MAP_FIXED, descriptor, 0) == MAP_FAILED)
        err(1, "the plugin cannot map the machine's RAM");
    return ram;
}

bool guest_attach(int descriptor)
{
    if (!guest.ram)
        guest.ram = map_ram(descriptor);

    uint32_t view = guest_word(VIEW_POINTER);
    if (view < KERNEL_BASE || guest_word(view - KERNEL_BASE) != VIEW_MAGIC)
        return false;
    guest.view = (struct recorder_view *)(guest.ram + (view - KERNEL_BASE));
    guest.board = (struct notice_board *)(guest.ram + (guest.view->board - KERNEL_BASE));
    guest.event_address = view + offsetof(struct recorder_view, event);
    guest.view->is_watched = true;
    return true;
}
