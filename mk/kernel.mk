# The kernel and its core, the GRUB image, and booting those by hand.
KERNEL := $(BUILD)/kernel.elf
CORE := $(BUILD)/core.elf
ISO := $(BUILD)/faultline.iso

# What the two have in common. Of the policies, that is four, and the helpers that those use.
COMMON_SOURCES := boot/entry.asm $(sort $(filter-out mm/policy/% mm/partition/% mm/ahead/% \
    mm/disk/% kernel/bare/% kernel/linux/% kernel/study/%,$(wildcard base/*.c base/*.asm mm/*.c mm/*/*.c kernel/*.c \
    kernel/*/*.c kernel/*/*.asm tests/kernel/*.c))) \
    $(patsubst %,mm/policy/%.c,clock fifo lru lru_war lib/choices lib/instance lib/sample lib/spec)
CORE_SOURCES := $(COMMON_SOURCES) $(wildcard kernel/bare/*.c)
KERNEL_SOURCES := $(sort $(COMMON_SOURCES) \
    $(call c_files_in,mm kernel/linux kernel/study tests/kernel))

# Tuning for QEMU, where a call costs as much as dozens of instructions, and a fault makes about a
# hundred. In the whole kernel the files on its path are optimised as one, which inlines most of the
# calls. JOIN=no builds faster and gives plainer backtraces, so it is the default for debugging and
# in a lab's tree.
JOIN ?= $(if $(filter-out -O2 -O3,$(OPTIMISE))$(wildcard labs/unwritten.h),no,yes)
FAULT_PATH := kernel/trap.c kernel/dev/timer.c kernel/linux/layer.c kernel/linux/proc/signal.c \
    $(patsubst %,kernel/proc/%.c,page_fault scheduler slice) \
    $(patsubst %,kernel/study/%.c,live/live recorder storage/disk timekeeping turns) \
    mm/fault/% mm/physical/frame.c mm/physical/pool.c mm/replace/% mm/space/% mm/store/% \
    $(patsubst %,mm/policy/%.c,lib/history lib/instance lib/sample lru_war) mm/policy/learned%
JOINED := $(if $(filter yes,$(JOIN)),$(filter $(FAULT_PATH),$(KERNEL_SOURCES)))
JOIN_CFLAGS := -flto -flto-partition=one --param max-inline-insns-auto=120 \
    --param inline-unit-growth=300 -fno-partial-inlining

$(BUILD)/joined/%.o: %.c | build-packages
	@mkdir -p $(@D)
	$(say) $(CROSS)gcc $(CROSS_CFLAGS) $(JOIN_CFLAGS) -c $< -o $@

$(BUILD)/joined/all.o: $(JOINED:%.c=$(BUILD)/joined/%.o) mk/kernel.mk
	$(say) $(CROSS)gcc $(CROSS_CFLAGS) $(JOIN_CFLAGS) -r -nostdlib -flinker-output=nolto-rel \
	    $(filter %.o,$^) -o $@

all: $(KERNEL)
$(KERNEL): $(call cross_objects,$(filter-out $(JOINED),$(KERNEL_SOURCES))) \
    $(if $(JOINED),$(BUILD)/joined/all.o) $(POLICY_LIST)
$(CORE): $(call cross_objects,$(CORE_SOURCES))

link_kernel = $(CROSS)gcc $(CROSS_LDFLAGS) -Wl,--orphan-handling=error -T linker.ld \
    $(filter %.o,$^) $@.symbols.o $(KERNEL_LIBRARIES) -lgcc -o $@
assemble_symbols = awk -f boot/symbols.awk > $@.symbols.asm && \
    nasm -f elf32 $@.symbols.asm -o $@.symbols.o

# Linked twice: the second time with the names and addresses that the first one gave. A loader
# looks for the multiboot header in the first 8 KiB of the file only.
$(KERNEL) $(CORE): linker.ld boot/symbols.awk
	$(say) true | $(assemble_symbols) && $(link_kernel)
	@$(CROSS)nm -n $@ | $(assemble_symbols) && $(link_kernel)
	@od -An -v -tx1 -N8192 $@ | tr -d '\n' | grep -q '02 b0 ad 1b' || \
	    { echo "$@ has no multiboot header in its first 8 KiB" >&2; exit 1; }

# make core [BOOT='COMMAND LINE']. The shell reads it, so that it may hold quotes. QEMU's
# status is 33 after a run: see kernel/dev/power.h.
BOOT ?= policy=lru-war frames=1024 -- loop 1536 20
.PHONY: core
core: export BOOT := $(BOOT)
core: $(CORE) $(BUILD)/initrd.tar | run-packages
	@qemu-system-i386 -nodefaults -nic none -display none -no-reboot -m 256 -serial stdio \
	    -icount shift=0,sleep=off -device isa-debug-exit,iobase=0xf4,iosize=1 -kernel $(CORE) \
	    -initrd $(BUILD)/initrd.tar -append "$$BOOT" < /dev/null; [ $$? = 33 ]

# GRUB's modules for a PC's BIOS. Debian has no such package for ARM, so there the i386 one is fetched.
GRUB_MODULES := /usr/lib/grub/i386-pc
ifneq ($(wildcard $(GRUB_MODULES))$(filter x86_64 i%86,$(shell uname -m)),)
$(ISO): | bios-packages
else
GRUB_MODULES := $(BUILD)/i386/grub$(GRUB_MODULES)
$(ISO): $(GRUB_MODULES)/modinfo.sh
$(GRUB_MODULES)/modinfo.sh: | run-packages
	@$(FAULTLINE) fetch --no-depends grub-pc-bin -o $(BUILD)/i386/grub
endif

# Without -d, grub-mkrescue adds UEFI as well if the host boots that way, and then fails for want of mtools.
# GRUB would load the debugging information too, and that would take 3 MiB of the machine's RAM.
.PHONY: iso qemu qemu-gdb qemu-screen qemu-window
iso: $(ISO)
$(ISO): $(KERNEL) $(BUILD)/initrd.tar boot/grub.cfg | image-packages
	@mkdir -p $(BUILD)/iso/boot/grub
	@$(CROSS)strip --strip-debug $(KERNEL) -o $(BUILD)/iso/boot/kernel.elf
	@cp $(BUILD)/initrd.tar $(BUILD)/iso/boot && cp boot/grub.cfg $(BUILD)/iso/boot/grub
	$(say) grub-mkrescue -d $(GRUB_MODULES) --locales= --fonts= --themes= -o $@ $(BUILD)/iso \
	    2> $(BUILD)/iso.log || { cat $(BUILD)/iso.log >&2; exit 1; }

# The serial port is this terminal, where Ctrl-A X quits. The screen gets a window if there can be one.
QEMU_DISPLAY ?= $(if $(DISPLAY)$(WAYLAND_DISPLAY),,-display none)
QEMU := qemu-system-i386 -m 256 -nic none -no-reboot -cdrom $(ISO) $(QEMU_FLAGS)
QEMU_ON_SERIAL := $(QEMU) -serial mon:stdio $(QEMU_DISPLAY)

# Without a way to open a window, QEMU would serve the screen on a port instead.
qemu-window: | run-packages
	@[ -n '$(QEMU_DISPLAY)' ] || qemu-system-i386 -display help 2>&1 | grep -qxE 'gtk|sdl' || \
	    tools/need-packages window

qemu: $(ISO) | qemu-window
	$(QEMU_ON_SERIAL)

# The screen and the keyboard in this terminal, in place of the serial port. Ctrl-A X quits.
qemu-screen: $(ISO) | run-packages
	$(PYTHON) boot/qemu_screen.py $(QEMU) -serial null -display curses

GDB_PORT ?= 1234
qemu-gdb: $(ISO) | qemu-window
	@echo "In another terminal: gdb $(KERNEL) -ex 'target remote 127.0.0.1:$(GDB_PORT)'"
	$(QEMU_ON_SERIAL) -S -gdb tcp:127.0.0.1:$(GDB_PORT)
