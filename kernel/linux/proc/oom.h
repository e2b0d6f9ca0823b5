/* Who pays when a fault cannot be served, because swap is full or no frame is left. */
#pragma once

/* The largest process. */
struct process *oom_choose(void);
