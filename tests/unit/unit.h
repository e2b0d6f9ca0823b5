/* What every unit test needs: cmocka's checks, and a way to define a test. main is in unit.c. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/types.h"

#include <cmocka.h> /* last, because it includes nothing of what it needs */

/* Defines a test. It adds itself to the program, so there is no list to edit. */
#define TEST(name) TEST_BETWEEN(NULL, name, NULL)

/* One with a function to run before it, and one to run after it even if it fails. */
#define TEST_BETWEEN(set_up, name, tear_down)                                                      \
    static void name(void **state);                                                                \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        unit_add((struct CMUnitTest){#name, name, set_up, tear_down, NULL});                       \
    }                                                                                              \
    static void name(UNUSED void **state)

/* One that runs once for each registered policy, under its name. `*state` is the policy's type. */
#define TEST_EACH_POLICY(name)                                                                     \
    static void name(void **state);                                                                \
    __attribute__((constructor)) static void add_##name(void)                                      \
    {                                                                                              \
        unit_add_for_each_policy(name);                                                            \
    }                                                                                              \
    static void name(void **state)

void unit_add(struct CMUnitTest test);
void unit_add_for_each_policy(CMUnitTestFunction run);

/* Whether the program was given the argument "full". */
extern bool unit_is_full;
