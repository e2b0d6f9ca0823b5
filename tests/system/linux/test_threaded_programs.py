"""Debian's programs that start threads give Linux's results, however they are paged."""

import pytest

import real_programs
from driver.jobs import inputs
from driver.results.result import has_threads
from kernel_runs import with_json
from real_programs import Case
from studies.command import AMPLE_FRAMES

DISK_LATENCIES = [0, 100]

RUBY = """
    lines, counts = Queue.new, Queue.new
    threads = 4.times.map { Thread.new { while line = lines.pop do counts << line.split.size end } }
    File.foreach('text').first(500).each { |line| lines << line }
    lines.close
    threads.each(&:join)
    sleeper = Thread.new { sleep }
    Thread.pass until sleeper.stop?
    p counts.size.times.sum { counts.pop }, sleeper.kill.join.alive?"""
PYTHON = """
import threading, zlib
text, sums, lock = open('text', 'rb').read(), {}, threading.Lock()
barrier = threading.Barrier(4)
def work(part):
    barrier.wait()
    packed = zlib.compress(text[part::4])
    with lock:
        sums[part] = zlib.crc32(zlib.decompress(packed))
threads = [threading.Thread(target=work, args=[part]) for part in range(4)]
[thread.start() for thread in threads]
[thread.join() for thread in threads]
print(sorted(sums.items()))"""

# Each is one process, and has beside it the size of its file `text`.
# zstd gives a thread at least 512 KiB, and sort starts one for 131,072 lines.
ALONE = {
    "zstd": (["zstd", "-c", "text"], 600_000),
    "zstd-T2": (["zstd", "-1", "-T2", "-B524288", "-c", "text"], 1_100_000),
    "xz-T2": (["xz", "-0", "-T2", "--block-size=50000", "-c", "text"], 150_000),
    "sort": (["sort", "--parallel=2", "-S", "16M", "text"], 0),
    "ruby": (["ruby", "--disable-gems", "-e", RUBY], 50_000),
    "python3": (["python3", "-B", "-S", "-c", PYTHON], 150_000),
    "fzf": (["fzf", "--filter", "^12", "--tiebreak=index"], 150_000),
}

GIT = """set -e
export HOME=/tmp GIT_AUTHOR_DATE='2001-01-01 00:00Z' GIT_COMMITTER_DATE='2001-01-01 00:00Z'
git init -q -b main /tmp/first && cd /tmp/first
split -l 40 /text && for part in x*; do head -n 30 $part > $part.short; done
git add . && git -c user.name=A -c user.email=a@example.org commit -q -m Parts
git -c pack.threads=2 clone -q -u 'git -c pack.threads=2 upload-pack' file:///tmp/first /tmp/second
cd /tmp/second && git fsck --strict && ls .git/objects/pack | grep -c 'pack$' && cat x??
"""
FDFIND = """set -e
mkdir /tmp/tree && cd /tmp/tree && mkdir -p a/x a/y b/x b/y
for folder in */*; do touch $folder/one.c $folder/two.h; done
fdfind --threads 3 --extension c | sort
"""
# The key is random, so it is the round trip that is checked.
AGE = """set -e
age-keygen -o /tmp/key 2> /dev/null
test "# public key: $(age-keygen -y /tmp/key)" = "$(grep public /tmp/key)"
age -r "$(age-keygen -y /tmp/key)" -o /tmp/secret /text && age -d -i /tmp/key /tmp/secret
"""
TOGETHER = {"git": GIT, "fdfind": FDFIND, "age-keygen": AGE}


def known_answers(text):
    """qemu-i386 cannot run Go's programs, such as fzf, or those that start others."""
    return {
        "fzf": b"".join(line for line in text.splitlines(True) if line.startswith(b"12")),
        "git": b"1\n" + text,
        "fdfind": b"a/x/one.c\na/y/one.c\nb/x/one.c\nb/y/one.c\n",
        "age-keygen": text,
    }


def case_of(name, folder):
    root = real_programs.fetched("age fd-find fzf git python3-minimal ruby xz-utils zstd")
    command, size = ALONE.get(name) or (["sh", "-c", TOGETHER[name]], 50_000)
    text = inputs.text(size) or b"".join(b"%d\n" % (n * 7919 % 997) for n in range(132_000))
    (folder / "text").write_bytes(text)
    return Case(root, command, [folder / "text"], text if name == "fzf" else b"",
                expected=known_answers(text).get(name))


@pytest.mark.full
@pytest.mark.parametrize("name", [*ALONE, *TOGETHER])
def test_a_program_with_threads(name, tmp_path):
    case = case_of(name, tmp_path)
    expected = case.expected or real_programs.under_qemu(case, tmp_path)
    assert expected

    def run(frames, latency):
        done = with_json("run", "--root", case.root, "--file", *case.files, "--frames", frames,
                         "--disk-latency", latency, "--", *case.command, stdin=case.input)
        assert done.returncode == 0 and "kernel: " not in done.stderr, done.stderr
        is_same = done.stdout == expected
        assert is_same, (frames, latency)
        assert has_threads(done.json), "the input is too small for the program to start a thread"
        print(f"{name}, {frames} frames, disk latency {latency}: "
              f"{done.json['counters']['faults']} faults")
        return done.json

    for latency in DISK_LATENCIES:
        filled = run(AMPLE_FRAMES, latency)["peak_frames"]
        assert run(filled // 4, latency)["counters"]["evictions"] > 0
