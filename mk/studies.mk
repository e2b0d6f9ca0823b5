# The measurements behind the manual's figures. Their programs are in tools/studies.
STUDY = PYTHONPATH=tools $(PYTHON) -m studies

# Gives a recipe a folder of its own, $$draft, from which it renames its target once that is whole.
with_draft = mkdir -p $(@D) && draft=$$(mktemp -d $(@D)/.draft-XXXXXX) && \
    trap 'rm -rf $$draft' EXIT && trap 'exit 1' HUP INT TERM &&

# A reconstruction of the Gnuplot row in the paper's Table 3; see docs/lru-war.md.
.PHONY: paper paper-live
paper: all | run-packages
	$(FAULTLINE) compare --engine one-pass --policy lru,lru-war --frames 100:7700:100 \
	    -- hotloop 7698 3 20

paper-live: all | run-packages
	@$(STUDY) paper_live

# make scoreboard TRACES=DIR [POLICY=LIST] [FINE=1]
.PHONY: scoreboard
scoreboard: $(BUILD)/faultline-sim
	@$(STUDY) scoreboard "$(TRACES)" \
	    $(if $(POLICY),--policy "$(POLICY)") $(if $(FINE),--fine)

# make ranking [TRACES=DIR] [POLICY=LIST] [VIEW=exact]
.PHONY: ranking busybox-ranking unseen
ranking: all | run-packages
	@$(STUDY) ranking "$(TRACES)" \
	    $(if $(POLICY),--policy "$(POLICY)") $(if $(VIEW),--view "$(VIEW)")

busybox-ranking: all $(BUSYBOX) | run-packages
	@$(STUDY) busybox_ranking

unseen: all | run-packages
	@$(STUDY) unseen

# make partitioning [POLICY=NAME] [MIX=LIST] [FRAMES=LIST] [SEEDS=LIST] [SPLITS=no]
.PHONY: partitioning
partitioning: all | run-packages
	@$(STUDY) partitioning $(if $(POLICY),--policy "$(POLICY)") \
	    $(if $(MIX),--mix "$(MIX)") $(if $(FRAMES),--frames "$(FRAMES)") \
	    $(if $(SEEDS),--seeds "$(SEEDS)") $(if $(SPLITS),--splits "$(SPLITS)")

# make thrashing [LATENCY=MICROSECONDS] [COPIES=LIST] [PROGRAM='NAME ARGUMENT...'] [PICTURE=FILE]
.PHONY: thrashing
thrashing: all | run-packages
	@$(STUDY) thrashing $(if $(PICTURE),--picture "$(PICTURE)") \
	    $(if $(LATENCY),--latency "$(LATENCY)") $(if $(COPIES),--copies "$(COPIES)") \
	    $(if $(PROGRAM),-- $(PROGRAM))

# make read-ahead [JOBS=LIST]
.PHONY: read-ahead
read-ahead: all | run-packages
	@$(STUDY) read_ahead $(if $(JOBS),--job "$(JOBS)")

# fetch also asks for Debian's keyring itself, when it first needs it.
set-up: | fetch-packages

# Debian's own BusyBox, as a real program to page. It is fetched, never kept in the repository.
BUSYBOX := $(BUILD)/i386/busybox

.PHONY: busybox busybox-counts
busybox: $(BUSYBOX)
$(BUSYBOX):
	$(say) $(with_draft) $(FAULTLINE) fetch --no-depends busybox-static -o $$draft && \
	    touch $$draft/usr/bin/busybox && mv $$draft/usr/bin/busybox $@

# make busybox-counts [POLICY=LIST]
busybox-counts: all $(BUSYBOX) | run-packages
	@$(STUDY) busybox $(POLICY)

# make engine-counts [FAULTS=N]
.PHONY: engine-counts
engine-counts: all | run-packages
	@$(STUDY) engine_counts $(FAULTS)

.PHONY: release-counts
release-counts: all $(BUSYBOX) | run-packages
	@$(STUDY) release_counts

# make traces [TRACES=DIR] [SITE=URL]
.PHONY: traces
traces: | traces-packages
	@$(STUDY) public_traces "$(or $(TRACES),$(BUILD)/traces)" \
	    --site "$(or $(SITE),https://github.com)"

# The README's picture, from the event log of two runs in the kernel.
.PHONY: picture
picture: all | run-packages
	$(FAULTLINE) compare --policy lru,lru-war --frames 400 --events $(BUILD)/picture.events \
	    -- loop 560 5
	PYTHONPATH=tools $(PYTHON) -m driver.results.report.picture $(BUILD)/picture.events \
	    docs/picture.svg
