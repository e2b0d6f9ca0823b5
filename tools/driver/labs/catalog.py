"""The labs: the functions that each step asks for, its tests and its points."""

import re
from difflib import get_close_matches
from pathlib import Path

from ..failure import Failure
from . import traces
from .checks import Comparison, Crowd, Program, SelfTest
from .decisions import Decisions
from .lab import Lab, Step
from .ranking import Ranking

FRAME, PAGE_TABLE = "mm/physical/frame.c", "mm/space/page_table.c"
FAULT, FILL, MAPPING = "mm/fault/fault.c", "mm/fault/fill.c", "mm/fault/mapping.c"

FRAMES = Lab("frames", 1, "Frames and page tables", [
    Step("the frame allocator", 25, {FRAME: ["push_free", "frame_alloc", "frame_free"]}, [
        SelfTest("frames_are_distinct_and_counted"),
        SelfTest("a_frame_comes_with_a_cleared_descriptor"),
        SelfTest("the_kernel_cannot_take_the_promised_frames"),
        SelfTest("the_peak_of_pageable_frames_is_remembered"),
    ]),
    Step("a directory", 10, {PAGE_TABLE: ["page_table_init"]}, [
        SelfTest("a_new_directory_maps_the_kernel_alone"),
        SelfTest("a_directory_is_refused_when_no_frame_is_left"),
    ]),
    Step("finding an entry", 28, {PAGE_TABLE: ["page_table_find", "page_table_reach"]}, [
        SelfTest("tables_are_added_only_when_reached"),
        SelfTest("a_new_table_is_empty"),
        SelfTest("a_directory_entry_is_what_the_cpu_expects"),
        SelfTest("tables_are_refused_when_no_frame_is_left"),
    ]),
    Step("walking the entries", 14, {PAGE_TABLE: ["page_table_next"]}, [
        SelfTest("the_walk_finds_every_entry_that_is_not_empty"),
        SelfTest("the_walk_stops_before_its_end"),
    ]),
    Step("the TLB", 23, {PAGE_TABLE: ["store_and_flush"]}, [
        SelfTest("an_unmapped_page_is_gone_at_once"),
        SelfTest("a_sampled_bit_is_cleared_and_set_again"),
        SelfTest("only_what_may_be_cached_is_flushed"),
        Program("loop 1500 2", 64),
        Program("mix touches=2000 loop:40 skew:60", 32),
    ]),
], given={FRAME: ["set_use", "can_spare_a_frame"]})

FAULTS = Lab("faults", 2, "The fault handler and demand paging", [
    Step("filling a frame", 16, {FILL: ["fill_from_initrd", "fill_from_region"]}, [
        SelfTest("a_page_within_the_file_is_copied"),
        SelfTest("the_page_where_the_file_ends_is_padded_with_zeros"),
        SelfTest("the_page_where_a_segment_ends_is_padded_with_zeros"),
        SelfTest("a_page_beyond_the_file_is_zeros"),
    ]),
    Step("mapping it", 15, {MAPPING: ["page_map"]}, [
        SelfTest("a_mapped_frame_is_what_its_address_reaches"),
        SelfTest("mapping_a_frame_releases_the_one_before"),
        SelfTest("a_new_mapping_takes_effect_at_once"),
        SelfTest("a_page_that_is_back_from_swap_is_writable"),
        SelfTest("a_mapping_that_fails_changes_nothing"),
    ]),
    Step("growing the stack", 9, {"mm/space/space.c": ["space_grow_stack"]}, [
        SelfTest("the_stack_grows_down_as_far_as_its_floor"),
        SelfTest("no_other_region_grows"),
        SelfTest("a_locked_stack_grows_only_within_the_limit_on_locked_memory"),
    ]),
    Step("judging a fault", 24, {FAULT: ["fault_handle"]}, [
        SelfTest("a_fault_outside_every_region_is_refused"),
        SelfTest("a_fault_against_the_protection_is_refused"),
        SelfTest("a_fault_past_the_end_of_a_file_is_refused"),
        SelfTest("a_fault_with_no_frame_for_its_table_is_refused"),
        SelfTest("a_fault_in_a_locked_region_takes_a_locked_frame"),
        SelfTest("a_fault_below_the_stack_grows_it"),
        SelfTest("a_fault_on_a_resident_page_takes_no_frame"),
    ]),
    Step("bringing a page in", 36, {FAULT: ["take_frame", "hand_to_policy", "bring_in_private"]}, [
        SelfTest("the_policy_hears_of_a_fault_and_gets_the_page"),
        SelfTest("a_page_faults_once_while_it_fits"),
        SelfTest("the_scope_hears_whether_a_new_page_was_here_before"),
        SelfTest("a_fault_evicts_until_there_is_room"),
        SelfTest("a_fault_that_finds_swap_full_is_refused"),
        SelfTest("a_file_page_ends_in_zeros_and_is_read_again"),
        SelfTest("a_page_is_filled_from_where_it_is_after_the_eviction"),
        SelfTest("one_fault_is_enough_for_a_page_whose_slot_is_shared"),
        Decisions("lru", traces.skew, 24, "kernel"),
        Program("mix touches=2000 loop:40 skew:60", 16),
    ]),
], given={FAULT: ["why_unmapped", "provide_page"], FILL: ["fill_with_zeros"],
          "mm/space/space.c": ["may_grow_to"]})

SWAP = Lab("swap", 3, "Swap and dirty pages", [
    Step("slots", 18, {"mm/store/swap.c": ["swap_alloc", "swap_share", "swap_release"]}, [
        SelfTest("every_slot_is_handed_out_once"),
        SelfTest("a_released_slot_is_handed_out_again"),
        SelfTest("a_slot_is_freed_by_its_last_reference"),
    ]),
    Step("the swap cache", 14,
         {"mm/store/swap_cache.c": ["swap_cache_add", "swap_cache_remove", "page_make_dirty"]}, [
             SelfTest("a_frame_in_the_swap_cache_is_found_by_its_slot_and_keeps_it"),
             SelfTest("a_dirty_bit_makes_the_copy_in_swap_stale"),
         ]),
    Step("emptying a frame", 20, {MAPPING: ["page_copy_to_swap", "page_unmap_everywhere"]}, [
        SelfTest("a_frame_is_copied_to_a_slot_if_there_is_one"),
        SelfTest("with_no_slot_the_entries_are_marked_as_dropped"),
        SelfTest("each_entry_of_an_unmapped_frame_has_a_reference_to_the_slot"),
        SelfTest("the_slot_of_a_files_page_goes_to_the_file"),
    ]),
    Step("eviction", 27, {"mm/fault/reclaim.c": ["write_back", "evict"]}, [
        SelfTest("a_clean_page_is_dropped_without_a_write"),
        SelfTest("a_dirty_page_is_written_to_a_slot"),
        SelfTest("a_write_through_any_mapping_is_kept"),
        SelfTest("a_clean_page_goes_back_to_its_slot_without_a_write"),
        SelfTest("a_page_takes_the_slot_of_a_resident_one_when_swap_is_full"),
        SelfTest("a_full_swap_loses_no_page"),
    ]),
    Step("reading a page back", 21, {FILL: ["read_back"]}, [
        SelfTest("dirty_pages_come_back_from_swap"),
        SelfTest("a_page_read_back_keeps_its_slot_until_dirtied"),
        SelfTest("a_full_swap_takes_back_the_slots_of_resident_pages"),
        SelfTest("a_shared_frame_is_written_to_swap_once"),
        SelfTest("a_shared_slot_outlives_its_first_release"),
        Decisions("lru", traces.skew, 24, "kernel"),
        Program("mix touches=2000 loop:40 skew:60", 16),
    ]),
], given={"mm/fault/reclaim.c": ["take_back_slots"], MAPPING: ["set_entry"]})

CLOCK = Lab("clock", 4, "Accessed bits, Clock and LRU", [
    Step("FIFO, LRU and MRU", 20, {"mm/policy/fifo.c": ["fifo_evict"],
                                   "mm/policy/lru.c": ["lru_hit", "lru_evict"],
                                   "mm/policy/mru.c": ["mru_hit", "mru_evict"]}, [
        Decisions("fifo", traces.textbook, 4),
        Decisions("lru", traces.textbook, 4),
        Decisions("mru", traces.textbook, 4),
        SelfTest("the_queues_pass_over_a_pinned_page"),
    ]),
    Step("Clock", 24, {"mm/policy/clock.c": ["clock_hit", "clock_evict", "clock_insert"]}, [
        Decisions("clock", traces.textbook, 4),
        Decisions("clock", traces.skew, 24),
        SelfTest("clock_passes_over_a_pinned_page"),
        SelfTest("a_pinned_page_loses_its_bit_to_the_hand"),
        SelfTest("the_policy_names_only_pages_that_it_may", "clock"),
    ]),
    Step("from bits to hits", 18, {"mm/policy/lib/sample.c": ["sample_report"]}, [
        SelfTest("a_sample_keeps_the_order_of_its_pages"),
        SelfTest("a_sample_leaves_nothing_behind_but_the_times"),
        Decisions("lru", traces.textbook, 4, "sampled"),
        Decisions("lru", traces.skew, 24, "sampled"),
    ]),
    Step("clearing a bit", 8, {PAGE_TABLE: ["page_table_clear_accessed"]}, [
        SelfTest("clearing_an_accessed_bit_leaves_the_rest"),
    ]),
    Step("the sampler", 30, {"mm/replace/sampler.c": ["sample_entry", "scan_everything"]}, [
        SelfTest("a_sampled_bit_is_cleared_and_set_again"),
        SelfTest("a_sample_notes_dirty_pages_and_skips_locked_ones"),
        SelfTest("a_sample_leaves_alone_what_is_not_pageable"),
        SelfTest("a_sample_takes_the_used_pages_of_every_space"),
        SelfTest("the_full_scan_reaches_both_ends_of_user_space"),
        SelfTest("the_fast_sampler_agrees_with_the_full_scan"),
        Decisions("lru", traces.skew, 24, "kernel"),
        Decisions("clock", traces.skew, 24, "kernel"),
    ]),
], given={"mm/policy/lib/sample.c": ["sort_oldest_first"]},
    withheld=[f"mm/policy/{name}.c" for name in ("car", "lifo", "nru", "seq", "sieve")])

WAR = "mm/policy/lru_war.c"
LRU_WAR = Lab("lru-war", 5, "LRU-WAR from its description", [
    Step("faults", 24, {WAR: ["advance", "lru_war_evict"]}, [
        Decisions("lru-war", traces.scan, 24),
        Decisions("lru-war:C=2:L=10", traces.scan, 64),
        Decisions("lru-war", traces.scan, 8),
        Decisions("lru-war:L=6", traces.scan, 24),
        SelfTest("lru_war_passes_over_a_pinned_page"),
        SelfTest("lru_tendency_ends_a_sequential_operation"),
    ]),
    Step("hits", 16, {WAR: ["lru_war_hit"]}, [
        Decisions("lru-war", traces.hot_scan, 32),
        Decisions("lru-war", traces.textbook, 4),
    ]),
    Step("mistakes", 36, {WAR: ["operation_was_mistake", "end_sequential_operation"]}, [
        Decisions("lru-war", traces.loop, 64),
        Decisions("lru-war:C=1", traces.skew, 24),
        Decisions("lru-war", traces.second_thoughts, 24),
        Decisions("lru-war", traces.second_thoughts, 100),
        Decisions("lru-war:C=2:L=20", traces.second_thoughts, 70),
        SelfTest("the_policy_names_only_pages_that_it_may", "lru-war"),
    ]),
    Step("in the kernel", 24, {}, [
        Decisions("lru-war", traces.loop, 64, "kernel"),
        Decisions("lru-war", traces.hot_scan, 32, "kernel"),
        Comparison("hotloop 384 10 8", 256, "lru-war", 50),
    ]),
], given={WAR: ["is_measured", "set_working_area", "position_of"]})

COW = Lab("cow", 6, "Copy-on-write", [
    Step("one frame in two spaces", 28, {MAPPING: ["permissions", "release_frame"]}, [
        SelfTest("an_entry_grants_no_more_than_its_region"),
        SelfTest("a_frame_is_writable_only_if_nobody_else_can_reach_it"),
        SelfTest("a_pageable_page_has_no_permissions_while_recording"),
        SelfTest("a_private_frame_goes_with_its_last_mapping"),
        SelfTest("the_sharers_of_a_frame_are_found"),
        SelfTest("a_frame_passes_to_the_oldest_sharer_that_stays"),
        SelfTest("a_files_frame_outlives_its_last_mapping"),
    ]),
    Step("the copy", 24, {MAPPING: ["page_take_over"], FAULT: ["keeps_its_frame"],
                          FILL: ["copy_for_writer"]}, [
        SelfTest("a_frame_is_taken_over_only_if_nobody_else_needs_it"),
        SelfTest("a_frame_that_is_taken_over_leaves_the_initrd_and_a_shared_slot"),
        SelfTest("a_fault_that_needs_no_copy_keeps_its_frame"),
        SelfTest("a_read_takes_nothing_over"),
        SelfTest("a_copy_is_dirty_before_anyone_writes_to_it"),
        SelfTest("a_write_to_a_shared_frame_gets_a_copy"),
    ]),
    Step("fork", 33, {"mm/operations/fork.c": ["share_page", "share_pages", "fork_space"]}, [
        SelfTest("a_copy_has_the_layout_of_its_parent"),
        SelfTest("the_child_gets_an_entry_of_every_kind"),
        SelfTest("a_copy_reaches_both_ends_of_user_space"),
        SelfTest("a_shared_page_is_copied_at_the_first_write"),
        SelfTest("the_last_sharer_writes_without_a_copy"),
        SelfTest("a_second_fork_still_copies"),
        SelfTest("a_locked_page_is_copied_at_once"),
        SelfTest("a_shared_region_stays_shared_after_fork"),
        SelfTest("a_copy_that_fails_leaves_nothing_behind"),
    ]),
    Step("fork and swap together", 15, {}, [
        SelfTest("a_shared_frame_is_written_to_swap_once"),
        SelfTest("a_shared_slot_outlives_its_first_release"),
        SelfTest("a_page_dirtied_before_fork_outlives_its_writer"),
        Program("shell", 16, typed="echo one two | wc", prints="1 2 8"),
        Program("mix touches=2000 loop:40 skew:60", 16),
    ]),
], given={MAPPING: ["keep_unmapped"]})

FILE_PAGES = "kernel/linux/memory/file_pages.c"
MMAP = Lab("mmap", 7, "Mapped files and the page cache", [
    Step("the page cache", 25, {FILL: ["fill_shared"], FAULT: ["bring_in_shared"]}, [
        SelfTest("a_files_page_is_brought_in_once"),
        SelfTest("a_files_page_comes_back_from_swap_and_keeps_its_slot"),
        SelfTest("a_files_page_that_was_dropped_counts_as_a_refault"),
        SelfTest("a_page_of_the_initrd_goes_by_the_name_of_its_user"),
        SelfTest("a_files_page_is_refused_for_the_right_reason"),
    ]),
    Step("mapping a file", 28,
         {FAULT: ["map_resident", "map_object_page", "can_use_object_page"]}, [
             SelfTest("shared_mappings_and_read_all_see_one_frame"),
             SelfTest("a_locked_page_of_a_file_is_not_brought_in_again"),
             SelfTest("a_private_mapping_shares_the_files_frame_until_it_writes"),
             SelfTest("only_some_pages_of_a_program_are_shared"),
             SelfTest("a_page_of_code_that_is_read_again_counts_as_a_refault"),
             SelfTest("a_files_page_is_a_refault_whoever_had_it_before"),
             SelfTest("the_next_mapper_pays_for_a_page_that_nobody_owns"),
             SelfTest("a_files_page_that_cannot_be_mapped_is_refused"),
             Program("mix touches=2000 loop:40 skew:60", 16),
         ]),
    Step("writing and write-back", 27,
         {FILE_PAGES: ["clear_tail", "file_pages_write", "take_dirty_bits"]}, [
             SelfTest("what_write_writes_is_seen_by_mappings_and_outlives_eviction"),
             SelfTest("a_write_past_the_end_leaves_a_gap_of_zeros"),
             SelfTest("a_write_touches_no_page_that_it_need_not"),
             SelfTest("a_write_that_fails_keeps_the_pages_before"),
             SelfTest("each_store_through_a_mapping_is_noticed_once"),
             SelfTest("a_store_is_kept_when_its_mapping_goes"),
         ]),
    Step("truncation", 20, {FILE_PAGES: ["file_pages_resize"]}, [
        SelfTest("truncation_frees_the_pages_past_the_end"),
        SelfTest("truncation_takes_private_copies_too"),
        SelfTest("bytes_that_were_cut_off_do_not_come_back"),
        SelfTest("growing_a_file_adds_only_zeros"),
        SelfTest("a_truncation_that_fails_changes_nothing"),
    ]),
], given={FILE_PAGES: ["discard_pages_from", "is_past_end"]})

NEED, LOAD_CONTROL = "kernel/study/need.c", "kernel/study/load_control.c"
WORKING_SET = "kernel/study/working_set.c"
THRASHING = Lab("thrashing", 8, "Thrashing and load control", [
    Step("the working set", 25, {WORKING_SET: [
        "working_set_use", "working_set_arrive", "working_set_leave", "working_set_end_window",
        "working_set_size"]}, [
        SelfTest("a_page_counts_once_in_a_window"),
        SelfTest("a_shared_page_counts_for_one_space_that_runs"),
        SelfTest("an_evicted_page_stays_in_the_working_set"),
        SelfTest("only_a_page_that_was_counted_can_leave_the_count"),
        SelfTest("a_working_set_grows_at_once_and_shrinks_a_window_later"),
    ]),
    Step("a process's need", 15, {NEED: ["window_is_over", "need_of"]}, [
        SelfTest("a_working_sets_window_lasts_one_reload"),
        SelfTest("under_pff_a_window_lasts_until_the_faults_stop"),
        SelfTest("a_process_that_has_slept_for_long_needs_nothing"),
    ]),
    Step("who fits", 20, {LOAD_CONTROL: ["fits", "cut_line"]}, [
        SelfTest("the_line_is_cut_where_the_needs_no_longer_fit"),
        SelfTest("a_process_comes_back_only_with_room_to_spare"),
        SelfTest("the_first_that_wants_to_run_always_may"),
        SelfTest("no_more_may_run_than_there_are_places"),
    ]),
    Step("nobody starves", 20,
         {LOAD_CONTROL: ["longest_suspended", "time_of_call", "call_next_in_turn"]}, [
             SelfTest("the_suspended_are_called_in_turn"),
             SelfTest("calls_are_spread_evenly_over_a_round"),
             SelfTest("the_longest_suspended_is_called_first"),
             SelfTest("nobody_stays_suspended_for_more_than_45_reloads"),
             SelfTest("no_call_is_made_until_the_last_one_called_has_run"),
         ]),
    Step("newcomers, and real programs", 20, {}, [
        SelfTest("a_newcomer_waits_while_there_is_no_room_to_grow"),
        Crowd("matmul 150 60", "working-set", latency=100),
        Crowd("matmul 150 150", "pff", latency=10),
    ]),
], given={WORKING_SET: ["window_of", "counted_by"],
          LOAD_CONTROL: ["memory_is_short", "has_room_for_newcomers", "set_beyond_cut"]})

CHALLENGE = Lab("challenge", None, "The challenge: a policy of your own", [
    Step("keeping the rules", 50, {}, [
        SelfTest("the_policy_names_only_pages_that_it_may", "mine"),
        Program("mix touches=2000 loop:40 skew:60", 16, "mine"),
    ]),
    Step("the ranking", 50, {}, [Ranking("mine")]),
], starters={"mm/policy/mine.c": "mine.c"})

LABS = [FRAMES, FAULTS, SWAP, CLOCK, LRU_WAR, COW, MMAP, THRASHING]


def find(name: str) -> Lab:
    """By name or number, however it is spelt: lru-war, LRU_WAR, 5, lab5, labs/5-lru-war.md."""
    def plain(text: str) -> str:
        return re.sub(r"[\W_]", "", text.lower())

    wanted = re.sub(r"^(labs?)?0*", "", plain(Path(name).name.removesuffix(".md")))
    for lab in [*LABS, CHALLENGE]:
        number, word = str(lab.number or ""), plain(lab.name)
        if wanted and wanted in (number, word, number + word, word + "s", word.removesuffix("s"),
                                 plain(lab.title)):
            return lab
    names = [lab.name for lab in [*LABS, CHALLENGE]]
    guess = "".join(f"did you mean {each}? Or " for each in get_close_matches(wanted, names, 1))
    raise Failure(f"unknown lab {name!r}; {guess}choose from {', '.join(names)}")
