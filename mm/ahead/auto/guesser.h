/*
 * Guesses which neighbours of a page that faults will be needed soon. It scores every guess that it
 * could have made, so it goes on learning while it reads nothing.
 */
#pragma once

#include "mm/ahead/ahead.h"
#include "mm/ahead/auto/odds.h"
#include "mm/ahead/auto/records.h"

#define FURTHEST_GUESS 8
#define TRIALS         (2 * FURTHEST_GUESS * (AHEAD_PATIENCE + 1))

/* A guess, made or not, whose outcome is still open. */
struct trial {
    uint32_t id, made_at;
    struct features features;
};

/* Set the first two fields, and leave the others as zeros. */
struct guesser {
    struct records records;
    uint32_t
        first_id; /* blocks of pages start here, so that a trace and its replay have the same */
    struct odds odds;
    struct trial trials[TRIALS];
    uint32_t first_trial, trial_count;
};

/* At each event: learns from the trials whose pages would have been given up by `now`. */
void guesser_learn(struct guesser *guesser, uint32_t now);

/*
 * How many pages to read on one side of the event's page, whose record `was` this before the event.
 * A page pays if its chance is above `least_chance`.
 */
uint32_t guesser_guess(struct guesser *guesser, const struct ahead_event *event, struct record was,
                       bool is_up, uint32_t least_chance, uint32_t most);
