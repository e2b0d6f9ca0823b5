/* The other half of kernel/dev/serial.c, which has set the port up. */
#include "kernel/linux/fs/serial_input.h"

#include "base/x86.h"
#include "kernel/dev/pic.h"
#include "kernel/dev/serial.h"

enum {
    DATA = SERIAL_PORT,
    INTERRUPT_ENABLE = DATA + 1,
    LINE_STATUS = DATA + 5,

    ON_INPUT = 0x01,
    HAS_INPUT = 0x01,
    NO_SUCH_PORT = 0xff,
};

void serial_enable_input(void)
{
    port_write8(INTERRUPT_ENABLE, ON_INPUT);
    pic_enable(IRQ_SERIAL);
}

bool serial_read(char *character)
{
    uint8_t status = port_read8(LINE_STATUS);

    if (status == NO_SUCH_PORT || !(status & HAS_INPUT))
        return false;
    *character = port_read8(DATA);
    return true;
}
