# Faultline. Each part's rules are in a file of its own under mk/.
BUILD := build

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean compare help

# Build on every core, unless the command line says otherwise or cleans as well.
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || echo 1)
endif

# Prints a rule's target in place of its command; make V=1 shows the commands.
say = $(if $(V),,@echo '  $@';)

# Debian's own, for which Debian's modules are installed.
PYTHON ?= $(if $(shell command -v apt-get),/usr/bin/python3,python3)
FAULTLINE = $(PYTHON) tools/faultline

# A new compiler's new warning must not break a student's build, so only CI makes them errors.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(if $(CI),-Werror)
OPTIMISE ?= -O2
COMMON_CFLAGS := -std=c11 $(OPTIMISE) -g -I. -MMD -MP $(WARNINGS)

# Compiled into the kernel and into the host's programs alike: policies, read-ahead and the disk.
POLICY_SOURCES := $(sort $(wildcard mm/policy/*.c mm/policy/*/*.c mm/ahead/*.c mm/ahead/*/*.c \
    mm/disk/*.c))

# This file changes when a policy is deleted, which makes no other file newer.
POLICY_LIST := $(BUILD)/policies.list
$(shell mkdir -p $(BUILD); echo $(POLICY_SOURCES) | cmp -s - $(POLICY_LIST) || \
    echo $(POLICY_SOURCES) > $(POLICY_LIST))
$(POLICY_LIST):
	@mkdir -p $(@D) && echo $(POLICY_SOURCES) > $@

# In the order in which they use each other. Only a student's tree has student.mk, and it lacks
# the two before that.
include $(wildcard $(patsubst %,mk/%.mk,toolchains kernel user tools studies bench install test \
    labs student))

compare: all | run-packages
	$(FAULTLINE) compare --report $(BUILD)/compare.html

# Prints mk/help.txt, less the targets that this tree lacks: a student's tree has fewer.
help:
	@awk -f mk/help.awk $(filter Makefile %.mk,$(MAKEFILE_LIST)) mk/help.txt

clean:
	rm -rf $(BUILD) compile_commands.json

# Which headers each object includes. The other folders of build/ hold whole trees of their own.
-include $(shell find $(addprefix $(BUILD)/,cross joined host checked counted) -name '*.d' 2>/dev/null)
