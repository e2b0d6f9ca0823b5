/* The message goes to the console, because the link to the host may not be ready yet. */
#include "kernel/start/refusal.h"

#include "base/log.h"
#include "kernel/dev/console.h"
#include "kernel/dev/power.h"

void refuse_to_boot(const char *format, ...)
{
    char buffer[REFUSAL_SIZE];
    struct text message = text_in(buffer, sizeof(buffer));
    va_list arguments;

    va_start(arguments, format);
    text_add_list(&message, format, arguments);
    va_end(arguments);
    log_set_output(console_write);
    log_printf("kernel: %s\n", buffer);
    power_off(OUTCOME_BAD_INPUT);
}
