# make install, uninstall and deb; see docs/installing.md.
PREFIX ?= /usr/local

# The scripts read these from the environment, where no character of a path needs quoting.
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export DESTDIR := $(DESTDIR)

# Written from the argument parser, the simulator's policies and the initrd's programs.
MANUALS := $(BUILD)/faultline.1 $(BUILD)/faultline.bash
$(MANUALS): $(BUILD)/%: tools/install/%.in $(BUILD)/faultline-sim $(BUILD)/initrd.tar \
    $(shell find tools/install tools/driver -name '*.py') | run-packages
	$(say) PYTHONPATH=tools $(PYTHON) -B -m install.fill $< > $@

.PHONY: installable install uninstall deb test-fresh
installable: all $(MANUALS) iso

# After "sudo make", the checkout's owner must still be able to rebuild and to clean.
hand_back_build = @[ -z "$$SUDO_UID" ] || [ "$$(id -u)" != 0 ] || [ -O . ] || \
    chown -hR --reference=. $(BUILD)

install: installable
	$(hand_back_build)
	@PYTHON=$(PYTHON) tools/install/prefix install

uninstall:
	$(hand_back_build)
	@tools/install/prefix uninstall

deb: installable | deb-packages
	@tools/install/deb $(BUILD)

# make test-fresh [RELEASE=trixie] [CHECKS="compare deb test container"]
test-fresh: | fresh-packages
	$(hand_back_build)
	@tools/install/try-fresh
