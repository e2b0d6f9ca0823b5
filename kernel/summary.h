/* The counters, laid out for people. */
#pragma once

#include "base/text.h"

#define SUMMARY_SIZE 2048

void summary_add_counters(struct text *text);

/* Ends a run: prints its exit status and its counters on the console. Self tests have neither. */
void summary_print(void);
