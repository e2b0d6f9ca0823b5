"""make traces, against a repository that the test makes. Nothing here uses the network."""

import gzip
import hashlib
import os
import subprocess
import sys

import pytest
from paths import ROOT, shared
from studies import public_traces

ONE, TWO = b"1\n2\n", b"3\n4\n"


@pytest.fixture
def fetch(tmp_path):
    """The origin has since changed one trace, and deleted the other."""
    origin = tmp_path / "site" / "course"
    (origin / "deep").mkdir(parents=True)
    environment = os.environ | {"GIT_ALLOW_PROTOCOL": "file", "PYTHONPATH": str(ROOT / "tools")}

    def git(*words):
        subprocess.run(["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=t@invalid",
                        *words], check=True, capture_output=True)

    git("init")
    git("config", "uploadpack.allowFilter", "true")
    (origin / "deep" / "one.trace").write_bytes(ONE)
    (origin / "two.trc.gz").write_bytes(gzip.compress(TWO))
    git("add", ".")
    git("commit", "-m", "Add")
    (origin / "deep" / "one.trace").write_bytes(b"changed\n")
    (origin / "two.trc.gz").unlink()
    git("commit", "-am", "Change")

    def run(*rows):
        (tmp_path / "list").write_text("".join(
            f"{start} {hashlib.sha256(data).hexdigest()}\n" for start, data in rows))
        return subprocess.run(
            [sys.executable, "-m", "studies", "public_traces", tmp_path / "out", "--list",
             tmp_path / "list", "--site", origin.parent.as_uri()],
            env=environment, capture_output=True, text=True, timeout=60)
    return run


def test_traces_are_found_in_history_and_fetched_once(fetch, tmp_path):
    rows = [("a/one.trace.gz course one", ONE), ("b/two course two", TWO)]
    assert fetch(*rows).returncode == 0
    assert gzip.decompress((tmp_path / "out/a/one.trace.gz").read_bytes()) == ONE
    assert (tmp_path / "out/b/two").read_bytes() == TWO

    again = fetch(*rows)
    assert "2 of 2" in again.stdout and "fetching" not in again.stdout


def test_a_wrong_hash_or_a_lost_origin_spoils_only_its_own_trace(fetch, tmp_path):
    done = fetch(("one course one", b"other"), ("lost gone one", ONE), ("two course two", TWO))
    assert done.returncode == 1 and "1 of 3" in done.stdout
    assert "right hash" in done.stderr and "lost: " in done.stderr
    assert os.listdir(tmp_path / "out") == ["two"]


def test_a_changed_copy_is_reported_and_kept(fetch, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "two").write_text("mine")
    assert "wrong hash" in fetch(("two course two", TWO)).stderr
    assert (tmp_path / "out" / "two").read_text() == "mine"


@pytest.mark.full
def test_the_list_has_the_hashes_of_the_public_traces():
    for trace in public_traces.read_list(public_traces.LIST):
        assert public_traces.is_right(trace, shared(f"traces/{trace.path}").read_bytes()), trace
