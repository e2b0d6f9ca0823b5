# The kernel's benchmarks; see docs/performance.md. Linux is fetched, never kept in the repository.
BENCH := $(BUILD)/bench
LINUX := $(BUILD)/i386/linux
LINUX_MODULES := brd crc16 mbcache jbd2 crc32c_generic ext4

# make bench [ROUNDS=N] [PARTS=LIST] [CLOCK=cpu] [DOCS=1]. The studies read the last two themselves.
.PHONY: bench bench-growth bench-release test-on-linux
bench: all $(addprefix $(BENCH)/,faults.tar linux.cpio) | run-packages
	@$(STUDY) bench.beside_linux $(or $(ROUNDS),9) $(PARTS)

bench-growth: all $(addprefix $(BENCH)/,faults.tar bare) | run-packages
	@$(STUDY) bench.growth $(or $(ROUNDS),9) $(PARTS)

bench-release: all $(BUILD)/i386/busybox | run-packages
	@$(STUDY) bench.beside_release $(or $(ROUNDS),1) $(BYTES)

# The tests that follow Linux's manual pages, run on Linux itself to show that they are right.
ON_LINUX := mmap munmap mremap msync mlock ftruncate shm_open file_io file_names file_locks \
    scripts futexes clocks rights
test-on-linux: $(ON_LINUX:%=$(BUILD)/programs/%) $(BENCH)/linux.cpio | run-packages
	@$(STUDY) bench.on_linux $(ON_LINUX)

$(BENCH)/%: tools/bench/%.c | build-packages bench-packages
	@mkdir -p $(@D)
	$(say) i686-linux-gnu-gcc $(COMMON_CFLAGS) -D_GNU_SOURCE -static $< -o $@

$(BENCH)/bare: $(BUILD)/cross/tools/bench/bare.o
	@mkdir -p $(@D)
	$(say) $(CROSS)gcc $(CROSS_LDFLAGS) -Wl,-Ttext-segment=0x100000 $< -o $@

$(BENCH)/faults.tar: $(BENCH)/faults
	$(say) tar --format=gnu --transform=s,^,bin/, -C $(BENCH) -cf $@ faults

# Debian 12 is the last release that has a kernel for i386.
$(LINUX)/modules.list:
	@rm -rf $(LINUX) && \
	    $(FAULTLINE) fetch --release bookworm --no-depends linux-image-686 -o $(LINUX)/package
	@mkdir $(LINUX)/modules && for name in $(LINUX_MODULES); do \
	    cp "$$(find $(LINUX)/package -name $$name.ko)" $(LINUX)/modules || exit; done
	@cp $(LINUX)/package/boot/vmlinuz-* $(LINUX)/vmlinuz && rm -rf $(LINUX)/package
	$(say) echo $(LINUX_MODULES) > $@

# Linux's files: the very programs of Faultline's initrd, and BusyBox's for the set-up.
LINUX_PROGRAMS := $(addprefix $(BENCH)/,faults confine uncache) $(BUILD)/i386/busybox
$(BENCH)/linux.cpio: tools/bench/init $(LINUX_PROGRAMS) $(BUILD)/initrd.tar $(LINUX)/modules.list \
    | bench-packages
	@rm -rf $(BENCH)/root && mkdir -p $(BENCH)/root && tar -C $(BENCH)/root -xf $(BUILD)/initrd.tar
	@cp -r tools/bench/init $(LINUX)/modules $(BENCH)/root && cp $(LINUX_PROGRAMS) $(BENCH)/root/bin
	@ln -s busybox $(BENCH)/root/bin/sh
	$(say) (cd $(BENCH)/root && find . | cpio --quiet -o -H newc) > $@

# make bench-sim [TRACES=DIR]: on the netscape and acroread traces, or else on a generated one.
$(BUILD)/faultline-sim-bench: \
    $(call host_objects,tools/sim/cli/bench.c $(SIM_SOURCES) $(POLICY_SOURCES))
	$(say) $(CC) $(LDFLAGS) $^ $(SIM_LIBRARIES) -o $@

.PHONY: bench-sim
bench-sim: $(BUILD)/faultline-sim-bench
	@$(STUDY) bench.simulator_speed \
	    $(if $(TRACES),$(foreach name,netscape acroread,"$(TRACES)/desktop/$(name)-4k-blocked.bz2"))

.PHONY: bench-traces
bench-traces: $(BUILD)/faultline-sim | run-packages traces-packages
	@$(STUDY) bench.trace_reading
