/* Samples what each process holds and waits for, so that the report can draw it over time. */
#pragma once

/* Call between time slices. It does something only under the boot option timeline. */
void timeline_update(void);
