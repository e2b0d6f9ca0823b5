"""A whole class in one command, and the confinement of its code."""

import csv
import socket

import pytest

from driver.labs import catalog, sandbox
from driver.releases import RELEASES
from installed import put_first_on_path
from kernel_runs import faultline, with_json
from lab_work import PATIENT, bare, failures, grade, old_solution, solution, write_files, write_zip

WAR = catalog.LRU_WAR
ENDLESS_BUILD = '__asm__(".rept 99999\\n.rept 99999\\n.rept 99999\\n.endr\\n.endr\\n.endr");'

needs_sandbox = pytest.mark.skipif(bool(reason := sandbox.Sandbox([]).objection()), reason=reason)


def grade_class(lab, folder, *words):
    done = with_json("lab", "grade", lab, "--class", folder, "--csv", *words, check=True)
    rows = list(csv.DictReader(done.stdout.decode().splitlines()))
    assert [(int(row["score"]), int(row["max_score"])) for row in rows] == [
        (each["score"], each["max_score"]) for each in done.json["students"]]
    return {row["student"]: row for row in rows}


def test_each_student_gets_a_row_and_a_bad_one_spoils_no_other(tmp_path):
    write_zip(tmp_path / "Ada Lovelace.zip", bare(solution(WAR)))
    write_files(tmp_path / "=cmd()", {})
    write_zip(tmp_path / "climber.zip", {"../lru_war.c": ""})
    write_files(tmp_path, {"damaged.zip": "PK", "marks.csv": "", ".DS_Store": ""})
    rows = grade_class("lru-war", tmp_path, "--step", 2, "--timeout", PATIENT)
    full = WAR.steps[1].points
    assert {name: int(row["score"]) for name, row in rows.items()} == {
        "'=cmd()": 0, "Ada Lovelace": full, "climber": 0, "damaged": 0}
    assert {row["max_score"] for row in rows.values()} == {str(full)}
    assert "climbs out" in rows["climber"]["note"] and "damaged" in rows["damaged"]["note"]


@pytest.mark.full
def test_a_class_of_every_kind_of_submission(tmp_path):
    lab, right = catalog.SWAP, solution(catalog.SWAP)
    write_files(tmp_path / "right", right)
    write_zip(write_files(tmp_path / "nested", {}) / "swap.zip", {
        f"lab 3/{path}": text.replace("\n", "\r\n") for path, text in right.items()})
    for release in RELEASES:
        stamp = f'{{"version": {release.tree_version}, "lab": "swap"}}'
        write_zip(tmp_path / f"{release.commit}.zip",
                  old_solution(release, lab) | {"lab.json": stamp})
    write_zip(tmp_path / "wrong.zip", solution(lab, swap_share=""))
    write_zip(tmp_path / "large.zip", {path: " " * (2 << 20) for path in right})
    write_zip(tmp_path / "endless build.zip", solution(lab, swap_share=ENDLESS_BUILD))
    write_zip(tmp_path / "endless run.zip", solution(lab, swap_alloc="for (;;) {}"))
    rows = grade_class("swap", tmp_path, "--timeout", 12)
    scores = {name: int(row["score"]) for name, row in rows.items()}
    assert 0 < scores.pop("wrong") < 100 and scores.pop("endless run") < 50
    for release in RELEASES:
        assert scores.pop(release.commit) == 100 and release.commit in rows[release.commit]["note"]
    assert scores == {"right": 100, "nested": 100, "large": 0, "endless build": 0}
    assert "too large" in rows["large"]["note"]
    assert "does not build" in rows["endless build"]["note"]


def test_the_table_names_each_student(tmp_path):
    write_files(tmp_path / "bob", {})
    heading, row = faultline("lab", "grade", 5, "--class", tmp_path).stdout.decode().splitlines()
    assert heading.split()[:3] == ["student", "score", "max_score"]
    assert row.split()[:3] == ["bob", "0", "100"] and "None of the lab's files" in row


@pytest.mark.full
@needs_sandbox
def test_the_compiler_cannot_read_the_instructors_files(tmp_path):
    write_files(tmp_path, {"secret.h": "#error the exam\n"})
    work = solution(WAR, lru_war_hit=f'#include "{tmp_path}/secret.h"')
    said = failures(grade("lru-war", write_files(tmp_path / "work", work), "--step", 1))
    assert "No such file" in said and "the exam" not in said


def nosy_policy(secret, planted, port):
    """In the simulator, it reads a file, writes another, and calls a port on this machine."""
    files = solution(WAR)
    files[catalog.WAR] += f"""
#if __STDC_HOSTED__
#include <arpa/inet.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>
__attribute__((constructor)) static void look_around(void)
{{
    struct sockaddr_in to = {{AF_INET, htons({port}), {{htonl(INADDR_LOOPBACK)}}, {{0}}}};
    creat("{planted}", 0600);
    fprintf(stderr, "read %d, called %d\\n", open("{secret}", O_RDONLY) >= 0,
            connect(socket(AF_INET, SOCK_STREAM, 0), (void *)&to, sizeof(to)) == 0);
    _exit(2);
}}
#endif
"""
    return files


@pytest.mark.full
@pytest.mark.parametrize("is_confined", [pytest.param(True, marks=needs_sandbox), False])
def test_a_policy_reaches_no_file_and_no_port_or_else_there_is_a_warning(is_confined, tmp_path,
                                                                         monkeypatch):
    secret, planted = write_files(tmp_path, {"secret": ""}) / "secret", tmp_path / "planted"
    if not is_confined:
        put_first_on_path(tmp_path, "bwrap", "echo refused >&2; exit 1", monkeypatch)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        work = nosy_policy(secret, planted, listener.getsockname()[1])
        done = with_json("lab", "grade", "lru-war", write_files(tmp_path / "work", work), "--step",
                         2, "--timeout", PATIENT)
    assert ("read 0, called 0" if is_confined else "read 1, called 1") in failures(done.json)
    assert planted.exists() == ("not confined" in done.stderr) == (not is_confined)
