"""Wrong solutions that a student might write. Each is one change to the real one."""

from typing import NamedTuple


class Mistake(NamedTuple):
    lab: str
    function: str
    old: str  # a pattern for the part of its body that changes
    new: str
    message: str  # a pattern for what the student is told, in that function's step


WHOLE = r"(?s)(?<=\A\{).*(?=\})"

MISTAKES = {
    "the kernel may take promised frames": Mistake(
        "frames", "frame_alloc", r"!can_spare_a_frame\(\)", "false",
        r"frame_count\(FRAME_FREE\): expected \d+, found 0"),
    "a new table is not cleared": Mistake(
        "frames", "page_table_reach", r"page_clear.*", "",
        r"expected 0, found 1024\n.*last user's bytes"),
    "the file's last page is copied whole": Mistake(
        "faults", "fill_from_region", r"memset.*", "",
        r"nonzero_after_the_file: expected 0, found 3996"),
    "the stack grows without limit": Mistake(
        "faults", "space_grow_stack", r"!may_grow_to\(.*?\)", "false",
        r"floor - PAGE_SIZE\) == NULL: expected 1, found 0"),
    "a fault evicts once at most": Mistake(
        "faults", "take_frame", r"while", "if", r"COUNT_EVICTIONS\): expected 2, found 1"),
    "a page read back loses its slot": Mistake(
        "swap", "read_back", r"swap_cache_add.*", "", r"test_read\(0\): expected 7, found 0"),
    "a stale slot is never released": Mistake(
        "swap", "swap_cache_remove", r"swap_release.*", "", r"swap_used\(\): expected 0, found 1"),
    "a page enters the clock unreferenced": Mistake(
        "clock", "clock_insert", r"true", "false",
        r"victim first differs at fault \d+ \(reference \d+\):\n +expected .* evicts .*\n +found"
        r"(?s:.*)faultline explain"),
    "a pinned page keeps its bit": Mistake(
        "clock", "clock_evict", r"tag = false", "tag &= circle->back->pinned", r"!pages\[1\].tag"),
    "the sample is not emptied": Mistake(
        "clock", "sample_report", r"policy->sampled = NULL;", "", r"policy->sampled == NULL"),
    "the TLB keeps a sampled page": Mistake(
        "clock", "page_table_clear_accessed", WHOLE, "*entry &= ~PTE_ACCESSED;",
        r"test_entry\(0\) & PTE_ACCESSED: expected 1, found 0"),
    "only the first space is scanned": Mistake(
        "clock", "scan_everything", r"space_next\(space\)", "NULL",
        r"accesses: expected 4, found 1"),
    "the entries scanned are not counted": Mistake(
        "clock", "scan_everything", r"counter_add.*", "", r"SCANNED\]: expected 2048, found 0"),
    "tables are counted in place of entries": Mistake(
        "clock", "scan_everything", r" \* TABLE_ENTRIES", "", r"SCANNED\]: expected 2048, found 2"),
    "one bit is tested in place of the kind": Mistake(
        "clock", "sample_entry", r"pte_kind\(\*entry\) != PTE_PAGEABLE", "!(*entry & PTE_PAGEABLE)",
        r"no one bit tells"),
    "the victim is at W in place of W + 1": Mistake(
        "lru-war", "lru_war_evict", r"window_next_unpinned\(&war->pages\)", "war->pages.edge",
        r"victim first differs at fault 35 \(reference 35\)"),
    "N is cleared before it is added to TC": Mistake(
        "lru-war", "end_sequential_operation", r"\+= war->early_evictions", "+= 0",
        r"state first differs at fault \d+.*\n(.*\n)* +TC: expected \d+, found \d+"),
    "the recorder's rule is left out": Mistake(
        "cow", "permissions", r"hides_pages", "false", r"recorder needs a fault"),
    "the scope is not told of a new owner": Mistake(
        "cow", "release_frame", r"scope_change_owner\(frame, ", "frame->owner = (",
        r"changes_of_owner: expected 1, found 0"),
    "another mapping is taken for the one that ends": Mistake(
        "cow", "release_frame", r"reverse_map_find\(.*?\)", "&frame->first", r"mapping->address"),
    "the copy is as dirty as the original": Mistake(
        "cow", "copy_for_writer", r"page_make_dirty\(frame\)",
        "frame->page.dirty = original->page.dirty", r"dirty from the start"),
    "a read is taken for a write": Mistake(
        "cow", "keeps_its_frame", r"!is_write", "false", r"A read gives no reason"),
    "the present bit is taken for residency": Mistake(
        "cow", "keeps_its_frame", r"pte_is_resident\(entry\)", "(entry & PTE_PRESENT)",
        r"a write by the last sharer"),
    "the last sharer copies too": Mistake(
        "cow", "page_take_over", WHOLE, "return false;", r"page_take_over\(frame\): expected 1"),
    "the child may read and write everything": Mistake(
        "cow", "share_page", r"page_map\(child, region",
        "page_map(child, &(struct region){.protection = PROT_READ | PROT_WRITE}", r"PROT_NONE"),
    "dropped entries are skipped": Mistake(
        "cow", "share_page", r"(?=page_table_set)", "if (pte_kind(*from) != PTE_DROPPED)\n",
        r"child, 0\): expected 512, found 0"),
    "the parent's entry is not flushed": Mistake(
        "cow", "share_page", r"page_protect.*", "*from &= region->is_shared ? ~0u : ~PTE_WRITABLE;",
        r"TLB"),
    "the object keeps its reference to the slot": Mistake(
        "mmap", "fill_shared", r"swap_release.*", "", r"!swap_is_shared\(slot\)"),
    "a store is forgotten when its bit is cleared": Mistake(
        "mmap", "take_dirty_bits", r"note_dirty_bits.*",
        "for_each_mapping(each, frame)\n"
        "frame->object->was_stored_to |= *mapping_entry(each) & PTE_DIRTY;",
        r"word_at\(file, 0\): expected 2"),
    "the initrd's bytes come back after truncation": Mistake(
        "mmap", "file_pages_resize", r"object->base_size = .*", "", r"only in the initrd"),
    "an evicted page leaves the working set": Mistake(
        "thrashing", "working_set_leave", r"counter && is_evicted", "false", r"->evicted == 1"),
    "the first in the line is called, not the longest suspended": Mistake(
        "thrashing", "longest_suspended", r"process->study->load.suspended_at < \S+_at", "false",
        r"suspended first, though it stands behind"),
}

# Ways in which a student's code can stop a test from ending as it should.
DISASTERS = {
    "a compile error": Mistake(
        "swap", "swap_alloc", WHOLE, "return x;",
        r"does not build:\n(?s:.*)mm/store/swap.c:\d+:\d+: error"),
    "a panic": Mistake(
        "swap", "swap_cache_add", WHOLE, "*(volatile int *)16 = 1;",
        r"kernel panic: page fault in the kernel\nbacktrace:\n"
        r".* swap_cache_add\+.*swap_cache.c:\d+"),
    "a triple fault": Mistake(
        "swap", "swap_cache_add", WHOLE, '__asm__ volatile("mov %0, %%cr3" : : "r"(0x1000000));',
        "a triple fault"),
    "an endless loop": Mistake(
        "swap", "swap_cache_add", WHOLE, 'for (;;) __asm__ volatile("");',
        r"no result after \d+ seconds: an endless loop"),
    "a crash of the simulator": Mistake(
        "lru-war", "lru_war_hit", WHOLE, "*(volatile int *)16 = 1;",
        "the simulator crashed in the policy's code: Segmentation"),
    "an endless loop in the simulator": Mistake(
        "lru-war", "lru_war_hit", WHOLE, 'for (;;) __asm__ volatile("");',
        r"no result after \d+ seconds: an endless loop"),
}
