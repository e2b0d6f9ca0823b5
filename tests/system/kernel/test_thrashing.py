"""A disk that takes time, copies of a program, and load control."""

import subprocess

import pytest

from kernel_runs import BUSYBOX, DONE, PROGRAMS, boot_by_hand, faultline, results, with_json
from paths import ROOT

CONTROLS = ["working-set", "pff"]
WAITS = PROGRAMS / "waits"

# Four copies fit in these frames.
JOB, JOB_FRAMES = ["--", "matmul", 128, 64], 140


def transfers(result):
    return sum(result["counters"][name] for name in ("swap_ins", "file_reads", "writebacks"))


def idle_time(result):
    return result["elapsed_us"] - result["busy_us"]


def copies(counts, latency, control, job=JOB, frames=JOB_FRAMES, scope="global", policy="lru"):
    runs = results("compare", "--policy", policy, "--scope", scope, "--frames", frames, "--copies",
                   counts, "--disk-latency", latency, "--load-control", control, *job)
    assert all(run["exit_status"] == 0 for run in runs)
    return runs


def throughput(run):
    return run["copies"] / run["elapsed_us"]


@pytest.mark.parametrize("latency, job", [
    (1, ["--", "mergesort", 20000]),
    (10000, ["--scope", "partitioned", "--load-control", "pff", "--", "skew", 100, 2000]),
    (333, ["--", BUSYBOX, "dd", "if=/dev/zero", "of=/tmp/big", "bs=100k", "count=3"]),
])
def test_a_lone_process_waits_once_for_each_page_and_counts_the_same(latency, job):
    plain = results("run", "--frames", 24, *job)
    timed = results("run", "--frames", 24, "--disk-latency", latency, *job)
    assert timed["counters"] == plain["counters"] and transfers(timed) > 100
    for part in (timed, *timed["processes"]):
        assert idle_time(part) == pytest.approx(latency * transfers(timed), rel=0.01)


def test_times_are_given_only_when_asked_for():
    assert "elapsed_us" not in results("run", "--", "echo")
    assert idle_time(results("run", "--disk-latency", 0, "--", "echo")) == 0


@pytest.mark.parametrize("control", ["none", "working-set"])
def test_runs_of_several_processes_repeat_exactly(control, tmp_path):
    words = ["--frames", 48, "--disk-latency", 100, "--load-control", control]
    job = ["--", "mix", "touches=600", "loop:40", "skew:50", "uniform:30"]
    first = results("run", *words, *job)
    logged = results("run", *words, "--events", tmp_path / "log", *job)
    assert (first["elapsed_us"], first["processes"]) == (logged["elapsed_us"], logged["processes"])


def test_one_process_runs_while_another_waits():
    run = results("run", "--frames", 64, "--shares", "24,30", "--disk-latency", 100, "--quantum",
                  50, "--", "mix", "loop 60 2", "loop 20 40000")
    _, pager, runner = run["processes"]
    assert pager["disk_wait_us"] > 10 * runner["disk_wait_us"]
    assert idle_time(run) < pager["disk_wait_us"] / 2


def test_copies_share_one_read_of_a_page_and_all_wait_for_it():
    alone, three = copies("1,3", 10000, "none", ["--", BUSYBOX, "true"], frames=500)
    assert three["counters"]["file_reads"] < 2 * alone["counters"]["file_reads"]
    assert all(process["disk_wait_us"] >= 0.99 * alone["processes"][0]["disk_wait_us"]
               for process in three["processes"])


def test_each_copy_reads_all_the_input_and_a_failure_is_not_lost():
    done = with_json("compare", "--policy", "lru", "--copies", 3, "--", BUSYBOX, "sh", "-c",
                     'read word; [ "$word" = hello ] || exit 9; [ $$ != 3 ] || exit 7',
                     stdin=b"hello\n")
    run, = done.json["results"]
    assert [process["exit_status"] for process in run["processes"]] == [0, 7, 0]
    assert run["exit_status"] == 7


def test_without_load_control_the_cpu_falls_idle():
    fitting, crowded = copies("4,12", 100, "none")
    assert idle_time(fitting) < fitting["elapsed_us"] / 10
    assert crowded["busy_us"] < crowded["elapsed_us"] / 4


@pytest.mark.parametrize("latency, scope", [
    (100, "global"), pytest.param(10000, "global", marks=pytest.mark.full),
    pytest.param(100, "partitioned", marks=pytest.mark.full),
    pytest.param(10000, "partitioned", marks=pytest.mark.full)])
@pytest.mark.parametrize("control", CONTROLS)
def test_load_control_keeps_the_throughput_and_costs_little(control, latency, scope):
    fitting, crowded = copies("4,12", latency, control, scope=scope)
    uncontrolled, = copies(4, latency, "none", scope=scope)
    assert throughput(crowded) >= 0.8 * throughput(fitting) >= 0.8 * 0.97 * throughput(uncontrolled)


@pytest.mark.parametrize("control, policy, workers", [
    ("working-set", "lru", 6), pytest.param("pff", "lru-war", 6, marks=pytest.mark.full),
    pytest.param("pff", "lru-war", 40, marks=pytest.mark.full)])
def test_endless_processes_take_turns(control, policy, workers):
    frames, latency = 32, 100
    run = results("run", "--policy", policy, "--frames", frames, "--disk-latency", latency,
                  "--load-control", control, "--", WAITS, "endless", workers, 20, 400000)
    _, *endless = run["processes"]
    assert all(process["suspensions"] >= 2 and process["busy_us"] > 0 for process in endless)
    assert max(process["longest_suspension_us"] for process in endless) <= 50 * frames * latency
    if workers < 10:
        assert min(process["busy_us"] for process in endless) > run["elapsed_us"] / workers / 3


SETTINGS = [["--frames", 64], ["--frames", 64, "--load-control", "working-set"],
            *(pytest.param(words, marks=pytest.mark.full) for words in [
                ["--frames", 16, "--policy", "mru"],
                ["--frames", 48, "--scope", "partitioned"],
                ["--frames", 48, "--scope", "partitioned", "--load-control", "pff"]])]


@pytest.mark.parametrize("settings", SETTINGS)
def test_signals_kills_truncation_pipes_and_locks_during_waits(settings):
    # A leak would be a panic, since the kernel audits itself at the end.
    done = faultline("run", *settings, "--disk-latency", 100, "--timeout", 300, "--", WAITS)
    assert (done.returncode, done.stdout.count(b"ok "), b"not ok" in done.stdout) == (0, 5, False)


@pytest.mark.parametrize("control", ["none", "pff"])
def test_swap_fills_up_during_waits(control):
    done = faultline("run", "--frames", 64, "--swap", 1500, "--disk-latency", 100, "--load-control",
                     control, "--", WAITS, "swap_fills_up")
    assert done.returncode == 0 and "swap is full" in done.stderr


@pytest.mark.full
@pytest.mark.parametrize("control", ["none", *CONTROLS])
@pytest.mark.parametrize("frames, scope", [(8, "global"), (100, "partitioned")])
def test_64_processes_keep_their_pages_right(frames, scope, control):
    done = faultline("run", "--frames", frames, "--scope", scope, "--disk-latency", 250,
                     "--load-control", control, "--", PROGRAMS / "stress", frames, 24, 64, 1)
    assert (done.returncode, done.stdout) == (0, b"ok\n"), done.stderr


def test_the_report_draws_the_curve_and_each_process(tmp_path):
    done = faultline("compare", "--policy", "lru", "--frames", 40, "--copies", "1,3",
                     "--disk-latency", 100, "--load-control", "pff", "--report",
                     tmp_path / "report.html", "--", "loop", 30, 2000)
    page = (tmp_path / "report.html").read_text()
    assert done.returncode == 0 and "against the number of processes" in page
    assert page.count("The frames of each process") >= 2 and "suspended" in page


def test_the_image_gives_times_without_the_host_tools():
    status, output = boot_by_hand("frames=16 disk-latency=500 copies=2 -- loop 20 2")
    assert status == DONE and "elapsed_us" in output


@pytest.mark.full
def test_make_thrashing(tmp_path):
    done = subprocess.run(["make", "-s", "thrashing", "COPIES=1,8", "PROGRAM=matmul 128 64",
                           f"PICTURE={tmp_path}/curve.svg"], cwd=ROOT, capture_output=True,
                          text=True)
    assert done.returncode == 0 and "lru, pff" in done.stdout, done.stderr
    assert "partitioned lru-war" in (tmp_path / "curve.svg").read_text()
