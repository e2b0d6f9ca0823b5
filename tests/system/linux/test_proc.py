"""/proc shows what Linux would, with figures that agree with the run's own counters."""

import re
import subprocess

import pytest

from case_programs import check_cases, run
from driver import debian
from kernel_runs import BUSYBOX, PROGRAMS, faultline, results, with_json

TIGHT = ["--policy", "lru", "--frames", 100, "--swap", 300]


def figure(label, text):
    return int(re.search(rf"^\s*{re.escape(label)}\s+(\d+)", text, re.M)[1])


def test_the_cases_hold_on_linux(tmp_path):
    """Not through qemu-i386, which has its own version of some of these files."""
    try:
        done = subprocess.run([PROGRAMS / "proc"], cwd=tmp_path, capture_output=True, timeout=300)
    except OSError:
        pytest.skip("this host cannot run i386 programs")
    check_cases("proc", done)


@pytest.mark.parametrize("scope", ["global", "partitioned"])
def test_the_cases_hold_in_the_kernel(scope):
    check_cases("proc", run("proc", "--frames", 1000, "--scope", scope, "--quantum", 20))


@pytest.mark.parametrize("case", ["swapped_pages_are_counted", "looking_changes_no_bit",
                                  "the_oom_score_chooses_the_victim", "memory_may_run_out",
                                  "root_and_nobody_are_users"])
def test_a_case_that_linux_cannot_judge(case):
    done = run("proc", *TIGHT, arguments=[case])
    assert done.returncode == 0, done.stderr


def test_the_figures_are_those_of_the_results():
    done = with_json("run", *TIGHT, "--", PROGRAMS / "proc", "print_the_figures")
    text, counters = done.stdout.decode(), done.json["counters"]
    major = counters["file_reads"] + counters["swap_ins"]
    every = counters["faults"] + counters["soft_faults"]
    fields = text.splitlines()[0].split()
    assert (len(fields), int(fields[9]), int(fields[11])) == (52, every - major, major)
    expected = {"pgfault": every, "pgmajfault": major, "pswpin": counters["swap_ins"],
                "pswpout": counters["writebacks"], "pgsteal_direct": counters["evictions"],
                "MemTotal:": 400, "SwapTotal:": 1200, "VmHWM:": 4 * done.json["peak_frames"],
                "VmRSS:": 4 * int(fields[23]), "MemFree:": 400 - 4 * int(fields[23])}
    assert {label: figure(label, text) for label in expected} == expected
    assert counters["swap_ins"] > 0


@pytest.mark.parametrize("path", ["meminfo", "vmstat", "stat", "self/stat", "self/smaps",
                                  "self/smaps_rollup", "self/pagemap"])
def test_one_pass_refuses_a_file_that_shows_paging(path):
    done = faultline("compare", "--engine", "one-pass", "--policy", "lru", "--frames", 50, "--",
                     BUSYBOX, "head", "-c", 8, f"/proc/{path}")
    assert done.returncode == 2 and f"{path.split('/')[-1]} in /proc" in done.stderr


def test_one_pass_refuses_status_only_if_the_program_acts_on_it():
    words = ["--policy", "lru", "--frames", "50,400", "--", PROGRAMS / "proc"]
    done = faultline("compare", "--engine", "one-pass", *words, "act_on_the_resident_size")
    assert done.returncode == 2 and "its own counters" in done.stderr
    live, one_pass = ([row["counters"]["faults"] for row in
                       results("compare", "--engine", engine, *words, "glance_at_the_status")]
                      for engine in ("live", "one-pass"))
    assert live == one_pass


def test_the_users_own_files_are_kept(tmp_path):
    (tmp_path / "mine").write_text("mine\n")
    paths = ["/etc/passwd", "/proc/cpuinfo"]
    done = faultline("run", *(f"--file={tmp_path}/mine:{path}" for path in paths), "--", BUSYBOX,
                     "cat", *paths, "/proc/self/comm")
    assert done.stdout == b"mine\nmine\nbusybox\n", done.stderr


@pytest.mark.full
def test_debians_tools_tell_the_truth():
    root = debian.kept_root("tests/procps+time", ["procps", "time", "dash", "coreutils"])
    done = with_json("run", "--root", root, "--frames", 500, "--swap", 5000, "--", "sh", "-c",
                     "time -v dd if=/dev/zero of=/dev/null bs=4M count=2; free; pmap -x $$; "
                     "ps -eo pid,args; vmstat -s")
    text = done.stdout.decode()
    assert done.returncode == 0, done.stderr
    assert 1600 < figure("Maximum resident set size (kbytes):", done.stderr) <= 2000
    assert 0 < figure("Major (requiring I/O) page faults:", done.stderr)
    assert (figure("Mem:", text), figure("Swap:", text)) == (2000, 20000)
    rows = re.findall(r"^[0-9a-f]{8} +(\d+) +(\d+) +(\d+) \S+ +(.*)", text, re.M)
    assert {"dash", "libc.so.6", "[ stack ]"} <= {row[3] for row in rows}
    assert all(int(size) >= int(resident) >= int(dirty) for size, resident, dirty, _ in rows)
    assert re.search(r"^ +2 sh -c time -v", text, re.M)
    written = int(re.search(r"(\d+) pages swapped out", text)[1])
    assert 1000 < written <= done.json["counters"]["writebacks"]
