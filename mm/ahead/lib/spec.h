/* Finds read-ahead modules by name, and reads settings such as "fixed:pages=16". */
#pragma once

#include "mm/ahead/ahead.h"

struct ahead_spec {
    const struct ahead_type *type; /* NULL for "none" */
    struct policy_spec parameters;
};

/* The registered modules; NULL once `index` is past the last. */
const struct ahead_type *ahead_type_at(unsigned index);

/* On failure, leaves in `error` one line that names the cause and the valid choices. */
bool ahead_spec_parse(const char *text, struct ahead_spec *spec, char error[POLICY_ERROR_SIZE]);
