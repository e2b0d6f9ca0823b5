/* Connects this layer's parts to the core. kernel/layer.h declares the rest. */
#pragma once

/* Call this again when a part has been started by something other than the settings. */
void setup_connect(void);
