/* Turns the scan codes of set 1 into characters. */
#include "kernel/linux/fs/keyboard.h"

#include "base/x86.h"
#include "kernel/dev/pic.h"

enum {
    DATA = 0x60,
    STATUS = 0x64,
    HAS_INPUT = 0x01,
    NO_SUCH_PORT = 0xff,

    RELEASED = 0x80,
    KEY_CONTROL = 0x1d,
    KEY_LEFT_SHIFT = 0x2a,
    KEY_RIGHT_SHIFT = 0x36,
    KEY_CAPS_LOCK = 0x3a,
    KEY_HOME = 0x47,
};

static const char plain[] =
    "\0\0331234567890-=\b\tqwertyuiop[]\n\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
static const char shifted[] =
    "\0\033!@#$%^&*()_+\b\tQWERTYUIOP{}\n\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";

/* From KEY_HOME on: the arrows and their neighbours. */
static const char *const sequences[] = {
    "\033[H", "\033[A", "", "", "\033[D", "", "\033[C", "", "\033[F", "\033[B", "", "", "\033[3~",
};

static bool control, shift, caps_lock;
static const char *unread = "";

void keyboard_enable_input(void)
{
    pic_enable(IRQ_KEYBOARD);
}

static const char *text_of_key(unsigned key)
{
    static char single[2];

    if (key - KEY_HOME < ARRAY_LENGTH(sequences))
        return sequences[key - KEY_HOME];
    if (key >= sizeof(plain))
        return "";

    bool is_letter = plain[key] >= 'a' && plain[key] <= 'z';
    single[0] = shift != (caps_lock && is_letter) ? shifted[key] : plain[key];
    if (control)
        single[0] &= 0x1f;
    return single;
}

static void take_scan_code(uint8_t code)
{
    unsigned key = code & ~RELEASED;
    bool is_down = !(code & RELEASED);

    if (key == KEY_CONTROL)
        control = is_down;
    else if (key == KEY_LEFT_SHIFT || key == KEY_RIGHT_SHIFT)
        shift = is_down;
    else if (key == KEY_CAPS_LOCK)
        caps_lock ^= is_down;
    else if (is_down)
        unread = text_of_key(key);
}

bool keyboard_read(char *character)
{
    while (!*unread) {
        uint8_t status = port_read8(STATUS);

        if (status == NO_SUCH_PORT || !(status & HAS_INPUT))
            return false;
        take_scan_code(port_read8(DATA));
    }
    *character = *unread++;
    return true;
}
