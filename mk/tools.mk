# The host's programs.

# The simulator: the kernel's policy files, linked with a trace reader.
SIM_SOURCES := $(filter-out %/main.c %/bench.c,$(call c_files_in,tools/sim))
SIM_LIBRARIES := -pthread -lz -lbz2 -llzma -lzstd

all: $(BUILD)/faultline-sim
$(BUILD)/faultline-sim: $(call host_objects,tools/sim/cli/main.c $(SIM_SOURCES) $(POLICY_SOURCES))
	$(say) $(CC) $(LDFLAGS) $^ $(SIM_LIBRARIES) -o $@

# The plugin with which QEMU records a program's references; see docs/recording.md.
RECORDER_OBJECTS := $(call host_objects,$(wildcard tools/recorder/*.c))
$(RECORDER_OBJECTS): HOST_CFLAGS += -fPIC -fvisibility=hidden

all: $(BUILD)/recorder.so
$(BUILD)/recorder.so: $(RECORDER_OBJECTS)
	$(say) $(CC) $(LDFLAGS) -shared $^ -o $@
