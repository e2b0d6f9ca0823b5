/* Records a program's references as a trace. See docs/recording.md. */
#pragma once

#include "tools/recorder/qemu_api.h"

/* Asks QEMU for the calls that a block needs. `start` is its address. */
void recording_watch(struct qemu_plugin_tb *block, uint32_t start);
