# The policies' tests and studies.
$(filter $(BUILD)/unit/test_policy% $(BUILD)/unit/test_lru_war,$(UNIT_TESTS)): \
    $(call checked_objects,tests/unit/owner.c)

# This test counts the basic blocks that a policy runs, so it has its own copy of the policies.
$(BUILD)/counted/%.o: %.c | build-packages test-packages
	@mkdir -p $(@D)
	$(say) $(CC) $(HOST_CFLAGS) -fsanitize-coverage=trace-pc -c $< -o $@

$(BUILD)/unit/test_work_growth: $(POLICY_SOURCES:%.c=$(BUILD)/counted/%.o) \
    $(call host_objects,tests/unit/test_work_growth.c tests/unit/owner.c)
	@mkdir -p $(@D)
	$(say) $(CC) $^ -lcmocka -o $@

# make scoreboard TRACES=DIR [POLICY=LIST] [FINE=1]
.PHONY: scoreboard
scoreboard: $(BUILD)/faultline-sim
	@PYTHONPATH=tools $(PYTHON) -m studies.scoreboard "$(TRACES)" \
	    $(if $(POLICY),--policy "$(POLICY)") $(if $(FINE),--fine)

# make ranking [TRACES=DIR] [POLICY=LIST] [VIEW=exact]
.PHONY: ranking busybox-ranking unseen
ranking: all | run-packages
	@PYTHONPATH=tools $(PYTHON) -m studies.ranking "$(TRACES)" \
	    $(if $(POLICY),--policy "$(POLICY)") $(if $(VIEW),--view "$(VIEW)")

busybox-ranking: all $(BUSYBOX) | run-packages
	@PYTHONPATH=tools $(PYTHON) -m studies.busybox_ranking

unseen: all | run-packages
	@PYTHONPATH=tools $(PYTHON) -m studies.unseen
