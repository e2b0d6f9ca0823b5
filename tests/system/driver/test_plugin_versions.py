"""The recorder's plugin, in mocks of the releases of QEMU that the host does not have."""

import subprocess

import pytest

from driver import home
from paths import ROOT


def load(release, oldest, newest, folder):
    subprocess.run(["cc", "-rdynamic", f'-DRELEASE="{release}"', f"-DOLDEST={oldest}",
                    f"-DNEWEST={newest}", ROOT / "tests/support/mock_qemu.c", "-ldl",
                    "-o", folder / "mock qemu"], check=True)
    return subprocess.run([folder / "mock qemu", home.RECORDER, "ram=0", "trace=2"], text=True,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=60)


@pytest.mark.parametrize("release, oldest, newest", [
    ("7.2.0", 0, 1), ("9.0.0", 2, 2), ("10.2.0", 2, 5), ("11.0.3", 2, 6), ("11.1.0", 7, 7),
    ("11.10.0", 7, 8)])
def test_each_qemu_takes_the_plugin_and_is_understood(release, oldest, newest, tmp_path):
    done = load(release, oldest, newest, tmp_path)
    assert (done.returncode, done.stdout) == (0, "the right block\n"), done.stderr


def test_the_plugin_claims_no_interface_that_it_does_not_know(tmp_path):
    assert "interface 7 is refused" in load("12.0.0", 8, 8, tmp_path).stderr
