/* exec as Linux does it: of any file, of scripts, and of programs that need libraries. */
#pragma once

#include "kernel/proc/exec.h"

/* See layer_exec(). A script changes the request's arguments, even if it then fails. */
int linux_exec(struct exec_request *request);
