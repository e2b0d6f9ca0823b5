# The tests and the linters. pytest runs the C unit tests too, so that there is one count.
PYTEST = $(PYTHON) -m pytest -q -n auto $(PYTEST_FLAGS)

# Everything that the tests need built.
.PHONY: test-programs
test-programs: all $(CORE) $(ISO) $(MANUALS) $(BUSYBOX) $(BUILD)/faultline-sim-bench

# Each C file under tests/programs is an ordinary static Linux program, to be run in the kernel.
TEST_SOURCES := $(wildcard tests/programs/*/*.c)
TEST_PROGRAMS := $(addprefix $(BUILD)/programs/,$(basename $(notdir $(TEST_SOURCES))))
vpath %.c $(sort $(dir $(TEST_SOURCES)))

test-programs: $(TEST_PROGRAMS)
$(TEST_PROGRAMS): $(BUILD)/programs/%: %.c $(wildcard tests/programs/*.h tests/programs/*/*.h) \
    base/abi/counters.h base/types.h | build-packages test-packages
	@mkdir -p $(@D)
	$(say) i686-linux-gnu-gcc $(COMMON_CFLAGS) -D_GNU_SOURCE -static $< -lm -o $@

# The core cannot run those, so this one is built as the bundled programs are.
test-programs: $(BUILD)/programs/core_calls
$(BUILD)/programs/core_calls: $(call cross_objects,tests/user/core_calls.c) $(USER_LIBRARY)
	@mkdir -p $(@D)
	$(say) $(link_program)

# Each tests/unit/test_NAME.c is a cmocka program. One that needs more than the policies names
# the objects as further prerequisites, and the libraries in LDLIBS.
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := tests/unit/unit.c tests/unit/owner.c

test-programs: $(UNIT_TESTS)
$(BUILD)/unit/%: $(BUILD)/checked/tests/unit/%.o \
    $(call checked_objects,$(POLICY_SOURCES) $(UNIT_SUPPORT))
	@mkdir -p $(@D)
	$(say) $(CC) $(SANITIZE) $^ -lcmocka $(LDLIBS) -o $@

$(BUILD)/unit/test_kernel_parsers: $(call checked_objects,base/text.c base/words.c \
    $(addprefix kernel/,start/options.c start/tar.c proc/elf.c study/options.c linux/options.c) \
    $(addprefix kernel/linux/fs/,initrd.c node.c path.c tree.c))

$(filter $(BUILD)/unit/test_partition%,$(UNIT_TESTS)): \
    $(call checked_objects,$(wildcard mm/partition/*.c) tests/unit/machine.c)

# This test counts the basic blocks that a policy runs, so it has its own copy of the policies.
$(BUILD)/counted/%.o: %.c | build-packages test-packages
	@mkdir -p $(@D)
	$(say) $(CC) $(HOST_CFLAGS) -fsanitize-coverage=trace-pc -c $< -o $@

$(BUILD)/unit/test_work_growth: $(POLICY_SOURCES:%.c=$(BUILD)/counted/%.o) \
    $(call host_objects,tests/unit/test_work_growth.c $(UNIT_SUPPORT))
	@mkdir -p $(@D)
	$(say) $(CC) $^ -lcmocka -o $@

# The simulator under the sanitizers.
test-programs: $(BUILD)/checked/faultline-sim
$(BUILD)/checked/faultline-sim: \
    $(call checked_objects,tools/sim/cli/main.c $(SIM_SOURCES) $(POLICY_SOURCES))
	$(say) $(CC) $(SANITIZE) $^ $(SIM_LIBRARIES) -o $@

$(BUILD)/unit/test_trace_fuzz: $(call checked_objects,$(SIM_SOURCES))
$(BUILD)/unit/test_trace_fuzz: LDLIBS += $(SIM_LIBRARIES)

.PHONY: test test-full test-real lint format
test: test-programs | run-packages test-packages
	$(PYTEST) -m 'not full'

test-full: test-programs | run-packages test-packages full-packages
	$(PYTEST)

# make test-full runs a sample of these settings, and all those of the programs with threads.
test-real: all | run-packages test-packages
	FAULTLINE_ALL_SETTINGS=1 $(PYTEST) tests/system/linux/test_real_programs.py \
	    tests/system/linux/test_busybox.py tests/system/linux/test_threaded_programs.py

lint: | build-packages lint-packages
	@PYTHON=$(PYTHON) tools/lint

format: | lint-packages
	@tools/lint format
