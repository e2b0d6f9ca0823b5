/* A 16550 UART at 115,200 baud. Its FIFO is left alone: resetting it would lose early input. */
#include "kernel/dev/serial.h"

#include "base/x86.h"

enum {
    DATA = SERIAL_PORT,
    INTERRUPT_ENABLE = DATA + 1,
    LINE_CONTROL = DATA + 3,
    MODEM_CONTROL = DATA + 4,
    LINE_STATUS = DATA + 5,

    SELECT_DIVISOR = 0x80, /* which takes the place of the first two registers */
    EIGHT_BITS_NO_PARITY = 0x03,
    READY_WITH_INTERRUPTS = 0x0b,

    CAN_SEND = 0x20,
    ALL_SENT = 0x40,
};

void serial_init(void)
{
    port_write8(LINE_CONTROL, SELECT_DIVISOR);
    port_write8(DATA, 1);
    port_write8(INTERRUPT_ENABLE, 0);
    port_write8(LINE_CONTROL, EIGHT_BITS_NO_PARITY);
    port_write8(INTERRUPT_ENABLE, 0);
    port_write8(MODEM_CONTROL, READY_WITH_INTERRUPTS);
}

static void wait_for(uint8_t status)
{
    while (!(port_read8(LINE_STATUS) & status))
        cpu_relax();
}

void serial_write(char character)
{
    wait_for(CAN_SEND);
    port_write8(DATA, character);
}

void serial_drain(void)
{
    wait_for(ALL_SENT);
}
