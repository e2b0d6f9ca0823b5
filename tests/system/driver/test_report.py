"""What the report makes of event logs and results, looked at without a browser."""

import base64
import gzip
import json
import random
import re
from urllib.parse import unquote

import pytest

from driver.failure import Failure
from driver.results.report import runs_to_log
from driver.results.report.axes import Axes
from driver.results.report.curves import layers
from driver.results.report.events import read_sections
from driver.results.report.heading import heading
from driver.results.report.history import History
from driver.results.report.pagemap import area_labels
from driver.results.report.reasons import RULES
from kernel_runs import faultline
from paths import SIMULATOR
from simulator import TEXTBOOK, as_text, hot_loop, make_report, results, sim, write_report

HEADER = "faultline-events 1 policy=lru frames=2 view=sampled\n"


def row(policy="lru", frames=2, faults=3, workload="loop"):
    return {"workload": workload, "policy": policy, "frames": frames,
            "counters": {"faults": faults}}


def report_of(folder, log):
    (folder / "events").write_text(log)
    write_report(folder / "report.html", ["faultline"], [row()], [folder / "events"])
    return (folder / "report.html").read_text()


def steps_of(html):
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    return json.loads(gzip.decompress(base64.b64decode(data["runs"][0]["steps"])))


@pytest.mark.parametrize("view", ["exact", "sampled"])
def test_the_queue_rebuilt_from_the_log_is_that_of_the_policy(tmp_path, view):
    """If it is, every victim stands at the position that the policy's rule names."""
    dice = random.Random(1)
    scattered = [(dice.randrange(1000, 1100), False) for _ in range(500)]
    results(as_text(hot_loop(100, 2) + scattered + hot_loop(100, 2)), "--view", view, "--frames",
            70, "--policy", "lru,mru,lru-war", "--events", tmp_path / "log", program=SIMULATOR)
    lru, mru, war = ([step.facts for step in History(section, 1000).steps if step.victim]
                     for section in read_sections(tmp_path / "log", "loop"))

    assert {step["position"] for step in lru} == {70}
    assert {step["position"] for step in mru} == {1}
    assert len({step["values"]["state"] for step in war}) == 3
    for step in war:
        is_early = step["values"]["state"] == "sequential-operation"
        assert step["position"] == (int(step["values"]["W"]) + 1 if is_early else 70)
        assert step["why"].endswith(f"at position {step['position']}.")


def test_every_rule_belongs_to_a_policy():
    assert set(RULES) <= {line.split()[0] for line in sim("policies").stdout.splitlines()}


def test_a_kernel_log_with_processes_that_come_and_go(tmp_path):
    steps = steps_of(report_of(tmp_path, HEADER + """\
p1 c2 s1 fa i
fb i
p2 c1 s2 fa i
p1 s1 ha c1 wb ra p2 c2 ia
fc s2 ea s1 i
end
"""))
    assert [(step["page"], step["victim"], step["instance"]) for step in steps] == [
        ("1:a", None, 1), ("1:b", None, 1), ("2:a", None, 2), (None, "1:b", 1), ("1:c", "2:a", 2)]


def test_a_log_cut_short_is_shown_as_far_as_it_goes(tmp_path):
    html = report_of(tmp_path, HEADER + "fa i\nfb i\nfc ea i\nfd e")
    assert [step["page"] for step in steps_of(html)] == ["a", "b", "c"]
    assert "ends before its run did" in html


@pytest.mark.parametrize("log, cause", [
    ("7, 0, 1\n", "not an event log"),
    (HEADER.replace(" 1 ", " 3 ") + "end\n", "version '3'"),
    ("faultline-events 1 policy=lru\nend\n", "lacks its policy, frames or view"),
    (HEADER + "fa i\nzap\nend\n", "'zap' is no event"),
    (HEADER + "fa i\nfb ec i\nend\n", "not resident"),
])
def test_a_bad_log_is_refused_and_the_earlier_report_kept(tmp_path, log, cause):
    (tmp_path / "report.html").write_text("earlier")
    with pytest.raises(Failure, match=cause):
        report_of(tmp_path, log)
    assert (tmp_path / "report.html").read_text() == "earlier"


def test_no_gnuplot(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Failure, match="apt install gnuplot"):
        write_report(tmp_path / "report.html", [], [row()], [])


def test_a_name_that_is_not_text_at_all(tmp_path):
    page, _ = make_report(tmp_path, [(7, False)], "--frames", 1, name="a\udcff\n\x1bb")
    assert "<h1>a\ufffd\ufffd\ufffdb</h1>" in page.read_text("utf-8")


def test_runs_with_no_faults(tmp_path):
    rows = [row(policy, frames, 0) for policy in ("lru", "mru") for frames in (1, 2)]
    (tmp_path / "events").write_text(HEADER + "c2\nend\n")
    write_report(tmp_path / "report.html", [], rows, [tmp_path / "events"])
    assert "faults of each policy" in (tmp_path / "report.html").read_text()


def test_a_long_sweep_is_thinned_and_says_so(tmp_path):
    rows = results(TEXTBOOK, "--frames", "1:10000:1", program=SIMULATOR)
    page = tmp_path / "report.html"
    write_report(page, [], [each | {"workload": "textbook"} for each in rows], [])
    assert "1,000 of the 10,000 sizes are shown" in page.read_text()
    assert page.stat().st_size < 1_000_000


def test_the_closer_look_starts_where_policies_differ():
    rows = [row(policy, frames, 50 if (policy, frames) == ("lru-war", 30) else 100)
            for frames in range(10, 100, 10) for policy in ("lru", "lru-war")]
    chosen = runs_to_log(rows)
    assert [run.frames for run in chosen[:2]] == [30, 30]
    assert len({run.frames for run in chosen}) == 4


def test_the_heading_says_what_was_run():
    rows = [row(policy, frames) | {"arguments": ["1536", "a b"]}
            for policy in ("lru", "clock", "opt") for frames in (256, 512, 1024)]
    assert heading(rows) == ("loop 1536 'a b'", "Run in the kernel under lru, clock and opt, "
                                                "in 256 to 1,024 frames.")
    assert heading([row(workload="a") | {"view": "exact"}, row(workload="b")]) == (
        "a and b", "Simulated in the exact view under lru, in 2 frames.")


def test_a_curve_is_wider_than_all_that_lie_on_it(tmp_path):
    faults = {"fifo": (90, 90, 90), "clock": (90, 90, 90), "mru": (10, 90, 50), "lru": (90, 90, 20)}
    assert layers({policy: dict(enumerate(counts)) for policy, counts in faults.items()}) == {
        "fifo": 2, "clock": 1, "mru": 0, "lru": 0}
    write_report(tmp_path / "page", [], [row(policy, 10 + size, count) for policy in faults
                                         for size, count in enumerate(faults[policy])], [])
    page = (tmp_path / "page").read_text()
    assert "fifo and clock make the same number of faults" in page
    assert {"2.00", "5.00", "8.00"} <= set(re.findall(r'stroke-width="(.*?)"', unquote(page)))


def test_the_kernel_names_the_areas_of_memory(tmp_path):
    faultline("run", "--frames", "64", "--events", tmp_path / "log", "--report", tmp_path / "page",
              "--", "loop", "100", "2")
    axes = Axes([History(read_sections(tmp_path / "log", "loop")[0], 10)], 0)
    spans = {area: len(ranks) for area, ranks in axes.area_spans()}
    assert [*spans][0] == "code" and [*spans][-2:] == ["heap", "stack"] and spans["heap"] >= 100
    heights = [height for _, height in area_labels(axes)]
    assert all(b - a > len(axes.pages) / 17 for a, b in zip(heights, heights[1:]))
    assert all(f">{area}<" in unquote((tmp_path / "page").read_text()) for area in spans)
