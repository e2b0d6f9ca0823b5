"""Breaks the kernel on purpose, in a copy, to show that the other tests would notice."""

import re
import shutil
import subprocess
import sys

import pytest

from kernel_runs import PROGRAMS, faultline
from paths import ROOT, copy_with_build

SELF_TESTS = "kernel/test_boot.py::test_self_tests_pass[direct]"
AGAINST_SIMULATOR = ("kernel/test_kernel_counts.py::"
                     "test_both_samplers_equal_the_simulator_across_tables[fast]")
OWN_DATA = "kernel/test_workloads.py::test_a_workload_keeps_its_data_in_8_frames[loop 50 4]"
MEMORY_CALLS = "linux/test_linux_programs.py::test_the_cases_hold_in_the_kernel[memory]"
LARGE_MODULE = ("linux/test_executables.py::"
                "test_a_large_module_is_not_handed_out_as_free_memory[direct]")

USER_WRITE = "int user_write(vaddr_t to, const void *from, uint32_t size)\n{"
WRITE_THROUGH_ALIAS = f"""#include "kernel/proc/process.h"
{USER_WRITE}
    pte_t *entry = to < KERNEL_BASE ? page_table_find(&current->space->map, to) : NULL;
    if (entry && (*entry & PTE_WRITABLE) && size <= PAGE_SIZE - page_offset(to))
        return !memcpy((char *)frame_contents(pte_frame(*entry)) + page_offset(to), from, size);"""

KEEP = "keep_unmapped(frame);"
MOVE = "move_entry(space, at, entry, at - from + to);"
SHARED_FUTEX = "futexes a_word_is_the_same_through_two_addresses_and_after_eviction"

# The file, what is replaced there and by what, and tests that must each fail.
MISTAKES = {
    "no TLB flush after clearing a bit": (
        "mm/space/page_table.c", "store_and_flush(map, address, entry, *entry & ~PTE_ACCESSED);",
        "*entry &= ~PTE_ACCESSED;", [SELF_TESTS, AGAINST_SIMULATOR]),
    "dirty bit ignored": (
        "mm/store/swap_cache.h", "(entry & PTE_DIRTY)", "(entry & 0)",
        [SELF_TESTS, AGAINST_SIMULATOR, OWN_DATA]),
    "a slot leaked": (
        "mm/fault/mapping.c", "swap_release(pte_slot(entry));", "(void)0;",
        [SELF_TESTS, OWN_DATA]),
    "victim W in place of W + 1": (
        "mm/policy/lru_war.c", "window_next_unpinned(&war->pages);", "war->pages.edge;",
        [SELF_TESTS]),
    "CR0.WP off": (
        "boot/entry.asm", "CR0_PAGING | CR0_PROTECT", "CR0_PAGING", [SELF_TESTS, MEMORY_CALLS]),
    "the kernel writes through its alias": (
        "kernel/cpu/user_memory.c", USER_WRITE, WRITE_THROUGH_ALIAS, [MEMORY_CALLS]),
    "a page read back loses its slot": (
        "mm/fault/fill.c", "swap_cache_add(frame, slot);", "", [SELF_TESTS]),
    "a shared slot is not counted": (
        "mm/operations/fork.c", "swap_share(pte_slot(*from));", "(void)0;", [SELF_TESTS]),
    "a second fork leaves the page writable": (
        "mm/fault/mapping.c", "frame->sharers == 1 &&", "frame->sharers != 2 &&", [SELF_TESTS]),
    "a fresh page is not cleared": (
        "mm/fault/fill.c", "page_clear(frame_contents(frame));", "", [SELF_TESTS]),
    "modules are not reserved": (
        "kernel/start/multiboot.c", "boot_memory_reserve(modules[i].start, modules[i].end);",
        "(void)0;", [LARGE_MODULE]),
    "a triple fault": ("kernel/main.c", "idt_init();", "", [SELF_TESTS]),
    "opt is shown for threads": (
        "tools/driver/compare/optimum.py", "if has_threads(run):", "if False:",
        ["kernel/test_thread_paging.py::test_there_is_no_optimum_for_threads"]),
}

# The same, for mistakes in sharing pages. One case of a program in tests/programs must fail.
SHARING_MISTAKES = {
    "a second fault loads a shared page again": (
        "mm/fault/fault.c", "if (pte_is_resident(page))\n", "if (false)\n",
        "mmap two_processes_write_different_words_of_one_cold_page"),
    "write copies straight from the program's buffer": (
        "kernel/linux/fs/regular.c", "user_read(piece, buffer + done, step)",
        "file_pages_write(current->space, file->node->object, offset + done,"
        " (void *)(buffer + done), step)) || (error = user_read(piece, buffer + done, step)",
        "mmap write_can_copy_from_a_cold_mapping_of_the_page_that_it_writes"),
    "shrinking leaves old bytes in the last page": (
        "kernel/linux/memory/file_pages.c", "clear_tail(space, object, MIN(size, object->size))",
        "0", "mmap a_file_that_shrinks_takes_its_pages_with_it"),
    "a dirty page lengthens its file": (
        "mm/fault/mapping.c", KEEP, "if (frame->page.dirty) frame->object->size = MAX("
        f"frame->object->size, (frame->object_index + 1) * PAGE_SIZE); {KEEP}",
        "munmap unmapping_does_not_lengthen_a_file_that_has_shrunk"),
    "unmapping forgets a shared store": (
        "mm/fault/mapping.c", "page_note_dirty(frame, entry);", "",
        "munmap shared_stores_outlast_munmap_exec_and_exit"),
    "msync looks at the first region only": (
        "kernel/linux/syscall/residency.c", "        clear_tails(start, end);\n",
        "clear_tails(start, end); end = MIN(end, start + PAGE_SIZE);",
        "msync a_range_may_cover_several_mappings_but_no_hole"),
    "mremap makes a shared mapping private": (
        "kernel/linux/memory/remap.c", "moved.start = to;",
        "moved.start = to; moved.is_shared = false;", "mremap a_shared_mapping_stays_shared"),
    "mremap leaves swapped pages behind": (
        "kernel/linux/memory/remap.c", MOVE, f"if (pte_is_resident(*entry)) {MOVE}",
        "mremap a_private_mapping_keeps_its_own_stores"),
    "mremap grows over a merged neighbour": (
        "kernel/linux/memory/remap.c", "regions, end, new_end))", "regions, region->end, new_end))",
        "mremap the_first_of_two_adjacent_mappings_cannot_grow_in_place"),
    "a futex goes by its address": (
        "kernel/linux/proc/futex.c", "is_private || !region->is_shared", "true", SHARED_FUTEX),
    "a futex goes by its frame": (
        "kernel/linux/proc/futex.c", "(uint64_t)region_page(region, address) * PAGE_SIZE",
        "(user_read(&(char){0}, address, 1), "
        "page_round_down(*page_table_find(&current->space->map, address)))", SHARED_FUTEX),
}

THREADS = "kernel/linux/proc/threads.c"
CLONE = "kernel/linux/syscall/threads/clone.c"
FORK = "kernel/linux/proc/fork.c"
WAITING = "--disk-latency 100000 --quantum 10000000"

# The same for threads. Options for the run may follow the case.
THREAD_MISTAKES = {
    "vfork takes the space from the other threads": (
        FORK, "if (!current->space && current->linux->shared_space &&", "if (false &&",
        "thread_vfork the_main_thread_goes_on_during_anothers_vfork"),
    "a parent's end destroys the space of its vfork child": (
        FORK, "if (sharer)\n", "if (lender && sharer)\n",
        "thread_vfork the_child_keeps_the_memory_when_the_parent_exits"),
    "the killer leaves a sharer to run without memory": (
        "kernel/linux/proc/oom.c", "if (victim != current)", "if (false)",
        "thread_limits the_killer_ends_a_process_and_the_child_that_has_its_memory --swap 500"),
    "exec leaves the other threads": (
        "kernel/linux/proc/exec.c", "thread_end_others();", "",
        "thread_endings exec_ends_every_other_thread"),
    "a kill ends one thread only": (
        "kernel/linux/layer.c", "thread_end_others();", "",
        "thread_endings sigkill_ends_every_thread"),
    "a file is only borrowed across a sleep": (
        "kernel/linux/syscall/syscall.c", "if (held[i] == file || !file)", "if (true)",
        "thread_files a_read_keeps_a_file_that_is_closed_meanwhile"),
    "a space has one waiting fault": (
        "kernel/study/storage/victims.c", "link = list->next; link != list; link = link->next",
        "link = list->next; link != list; link = list",
        f"thread_paging every_awaited_page_stays --policy mru {WAITING}"),
    "a page can be used before its transfer ends": (
        THREADS, "has_had_threads = true;", "has_had_threads = false;",
        f"thread_paging a_second_thread_waits_for_the_same_page {WAITING}"),
    "CLONE_CHILD_CLEARTID is ignored": (
        THREADS, "clear_id_at = options->clear_id_at;", "clear_id_at = 0;",
        "thread_clone child_cleartid_clears_the_word_and_wakes_its_waiter"),
    "exit_group is exit": (
        CLONE, "sys_exit_group, int code)\n{", "sys_exit_group, int code)\n{ sys_exit(code);",
        "thread_endings exit_group_ends_every_thread"),
    "gettid is getpid": (
        "kernel/linux/syscall/identity.c", "return current_thread->linux->id;",
        "return current->pid;", "threads gettid_is_not_getpid"),
    "threads have one mask": (
        "kernel/linux/proc/signal.c", "current_thread->linux->blocked = blocked",
        "for_each_thread_of(each, current) each->linux->blocked = blocked",
        "thread_signals each_thread_has_its_own_mask"),
    "waiters wake by age": (
        "kernel/linux/proc/futex.c", "priority_at(place->previous) < priority_at(&wait->link)",
        "((struct futex_wait *)place->previous)->thread->linux->id > wait->thread->linux->id",
        "thread_futexes waiters_wake_in_order_of_arrival"),
    "private robust mutexes are skipped": (
        "kernel/linux/proc/futex_owners.c", "is_memory_in_use || can_write", "can_write",
        "thread_locks a_private_robust_mutex_outlives_its_thread"),
}

# The same for reading ahead and cleaning.
DISK_MISTAKES = {
    "no TLB flush after cleaning": (
        "kernel/study/storage/owner.c",
        "page_table_set(&mapping->space->map, mapping->address, mapping_entry(mapping),",
        "(*mapping_entry(mapping) =", "page_out a_store_after_cleaning_is_not_lost"),
    "cleaning leaves the dirty bit": (
        "kernel/study/storage/owner.c", " & ~PTE_DIRTY", "",
        "page_out neighbours_are_cleaned_in_one_request"),
    "fork makes a waiting page present": (
        FORK, "transit_hide_range(current->space, 0, KERNEL_BASE);", "(void)0;",
        "read_ahead a_first_use_is_seen_in_the_parent"),
    "mprotect makes a waiting page present": (
        "kernel/linux/syscall/memory.c", "transit_hide_range(current->space, start, end);", "",
        "read_ahead a_first_use_is_seen_after_mprotect"),
    "the page of zeros is readable under PROT_NONE": (
        "kernel/linux/syscall/memory.c", "zero_page_unmap(current->space, start, end);", "(void)0;",
        "zero_page protection_holds_for_it --zero-page"),
}
CASE_MISTAKES = SHARING_MISTAKES | THREAD_MISTAKES | DISK_MISTAKES


def build(tree):
    subprocess.run(["make", "-s", "CI=", "JOIN=no", "build/kernel.elf", "build/faultline-sim"],
                   cwd=tree, check=True, capture_output=True)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """With the objects, so that each copy builds only what is changed."""
    unneeded = shutil.ignore_patterns(".git", "i386", "checked", "counted", "unit", "mypy", "iso",
                                      "*.iso", "releases", "bench")
    tree = copy_with_build(tmp_path_factory.mktemp("original") / "tree", unneeded)
    build(tree)
    return tree


@pytest.fixture
def copy(original, tmp_path):
    yield shutil.copytree(original, tmp_path / "faultline")
    shutil.rmtree(tmp_path / "faultline")


def make_mistake(copy, path, right, wrong):
    (copy / path).write_text((copy / path).read_text().replace(right, wrong))
    build(copy)


def run_case(copy, case):
    program, name, *options = case.split()
    return faultline("run", "--policy", "lru", "--frames", 40, "--timeout", 30, *options, "--",
                     PROGRAMS / program, name, command=copy / "tools" / "faultline")


def failures(copy, tests):
    done = subprocess.run([sys.executable, "-m", "pytest", "-q",
                           *(f"tests/system/{test}" for test in tests)],
                          cwd=copy, capture_output=True, text=True, timeout=1200)
    passed, failed = map(int, re.fullmatch(r"(\d+) passed, (\d+) failed",
                                           done.stdout.splitlines()[-1]).groups())
    assert passed + failed == len(tests), done.stdout
    return failed


def test_each_mistake_has_one_place_in_the_source():
    assert [name for name, (path, right, *_) in (MISTAKES | CASE_MISTAKES).items()
            if (ROOT / path).read_text().count(right) != 1] == []


@pytest.mark.full
def test_an_unchanged_copy_passes(copy):
    tests = {test for *_, tests in MISTAKES.values() for test in tests}
    assert failures(copy, sorted(tests)) == 0
    for case in {case for *_, case in CASE_MISTAKES.values()}:
        assert run_case(copy, case).returncode == 0, case


@pytest.mark.full
@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_tests_catch(mistake, copy):
    *change, tests = MISTAKES[mistake]
    make_mistake(copy, *change)
    assert failures(copy, tests) == len(tests)


@pytest.mark.full
@pytest.mark.parametrize("mistake", CASE_MISTAKES)
def test_a_case_catches(mistake, copy):
    *change, case = CASE_MISTAKES[mistake]
    make_mistake(copy, *change)
    done = run_case(copy, case)
    assert re.search("^not ok|panic|: failed: |no result after",
                     done.stdout.decode() + done.stderr, re.M), done.stderr


@pytest.mark.full
@pytest.mark.parametrize("path, right, wrong, complaint", [
    ("boot/entry.asm", "section .boot", "section .unforeseen\n    dd 1\nsection .boot", "orphan"),
    ("boot/entry.asm", "multiboot_header:", "times 8192 db 0\nmultiboot_header:", "come first")])
def test_an_image_that_might_not_boot_is_not_built(path, right, wrong, complaint, copy):
    (copy / path).write_text((copy / path).read_text().replace(right, wrong))
    done = subprocess.run(["make", "JOIN=no", "build/kernel.elf"], cwd=copy, capture_output=True,
                          text=True)
    assert done.returncode != 0 and complaint in done.stderr
    assert not (copy / "build" / "kernel.elf").exists()
