# The kernel's benchmarks; see docs/performance.md. Linux is fetched, never kept in the repository.
BENCH := $(BUILD)/bench
LINUX := $(BUILD)/i386/linux
LINUX_MODULES := brd crc16 mbcache jbd2 crc32c_generic ext4 configfs null_blk

# One of these runs at a time, with all that it builds. Two at once would spoil each other's files
# and each other's times. Each waits for its turn, and then makes NAME-alone.
.PHONY: bench bench-growth bench-read-ahead bench-release bench-sim bench-sweep bench-traces \
    test-on-linux
bench bench-growth bench-read-ahead bench-release bench-sim bench-sweep bench-traces test-on-linux: \
    | $(filter-out bench% test-on-linux clean,$(MAKECMDGOALS))
	@mkdir -p $(BUILD) && exec 9>$(BUILD)/bench.lock && \
	    { flock -n 9 || { echo "$@ waits for another benchmark to end" >&2; flock 9; }; } && \
	    $(MAKE) --no-print-directory $@-alone

# make bench [ROUNDS=N] [PARTS=LIST] [CLOCK=cpu] [DOCS=1]. The studies read the last two themselves.
bench-alone: all $(addprefix $(BENCH)/,faults.tar linux.cpio) | run-packages
	@$(STUDY) bench.beside_linux "$(ROUNDS)" $(PARTS)

# One part of bench as a whole study, so that DOCS=1 can write its table without the others.
bench-read-ahead-alone: all $(BENCH)/linux.cpio | run-packages
	@$(STUDY) bench.reading_ahead

bench-growth-alone: all $(addprefix $(BENCH)/,faults.tar bare) | run-packages
	@$(STUDY) bench.growth "$(ROUNDS)" $(PARTS)

bench-release-alone: all $(BUILD)/i386/busybox | run-packages
	@$(STUDY) bench.beside_release "$(ROUNDS)" "$(BYTES)"

bench-sweep-alone: all $(BUILD)/i386/busybox | run-packages
	@$(STUDY) bench.engines "$(ROUNDS)" "$(BYTES)"

# The tests that follow Linux's manual pages, run on Linux itself to show that they are right.
ON_LINUX := mmap munmap mremap msync mlock ftruncate shm_open file_io file_names file_locks \
    scripts futexes clocks rights priorities epoll timerfd pipes sockets madvise reserve large_files proc \
    segments $(filter-out thread_limits thread_paging,\
    $(basename $(notdir $(wildcard tests/programs/threads/*.c))))
test-on-linux-alone: $(ON_LINUX:%=$(BUILD)/programs/%) $(BENCH)/linux.cpio | run-packages
	@$(STUDY) bench.on_linux $(ON_LINUX)

$(BENCH)/%: tools/bench/%.c | build-packages bench-packages
	$(say) $(with_draft) i686-linux-gnu-gcc $(COMMON_CFLAGS) -D_GNU_SOURCE -static $< \
	    -o $$draft/new && mv $$draft/new $@

$(BENCH)/bare: $(BUILD)/cross/tools/bench/bare.o
	$(say) $(with_draft) $(CROSS)gcc $(CROSS_LDFLAGS) -Wl,-Ttext-segment=0x100000 $< \
	    -o $$draft/new && mv $$draft/new $@

$(BENCH)/faults.tar: $(BENCH)/faults
	$(say) $(with_draft) tar --format=gnu --transform=s,^,bin/, -C $(BENCH) \
	    -cf $$draft/new faults && mv $$draft/new $@

# Debian 12 is the last release that has a kernel for i386. The list comes last, when all is there.
# Linux is fetched again if other modules are wanted now.
ifneq ($(LINUX_MODULES),$(file <$(LINUX)/modules.list))
.PHONY: $(LINUX)/modules.list
endif
$(LINUX)/modules.list:
	$(say) $(with_draft) \
	    $(FAULTLINE) fetch --release bookworm --no-depends linux-image-686 -o $$draft/package && \
	    mkdir $$draft/modules && for name in $(LINUX_MODULES); do \
	        mv "$$(find $$draft/package -name $$name.ko)" $$draft/modules || exit; done && \
	    mv $$draft/package/boot/vmlinuz-* $$draft/vmlinuz && echo $(LINUX_MODULES) >$$draft/list && \
	    rm -rf $(LINUX)/modules && mv $$draft/modules $$draft/vmlinuz $(LINUX) && mv $$draft/list $@

# Linux's files: the very programs of Faultline's initrd, and BusyBox's for the set-up.
LINUX_PROGRAMS := $(addprefix $(BENCH)/,faults confine uncache) $(BUILD)/i386/busybox
$(BENCH)/linux.cpio: tools/bench/init $(LINUX_PROGRAMS) $(BUILD)/initrd.tar $(LINUX)/modules.list \
    | bench-packages
	$(say) $(with_draft) mkdir $$draft/root && tar -C $$draft/root -xf $(BUILD)/initrd.tar && \
	    cp -r tools/bench/init $(LINUX)/modules $$draft/root && \
	    cp $(LINUX_PROGRAMS) $$draft/root/bin && ln -s busybox $$draft/root/bin/sh && \
	    (cd $$draft/root && find . | cpio --quiet -o -H newc) >$$draft/new && mv $$draft/new $@

# make bench-sim [TRACES=DIR]: on the netscape and acroread traces, or else on a generated one.
$(BUILD)/faultline-sim-bench: \
    $(call host_objects,tools/sim/cli/bench.c $(SIM_SOURCES) $(POLICY_SOURCES))
	$(say) $(CC) $(LDFLAGS) $^ $(SIM_LIBRARIES) -o $@

bench-sim-alone: $(BUILD)/faultline-sim-bench
	@$(STUDY) bench.simulator_speed "$(TRACES)"

bench-traces-alone: $(BUILD)/faultline-sim | run-packages traces-packages
	@$(STUDY) bench.trace_reading
