/* Names the part of a program that a page belongs to, for the event log. */
#pragma once

#include "mm/policy/policy.h"

/* A constant word, such as "heap", for a page of the running program. */
const char *area_of(struct page_key key);
