"""Debian's own BusyBox, unmodified, against what it prints under qemu-i386."""

import os
import subprocess

import pytest

from kernel_runs import BUSYBOX, faultline, kernel_policies, with_json
from studies.busybox import INPUT_BYTES, JOBS, half_frames, operands, write_inputs

MAIN_POLICIES = ["lru-war", "lru", "clock", "fifo"]


def check_job(job, size, policies, folder):
    write_inputs(folder, size)
    expected = subprocess.run(["qemu-i386", BUSYBOX, *JOBS[job]], cwd=folder, check=True,
                              capture_output=True, timeout=300).stdout
    assert expected
    frames = half_frames(job, folder)
    for policy in policies:
        done = with_json("run", "--policy", policy, "--frames", frames, *operands(job, folder))
        assert done.returncode == 0, done.stderr
        assert done.stdout == expected, policy
        assert done.json["counters"]["evictions"] > 0


@pytest.mark.parametrize("job", JOBS)
def test_a_job_on_a_little_data(job, tmp_path):
    check_job(job, 10_000, ["lru-war"], tmp_path)


@pytest.mark.full
@pytest.mark.parametrize("job", JOBS)
def test_a_job_on_a_megabyte(job, tmp_path):
    check_job(job, INPUT_BYTES, MAIN_POLICIES, tmp_path)


@pytest.mark.full
@pytest.mark.parametrize("job", JOBS)
def test_a_job_under_the_other_policies(job, tmp_path):
    others = [name for name in kernel_policies() if name not in MAIN_POLICIES]
    if not os.environ.get("FAULTLINE_ALL_SETTINGS"):  # each policy still runs one of the jobs
        others = others[list(JOBS).index(job)::len(JOBS)]
    check_job(job, 10_000 if job == "grep" else 2000, others, tmp_path)  # grep needs a match


# Each line of a script, with what it prints.
SCRIPT = {
    "seq 3000 | sort -r | gzip | gzip -d | sed -n 2p": "998",
    "yes | head -n 1": "y",
    "echo $(echo a | tr a b)`echo c`": "bc",
    "sleep 1 & echo first; wait; echo second": "first\nsecond",
    "(exit 3) & wait $!; echo $?": "3",
    "sleep 100 & kill $!; wait $!; echo $?": "143",
    "trap 'echo caught' USR1; kill -USR1 $$": "caught",
    "timeout 1 sleep 100; echo $?": "143",
    "cat <<END\nhere\nEND": "here",
    "read line; echo $line; cat": "one\ntwo",
    "seq 3 | xargs -n 2 echo": "1 2\n3",
    "find /dev -name '*ull' | sort; cd /bin; ls lo*": "/dev/full\n/dev/null\nloop",
    "head -c 5 /dev/zero | wc -c; echo lost > /dev/null": "5",
    "echo x > /new; mv /new /tmp; cat /tmp/new": "x",
    "echo in | cat /dev/stdin <(echo sub) > /dev/stdout": "in\nsub",
    "ulimit -s; umask; times | wc -w": "8192\n0022\n4",
    "awk 'BEGIN { system(\"echo from system\") }'": "from system",
    "nosuch; echo $?": "127",
}


def test_its_shell_runs_a_script():
    done = faultline("run", "--timeout", 300, "--frames", 150, "--file", f"{BUSYBOX}:/bin/sh",
                     "--", BUSYBOX, "sh", "-c", "\n".join([*SCRIPT, "exit 7"]),
                     stdin=b"one\ntwo\n")
    assert done.stdout.decode().splitlines() == "\n".join(SCRIPT.values()).splitlines(), done.stderr
    assert done.returncode == 7
