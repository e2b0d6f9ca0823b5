"""The folder that FAULTLINE_SHARED names may hold any part of its files."""

import os
import re
import subprocess
import sys

import pytest

from paths import ROOT


@pytest.mark.full
def test_a_test_that_lacks_its_shared_file_is_skipped(tmp_path):
    (tmp_path / "traces").mkdir()
    tests = [f"{path}::{name}" for path in (ROOT / "tests").rglob("test_*.py")
             for name, body in re.findall(r"^def (test_\w+)(.*?)(?=^\S|\Z)", path.read_text(),
                                          re.MULTILINE | re.DOTALL)
             if re.search(r"\b(shared\(|SHARED\b)", body) and str(path) != __file__]
    done = subprocess.run([sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests],
                          cwd=ROOT, env={**os.environ, "FAULTLINE_SHARED": str(tmp_path)},
                          capture_output=True, text=True)
    assert len(tests) > 5 and re.search(r"^0 passed, 0 failed, \d+ skipped", done.stdout, re.M), (
        done.stdout)
