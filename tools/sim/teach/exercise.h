/* Sets a question about a short reference string, and works out its answer. */
#pragma once

#include "tools/sim/teach/explain.h"

#define EXERCISE_MAX_LENGTH 100
#define EXERCISE_MAX_PAGES  26

struct exercise {
    uint32_t seed;
    uint32_t length, pages; /* 0 to suit the frames */
    bool shows_anomaly;     /* Belady's, in place of a difference between policies */
    bool has_writes;
    const char *answer_path; /* NULL to print the answer after the question */
};

/* The plan has the policies, and one size or none. */
void exercise_set(struct exercise exercise, struct plan *plan, struct sheet sheet);
