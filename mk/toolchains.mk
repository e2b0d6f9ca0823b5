# The compilers, the packages that they come in, and what an editor needs to know of them.

# A rule that needs tools names PURPOSE-packages as an order-only prerequisite; see packages.txt.
PURPOSES := $(sort $(shell sed -n 's/^\([a-z][a-z]*\) .*/\1/p' packages.txt))

.PHONY: $(addsuffix -packages,$(PURPOSES))
$(addsuffix -packages,$(PURPOSES)):
	@PYTHON=$(PYTHON) sh tools/need-packages $(@:-packages=)

# C and NASM for the 32-bit machine: the kernel and the user programs alike.
# The host's own compiler may have no -m32, as on ARM. This is looked up when first used, because
# the set-up may only just have installed one.
CROSS_PREFIXES := i686-elf- i686-linux-gnu- x86_64-elf-
find_cross = $(firstword $(foreach p,$(CROSS_PREFIXES),$(if $(shell command -v $(p)gcc),$(p))))
CROSS ?= $(eval CROSS := $(or $(find_cross),i686-linux-gnu-))$(CROSS)

# Without the last flag, the compiler would turn the loop inside memset into a call to memset.
CROSS_CFLAGS := $(COMMON_CFLAGS) -m32 -march=i686 -ffreestanding -fno-pie -fno-stack-protector \
    -fcf-protection=none -fno-asynchronous-unwind-tables -fno-strict-aliasing \
    -fno-omit-frame-pointer -mgeneral-regs-only -fno-tree-loop-distribute-patterns -ffunction-sections
CROSS_LDFLAGS := -m32 -nostdlib -static -no-pie -Wl,--build-id=none -Wl,-z,noexecstack

cross_objects = $(patsubst %,$(BUILD)/cross/%.o,$(basename $(1)))

$(BUILD)/cross/%.o: %.c | build-packages
	@mkdir -p $(@D)
	$(say) $(CROSS)gcc $(CROSS_CFLAGS) -c $< -o $@

$(BUILD)/cross/%.o: %.asm | build-packages
	@mkdir -p $(@D)
	$(say) nasm -f elf32 -g -F dwarf $< -o $@

# C for the host: optimised under build/host, and with the sanitizers under build/checked.
HOST_CFLAGS := $(COMMON_CFLAGS) -D_GNU_SOURCE
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

host_objects = $(patsubst %.c,$(BUILD)/host/%.o,$(1))
checked_objects = $(patsubst %.c,$(BUILD)/checked/%.o,$(1))

$(BUILD)/host/%.o: %.c | build-packages
	@mkdir -p $(@D)
	$(say) $(CC) $(HOST_CFLAGS) -c $< -o $@

$(BUILD)/checked/%.o: %.c | build-packages test-packages
	@mkdir -p $(@D)
	$(say) $(CC) $(HOST_CFLAGS) $(SANITIZE) -c $< -o $@

# What an editor and a dev container need; see docs/debugging.md.
c_files_in = $(sort $(shell find $(wildcard $(1)) -name "*.c"))
EDITOR_CROSS_FILES := $(call c_files_in,base mm kernel tests/kernel tests/user user)
EDITOR_HOST_FILES := $(call c_files_in,tools tests/unit tests/programs)

# Editors parse with clang, which refuses the flags that only GCC has.
for_clang = $(filter-out -MMD -MP -Werror -fno-tree-%,$(1))

# This file changes when a source is added or the tree is moved.
EDITOR_LIST := $(BUILD)/sources.list
list_sources = { pwd; echo $(EDITOR_CROSS_FILES) $(EDITOR_HOST_FILES); }
$(shell $(list_sources) | cmp -s - $(EDITOR_LIST) || $(list_sources) > $(EDITOR_LIST))
$(EDITOR_LIST):
	@mkdir -p $(@D) && $(list_sources) > $@

all: compile_commands.json
compile_commands.json: $(EDITOR_LIST) mk/toolchains.mk | build-packages
	$(say) rm -f $@ && sh tools/compile-commands \
	    '$(CROSS)gcc $(call for_clang,$(CROSS_CFLAGS))' '$(EDITOR_CROSS_FILES)' \
	    '$(CC) $(call for_clang,$(HOST_CFLAGS))' '$(EDITOR_HOST_FILES)' > $@

.PHONY: set-up
set-up: all | run-packages editor-packages
