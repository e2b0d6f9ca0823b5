/* Keeps the keys that were typed. They are shown and edited only when a program reads or polls. */
#include "kernel/linux/fs/terminal.h"

#include "base/abi/signals.h"
#include "kernel/dev/console.h"
#include "kernel/linux/fs/keyboard.h"
#include "kernel/linux/fs/serial_input.h"
#include "kernel/linux/proc/signal.h"
#include "kernel/proc/scheduler.h"
#include "kernel/study/host.h"

#define QUEUE_SIZE 4096u
#define LINE_SIZE  1024u

static struct terminal_settings mode = {.local_flags =
                                            TERMINAL_ISIG | TERMINAL_ICANON | TERMINAL_ECHO};
static int foreground = FIRST_PID; /* the group that Ctrl-C interrupts */

static struct link files = {&files, &files};

static char queue[QUEUE_SIZE];
static uint32_t typed, taken;

static struct line {
    char characters[LINE_SIZE];
    uint32_t length, delivered;
    bool is_finished;
} line;

static void interrupt_foreground(void)
{
    taken = typed;
    line.length = line.delivered = line.is_finished = 0;
    console_write("^C\n", 3);
    for_each_process(process)
        if (process->linux->group == foreground)
            signal_send(process, SIGINT);
}

void terminal_take_input(void)
{
    char key;

    while (typed - taken < QUEUE_SIZE && (serial_read(&key) || keyboard_read(&key))) {
        if (key == CONTROL('C') && (mode.local_flags & TERMINAL_ISIG))
            interrupt_foreground();
        else
            queue[typed++ % QUEUE_SIZE] = key == '\r' ? '\n' : key;
    }
    scheduler_announce(queue);
    if (taken != typed)
        file_announce_to_all(&files, POLLIN);
}

static void echo(const char *characters, size_t length)
{
    if (mode.local_flags & TERMINAL_ECHO)
        console_write(characters, length);
}

static void edit_line(char key)
{
    if (!(mode.local_flags & TERMINAL_ICANON)) {
        line.characters[line.length++] = key;
        line.is_finished = true;
    } else if (key == '\b' || key == KEY_DELETE) {
        echo("\b \b", line.length ? 3 : 0);
        line.length -= line.length > 0;
    } else if (key == CONTROL('D')) {
        line.is_finished = true;
    } else {
        echo(&key, 1);
        line.characters[line.length++] = key;
        line.is_finished = key == '\n' || line.length == LINE_SIZE;
    }
}

/* Returns whether there is now a line to read. */
static bool edit_typed_keys(void)
{
    while (!line.is_finished && taken != typed)
        edit_line(queue[taken++ % QUEUE_SIZE]);
    return line.is_finished;
}

static int read_terminal(struct file *file, vaddr_t buffer, uint32_t size)
{
    while (!edit_typed_keys()) {
        terminal_take_input(); /* what was left in the devices while the queue was full */

        int error = taken == typed ? file_wait(file, queue) : 0;
        if (error)
            return error;
    }
    size = MIN(size, line.length - line.delivered);
    if (user_write(buffer, line.characters + line.delivered, size) < 0)
        return -EFAULT;
    line.delivered += size;
    if (line.delivered == line.length)
        line.length = line.delivered = line.is_finished = 0;
    terminal_take_input(); /* to a watcher, the keys that are left are new input */
    return size;
}

static int write_terminal(UNUSED struct file *file, vaddr_t buffer, uint32_t size)
{
    return user_drain(buffer, size, console_write);
}

static int set_mode(vaddr_t argument)
{
    int error = user_read(&mode, argument, sizeof(mode));

    /* Ctrl-C may have come just before the shell handed the terminal to the command. */
    for (uint32_t i = taken; i != typed; i++) {
        if (queue[i % QUEUE_SIZE] == CONTROL('C') && (mode.local_flags & TERMINAL_ISIG)) {
            interrupt_foreground();
            break;
        }
    }
    return error;
}

static int control_terminal(UNUSED struct file *file, uint32_t request, vaddr_t argument)
{
    switch (request) {
    case TCGETS:
        return user_write(argument, &mode, sizeof(mode));
    case TCSETS:
        return set_mode(argument);
    case TIOCSPGRP:
        return user_read(&foreground, argument, sizeof(foreground));
    default:
        return -ENOTTY;
    }
}

static unsigned poll_terminal(UNUSED const struct file *file)
{
    return POLLOUT | (edit_typed_keys() ? POLLIN : 0);
}

/* Under tools/faultline nobody is at the keyboard, so a read would never end. */
static int open_terminal(struct file *file)
{
    list_add_before(&files, &file->sibling);
    if (host_is_connected())
        return -ENXIO;
    serial_enable_input();
    keyboard_enable_input();
    terminal_take_input(); /* a key that came earlier raises no interrupt now */
    return 0;
}

static void close_terminal(struct file *file)
{
    list_remove(&file->sibling);
}

const struct file_type terminal_type = {
    .can_signal = true,
    .open = open_terminal,
    .read = read_terminal,
    .write = write_terminal,
    .control = control_terminal,
    .poll = poll_terminal,
    .close = close_terminal,
};
