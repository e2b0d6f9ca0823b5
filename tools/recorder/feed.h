/* Feeds the one-pass engine with every reference and every notice. See feed_format.h. */
#pragma once

#include "tools/recorder/qemu_api.h"

void feed_start(int descriptor);

/* Asks QEMU for the calls that a block needs. `start` is its address. */
void feed_watch(struct qemu_plugin_tb *block, uint32_t start);
