# Grading this tree's lab, and handing it in; see labs/README.md.
LAB_FILES := @FILES@

# A function that is not written yet uses neither its parameters nor its helpers.
LAB_WARNINGS := -Wno-unused-parameter -Wno-unused-function -Wno-unused-variable \
    -Wno-unused-but-set-variable -Wno-missing-prototypes
CUT_FILES := $(shell grep -rl --include='*.c' labs/unwritten.h mm kernel)
$(call cross_objects,$(CUT_FILES)): CROSS_CFLAGS += $(LAB_WARNINGS)
$(call host_objects,$(CUT_FILES)): HOST_CFLAGS += $(LAB_WARNINGS)

# So that a backtrace names each of your functions.
$(call cross_objects,$(LAB_FILES)): CROSS_CFLAGS += -fno-inline -fno-optimize-sibling-calls

# The functions of the course's other labs, if your instructor has left their source out.
KERNEL_LIBRARIES += $(wildcard labs/compiled/kernel.a)
HOST_LIBRARY := labs/compiled/$(subst arm64,aarch64,$(shell uname -m)).a
ifneq ($(filter-out %/kernel.a,$(wildcard labs/compiled/*.a)),)
SIM_LIBRARIES += $(HOST_LIBRARY)
$(BUILD)/faultline-sim: | $(HOST_LIBRARY)
$(HOST_LIBRARY):
	@echo "This tree lacks $@, for your kind of computer; ask your instructor for it." >&2; exit 2
endif

# make grade [STEP=N] [TIMEOUT=SECONDS] [JOBS=N]
.PHONY: grade submission carry
grade test: | run-packages
	@$(FAULTLINE) lab grade @LAB@ . $(if $(STEP),--step $(STEP)) $(if $(JOBS),--jobs $(JOBS)) \
	    $(if $(TIMEOUT),--timeout $(TIMEOUT))

submission: | run-packages
	@$(PYTHON) -m zipfile -c $(BUILD)/draft.zip $(LAB_FILES) labs/lab.json \
	    $(wildcard answers.md) && mv $(BUILD)/draft.zip $(BUILD)/@LAB@.zip || \
	    { rm -f $(BUILD)/draft.zip; exit 2; }
	@echo "Hand in $(BUILD)/@LAB@.zip"

# make carry LAB=NAME FROM=FOLDER. The shell reads these, so that a path may hold any character.
carry: export LAB := $(LAB)
carry: export FROM := $(FROM)
carry: | run-packages
	@$(FAULTLINE) lab carry "$$LAB" "$$FROM"
