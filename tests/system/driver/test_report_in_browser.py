"""The report as a reader meets it, in headless Chromium."""

import random
import struct
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from browser import LAPTOP, PHONE, Keys, chromium, logged_victims, shown_victims
from kernel_runs import faultline
from simulator import as_text, hot_loop, make_report


@pytest.fixture(scope="module")
def running_browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def browser(running_browser):
    yield running_browser
    assert running_browser.complaints() == []


@pytest.fixture(scope="module")
def loop(tmp_path_factory):
    return make_report(tmp_path_factory.mktemp("loop"), hot_loop(60, 3), "--view", "sampled",
                       "--policy", "lru,lru-war,opt", "--frames", "24,40")


def test_the_stepper_shows_the_victims_of_the_event_log(browser, loop):
    page, sections = loop
    browser.open(page)
    for (policy, frames), section in sections.items():
        browser.choose("frames", str(frames))
        browser.choose("policy", policy)
        assert shown_victims(browser.walk()) == logged_victims(section) != []


def test_every_part_is_there(browser, loop):
    browser.open(loop[0])
    browser.choose("frames", "40")
    assert browser.texts("#command") == ["faultline sim loop"]
    assert [len(browser.texts(f"#{part} tbody tr")) for part in ("causes", "counters")] == [4, 6]
    assert browser.texts("img") == [
        "loop: faults of each policy",
        "loop: change in faults against LRU",
        "lru: its faults by cause",
        "lru-war: its faults by cause",
        "lru-war: its evictions by state",
        *(f"loop: pages against time under {policy} in 40 frames"
          for policy in ("lru", "lru-war", "opt")),
        "loop: working area of lru-war over time in 40 frames",
        "loop: state of lru-war over time in 40 frames",
    ]


def test_a_step_of_sequential_operation(browser, loop):
    """Three hot pages keep W at its least, C + 1, so the victim is at position 7."""
    browser.open(loop[0])
    browser.choose("frames", "40")
    browser.choose("policy", "lru-war")
    browser.find("#next-state").click()

    assert browser.texts("#values dd")[:3] == ["sequential operation", "6", "11"]
    assert browser.texts("#queue h3") == [
        "Protected regionup to C = 5", "Sequential regionup to L = 20", "LRU regionup to M = 40"]
    assert browser.texts("#queue .working small") == list("123456")
    assert sorted(browser.texts("#queue .accessed b")) == list("012")
    assert browser.texts("#queue .victim small") == ["7"]
    assert browser.texts("#dirty") == ["dirty: written back"]
    assert browser.find("#why").text.endswith("just behind that area, at position 7.")


def test_the_stepper_marks_pages_that_wait_and_are_wasted(browser, tmp_path):
    references = [(page, True) for page in range(1, 9)] + [(int(page), False) for page in "123471"]
    page, _ = make_report(tmp_path, references, "--policy", "lru", "--frames", 4, "--read-ahead",
                          "none,fixed:pages=2")
    browser.open(page)
    assert browser.texts("#transfers h3") == [] and browser.texts("#fault-label") == ["Fault"]
    browser.choose("policy", "lru + fixed:pages=2")
    browser.find("#go-to").send_keys("10", Keys.ENTER)
    assert browser.texts("#page, #kind, #transfers .cell") == ["2", "first use", "3"]
    browser.find("#stepper").send_keys(Keys.END)
    assert browser.texts("#kind") == ["fault 12 of 12"]
    assert [browser.texts(f"#transfers .{kind}") for kind in ("wasted", "ahead")] == [
        ["6", "8"], ["2", "3"]]


def test_keys_slider_and_play(browser, loop):
    browser.open(loop[0])
    browser.choose("frames", "24")
    browser.choose("policy", "lru")
    for key, fault in [(Keys.HOME, 1), (Keys.LEFT, 1), (Keys.RIGHT, 2), (Keys.PAGE_DOWN, 102),
                       (Keys.LEFT, 101), (Keys.END, 183), (Keys.RIGHT, 183)]:
        browser.find("#stepper").send_keys(key)
        assert browser.fault() == fault

    browser.find("#slider").click()  # in its middle
    assert 85 < browser.fault() < 100
    browser.find("#go-to").send_keys("178", Keys.ENTER)
    assert browser.fault() == 178
    browser.choose("speed", "fast")
    browser.find("#play").click()
    browser.wait(lambda: browser.fault() == 183 and browser.find("#play").text == "Play")


def test_a_chart_is_saved_as_svg_and_png(browser, loop, tmp_path):
    browser.open(loop[0])
    browser.save_into(tmp_path)
    svg, png = (tmp_path / f"loop-faults-of-each-policy.{kind}" for kind in ("svg", "png"))
    for file in svg, png:
        browser.find(f"[data-save={file.suffix[1:]}]").click()
        browser.wait(file.exists)

    words = {text.strip() for text in ElementTree.parse(svg).getroot().itertext()}
    assert {"memory (frames)", "page faults", "lru", "lru-war", "opt"} <= words
    assert struct.unpack(">4s12xII", png.read_bytes()[:24]) == (b"\x89PNG", 1620, 1260)


@pytest.mark.parametrize("width", [LAPTOP, PHONE])
def test_the_page_never_scrolls_sideways(browser, loop, width):
    browser.open(loop[0], width)
    assert browser.driver.execute_script("return document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("name", [
    "</script><img src=x onerror=alert(1)><!--&amp;\"$title",
    "`touch made`'~0~@é\\n",
    "';system 'touch made';'",
])
def test_a_name_stays_text(browser, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    page, _ = make_report(tmp_path, hot_loop(9, 2), "--policy", "lru,opt", "--frames", 4, name=name)
    browser.open(page, PHONE)

    assert browser.find("h1").text == name
    assert browser.driver.title == f"{name} · Faultline"
    assert len(browser.all("script")) == 2 and len(browser.all("img")) == 4
    _, svg = browser.find("img").get_attribute("src").split(",", 1)
    chart = ElementTree.fromstring(unquote(svg))
    assert f"{name}: faults of each policy" in chart.itertext()
    assert not (tmp_path / "made").exists()


@pytest.mark.full
def test_a_million_faults_make_a_small_page_that_says_what_it_left_out(browser, tmp_path):
    """Random pages, because they compress worst."""
    dice = random.Random(1)
    references = [(dice.randrange(50_000) * 7919, dice.random() < 0.3) for _ in range(1_030_000)]
    page, sections = make_report(tmp_path, references, "--policy", "lru-war", "--frames", 1000,
                                 "--view", "sampled")
    victims = logged_victims(sections["lru-war", 1000])
    assert len(victims) > 1_000_000 and page.stat().st_size < 10_000_000

    browser.open(page)
    assert f"of the {victims[-1][0]:,} faults: 1–" in browser.find("#steps-thinned").text
    assert "50,000 pages and 1,030,000 references" in browser.find("#maps .thinned").text
    shown = shown_victims(browser.walk())
    assert len(shown) > 1000 and set(shown) <= set(victims)


@pytest.mark.parametrize("words, policies, has_optimum", [
    ("run --frames 24 -- hotloop 40 3 2", ["lru-war"], False),
    ("compare --policy lru,clock,opt --frames 24 -- loop 40 2", ["lru", "clock"], True),
    ("replay - --policy lru,lru-war --frames 24", ["lru", "lru-war"], True),
    ("sim - --policy lru,mru --frames 24", ["lru", "mru"], True),
])
def test_each_command_reports_the_victims_of_its_log(browser, tmp_path, words, policies,
                                                     has_optimum):
    """The log is taken in a run of its own, so the report must have got the same by itself."""
    command, *rest = words.split()
    page, log, trace = tmp_path / "report.html", tmp_path / "log", as_text(hot_loop(40, 2)).encode()
    for option, path in ("--report", page), ("--events", log):
        faultline(command, option, path, *rest, stdin=trace, check=True)

    browser.open(page)
    assert browser.texts("#command") == [f"faultline {command} --report {page} {' '.join(rest)}"]
    assert browser.texts("#counters td:first-child") == policies + ["opt"] * has_optimum
    sections = log.read_text().split("faultline-events")[1:]
    for policy, section in zip(policies, sections, strict=True):
        browser.choose("policy", policy)
        assert shown_victims(browser.walk()) == logged_victims(section) != []


def test_a_step_of_learned_shows_its_score_and_what_was_learnt(browser, tmp_path):
    page, _ = make_report(tmp_path, hot_loop(60, 3), "--policy", "learned,lru", "--frames", "40")
    browser.open(page)
    browser.choose("policy", "learned")
    browser.find("#slider").send_keys(Keys.HOME)
    assert not browser.find("#score").is_displayed()
    browser.find("#slider").send_keys(Keys.END)
    total = sum(map(int, browser.texts("#score dd")))
    assert browser.texts("#score h3") == [f"The victim's score: {total:+,} points"]
    assert browser.texts("#score dt")[0].startswith("log-age = ")
    browser.find("#learnt summary").click()
    assert "neighbours" in browser.texts("#learnt dt")
    browser.choose("policy", "lru")
    assert not browser.find("#score").is_displayed() and not browser.find("#learnt").is_displayed()
