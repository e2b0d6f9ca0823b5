"""The arithmetic of the scoreboard and the rankings, and the figures on public traces."""

import re
import subprocess

import pytest
from kernel_runs import BUSYBOX, faultline, kernel_policies, results
from paths import ROOT, SHARED, shared
from studies import busybox, busybox_ranking, ranking, scoring, unseen


def make(*arguments):
    command = ["make", "-s", "--no-print-directory", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)


def row_of(name, table):
    rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    return next(row[1:] for row in rows if row[:1] == [name])


@pytest.fixture
def folder(tmp_path):
    """Every trace is two passes over 200 pages, in a folder whose name needs quoting."""
    for name in scoring.SCOREBOARD_TRACES:
        path = tmp_path / "my traces" / f"{name}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{step % 200}\n" for step in range(400)))
    return tmp_path / "my traces"


def test_mean_and_worst(folder):
    # LRU has 400 faults and the optimum saves one a frame: 10 at the least, 91 on average.
    table = make("scoreboard", f"TRACES={folder}", "POLICY=fifo,opt").stdout
    assert "over 120 points" in table
    assert row_of("opt", table) == ["-22.8%", "-2.5%", "2_pools, 10 frames"]
    assert row_of("netscape", table) == ["-22.8%", "0.0%"]


@pytest.mark.parametrize(
    "setting, cause",
    [("TRACES=", "TRACES=DIR"), ("POLICY=best", "unknown policy"), ("POLICY=lru", "besides lru")],
)
def test_bad_settings_are_named(folder, setting, cause):
    done = make("scoreboard", f"TRACES={folder}", setting)
    assert done.returncode and cause in done.stderr and not done.stdout


def test_a_missing_trace_is_not_left_out_in_silence(folder):
    (folder / "lirs" / "sprite.txt").unlink()
    done = make("scoreboard", f"TRACES={folder}")
    assert done.returncode and "no trace lirs/sprite" in done.stderr and not done.stdout


@pytest.mark.full
@pytest.mark.parametrize("policy, goal", [("adaptive", -13.5), ("learned", -15)])
def test_the_figures_on_the_public_traces(policy, goal):
    for name in scoring.SCOREBOARD_TRACES:
        shared(f"traces/{name}*")
    traces = scoring.find_traces(str(SHARED / "traces"), scoring.SCOREBOARD_TRACES)
    points = scoring.ranked(scoring.score(traces, policy, "sampled"))[policy]
    mean, worst = scoring.mean(points), scoring.worst(points).change
    assert len(points) == 120 and mean <= goal and worst <= 5
    documented = row_of(policy, (ROOT / "docs" / "ranking.md").read_text())
    assert documented[4:6] == [scoring.percent(mean), scoring.percent(worst)]


@pytest.mark.full
def test_between_those_sizes_the_worst_is_worse_and_the_manual_says_so():
    """Of the public traces, bzip has the worst point at every size from 5% to 99%."""
    points = scoring.ranked(scoring.score({"bzip": shared("traces/course/bzip.trace.gz")},
                                          "adaptive,learned", "sampled", "5%:99%:1%"))
    said = re.search(r"worst points? .* (\S+%) for `learned` and (\S+%) for `adaptive`",
                     (ROOT / "docs" / "ranking.md").read_text().replace("\n", " "))
    assert [*said.groups()] == [scoring.worst_text(points[it]) for it in ("learned", "adaptive")]


def test_learned_has_no_bonus_when_it_is_told_so():
    plain, usual, none = (run["counters"] for run in results(
        "compare", "--engine", "one-pass", "--policy", "learned,learned:bonus=1800/0",
        "--frames", 40, "--", BUSYBOX, "awk", "BEGIN { for (i = 0; i < 3000; i++) a[i] = i }"))
    assert plain == usual != none


@pytest.mark.parametrize("frames, pages", [(4096, 12288), (32768, 49152), (32768, 98304)])
def test_learned_keeps_the_gain_on_a_loop_in_a_large_memory(tmp_path, frames, pages):
    """Most of the loop's pages have lost their records by the time that they come back."""
    (tmp_path / "loop").write_text("".join(f"{page}\n" for page in range(pages)) * 4)
    war, learned = (run["counters"]["faults"] for run in results(
        "sim", tmp_path / "loop", "--policy", "lru-war,learned", "--frames", frames,
        "--view", "sampled"))
    assert learned <= 1.03 * war < 0.8 * 4 * pages


def test_equal_means_share_a_rank_and_the_optimum_has_none():
    changes = {"lru": (0, 0), "fifo": (4, -4), "mru": (-30, 40), "arc": (-1, -3), "opt": (-30, -9)}
    sampled = [scoring.Point(policy, "trace", size, change)
               for policy, own in changes.items() for size, change in enumerate(own)]
    exact = [scoring.Point(policy, "trace", 1, own[0]) for policy, own in changes.items()]
    table = scoring.table_of_ranks({"sampled": sampled, "exact": exact})
    assert [row_of(policy, table)[::3] for policy in changes] == [
        ["2", "3"], ["2", "4"], ["4", "1"], ["1", "2"], ["", ""]]
    assert row_of("mru", table) == ["4", "+5.0%", "+40.0%", "1", "-30.0%", "-30.0%"]


def test_the_unseen_programs_have_a_column_each():
    points = [scoring.Point(policy, name, size, gain * (size - index))
              for policy, gain in (("lru", 0), ("learned", 2))
              for index, name in enumerate(unseen.COMMANDS) for size in (0, 1)]
    assert unseen.rows(points)[1:] == [
        ["`learned`", "+1.0%", "-1.0%", "-3.0%", "-5.0%", "-7.0%", "-3.0%", "+2.0%"]]


def test_the_ranking_names_a_missing_trace_before_it_runs_anything(folder):
    (folder / "desktop" / "netscape.txt").unlink()
    done = make("ranking", f"TRACES={folder}")
    assert done.returncode and "no trace desktop/netscape" in done.stderr and not done.stdout


def test_the_ranking_has_every_policy_on_a_whole_run_and_marks_those_given_up():
    points = scoring.score_programs(["--", "matmul", "400", "2"], "all")
    ranks, by_trace = ranking.tables({"a": points}).split("\n\n")
    assert ranks.splitlines()[2].startswith("| opt ")
    assert len(points) == 10 * (len(kernel_policies()) + 1)
    rows = {policy: row_of(policy, ranks) for policy in kernel_policies()}
    assert int(rows["lru-war"][0]) < int(rows["lru"][0]) <= len(rows)
    assert row_of("a: matmul", by_trace)[1] == rows["learned"][1]
    assert rows["mru"][1].startswith("> +") and rows["mru"][2] == "> +1,000%"


def test_the_exact_view_is_ranked_on_a_whole_recording():
    points = ranking.score_recordings({"loop": ["--", "loop", "198", "3"]}, "opt")
    assert [point.frames for point in points[:3]] == [10, 20, 40] and len(points) == 20
    assert scoring.ranked(points)["opt"][-1].change < -50


@pytest.mark.full
def test_busybox_is_ranked(monkeypatch, capsys):
    monkeypatch.setattr(busybox, "JOBS", {"sha256sum": busybox.JOBS["sha256sum"]})
    assert busybox_ranking.main() == 0
    _, ranks, by_job = capsys.readouterr().out.split("\n\n")
    assert ranks.splitlines()[2].startswith("| opt ") and row_of("policy", by_job) == ["sha256sum"]


def test_explain_adds_up_the_terms_of_a_learned_score(tmp_path):
    (tmp_path / "loop").write_text("1 2 3 4 5 " * 3)
    lines = faultline("explain", tmp_path / "loop", "--policy", "learned", "--frames",
                      4).stdout.decode().splitlines()
    scores = re.findall(r"why: (.*?) = ([-+]\d+)", "\n".join(lines), re.DOTALL)
    assert len(scores) > 3 and max(map(len, lines)) <= 100
    for terms, total in scores:
        points = re.findall(r"=\S+ ([-+]\d+)", terms)
        assert len(points) == 16 and sum(map(int, points)) == int(total)
    assert any(line.startswith("  log-age: each") for line in lines)
