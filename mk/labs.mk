# What the instructor's side of the course needs; see docs/instructors.md.
.PHONY: cross-command lab-mutants

# For the parts of a lab's tree that are given compiled.
cross-command: | build-packages
	@echo $(CROSS)gcc $(filter-out -MMD -MP,$(CROSS_CFLAGS))

# make lab-mutants [LAB=LIST] [SAMPLE=N] [SEED=N] [JOBS=N] [ONLY=survivors]
lab-mutants: all | run-packages grade-packages
	@$(STUDY) lab_mutants $(if $(LAB),--lab "$(LAB)") \
	    $(if $(SAMPLE),--sample "$(SAMPLE)") $(if $(SEED),--seed "$(SEED)") \
	    $(if $(JOBS),--jobs "$(JOBS)") $(if $(ONLY),--only "$(ONLY)")
