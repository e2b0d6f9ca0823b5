/* Prints the kernel's counters, and then the policy's own. */
#include "kernel/summary.h"

#include "kernel/dev/console.h"
#include "kernel/proc/exit.h"
#include "kernel/start/settings.h"
#include "mm/counters.h"
#include "mm/replace/scope.h"
#include "mm/store/swap.h"

void summary_add_counters(struct text *text)
{
    const struct paging_settings *paging = &scope_in_force()->settings;
    struct policy_value values[POLICY_MAX_VALUES];
    unsigned count = scope_describe(values);

    text_add(text, "%s, ", paging->policy_text);
    if (paging->scope)
        text_add(text, "%s, ", paging->scope->name);
    text_add(text, "%u frames (%u in use), %u swap slots (%u in use)\n", paging->frames,
             frame_count(FRAME_PAGEABLE), swap_size(), swap_used());
    for (unsigned i = 0; i < COUNTER_KINDS; i++)
        text_add(text, "  %-32s%12llu\n", counter_names[i], total_counters.of[i]);
    for (unsigned i = 0; i < count; i++)
        if (values[i].is_counter)
            text_add(text, "  %-32s%12llu\n", values[i].name, values[i].number);
}

void summary_print(void)
{
    char buffer[SUMMARY_SIZE];
    struct text text = text_in(buffer, sizeof(buffer));

    if (settings->runs_self_tests)
        return;
    text_add(&text, "exit status %d\n", exit_status_of_run());
    summary_add_counters(&text);
    console_write(buffer, text.length);
}
