"""Finding a lab's files in what students hand in."""

import io
import tarfile
import zipfile

import pytest

from driver.failure import Failure
from driver.labs import catalog, submission
from kernel_runs import faultline
from lab_work import write_files, write_zip
from paths import ROOT

WAR, WORK = catalog.WAR, b"int mine;\n"


def zipped(files):
    return write_zip(io.BytesIO(), files).getvalue()


def tarred(files):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        for name, text in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(text)
            archive.addfile(info, io.BytesIO(text))
    return data.getvalue()


def read(place):
    return submission.take(submission.gather(place, [WAR]), [WAR])


PACKINGS = {
    "a tree": {WAR: WORK, "old/lru_war.c": b"old", "build/lru-war.zip": zipped({WAR: b"old"})},
    "deep folders": {f"OS/week 5/Ada's/lab/{WAR}": WORK},
    "bare": {"lru_war.c": WORK},
    "a zip inside": {"Ada_123_assignsubmission_file_/lru-war.zip": zipped({"lru_war.c": WORK})},
    "a zip in a zip": {"a.ZIP": zipped({"build/b.zip": zipped({"lru_war.c": WORK})})},
    "a tar file": {"work.tar.gz": tarred({f"./{WAR}": WORK})},
    "macOS": {"lab/lru_war.c": WORK, "__MACOSX/lab/._lru_war.c": b"\0\5", "lab/.DS_Store": b""},
    "Windows": {"a.zip": zipped({"Lab5\\mm\\policy\\LRU_WAR.C": b"\xef\xbb\xbfint mine;\r\n"})},
    "Notepad": {"lru_war.c.txt": "int mine;\r\n".encode("utf-16")},
    "a browser": {"lru_war (1).c": WORK},
    "Canvas": {"lovelaceada_1815_1852_lru_war-2.c": WORK},
    "twice the same": {"lab/lru_war.c": WORK, "lab.zip": zipped({"lru_war.c": WORK})},
    "beside a damaged zip": {"lab/lru_war.c": WORK, "photos.zip": b"PK\3\4"},
}


@pytest.mark.parametrize("name", PACKINGS)
def test_files_are_found_however_they_were_packed(name, tmp_path):
    for place in (write_files(tmp_path / "in", PACKINGS[name]),
                  write_zip(tmp_path / "no suffix", PACKINGS[name])):
        assert read(place) == ({WAR: WORK}, [])


@pytest.mark.parametrize("data, cause", [
    (b"", "is not a zip"),
    (b"Rar!\x1a\x07", "is not a zip"),
    (zipped({"lru_war.c": WORK})[:60], "it is damaged"),
    (tarred({"lru_war.c": bytes(range(256)) * 99})[:200], "damaged"),
    (zipped({"lru_war.c": WORK, "../x": b""}), "climbs out of it: ../x"),
    (zipped({"/etc/lru_war.c": WORK}), "climbs out"),
    (tarred({"a/../../lru_war.c": WORK}), "climbs out"),
    (zipped({"a/lru_war.c": WORK, "b/lru_war.c": b""}), "twice, as in.zip/a/lru_war.c and"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_an_archive_that_cannot_be_used_is_refused_with_the_cause(data, cause, tmp_path):
    (tmp_path / "in.zip").write_bytes(data)
    with pytest.raises(Failure, match=cause):
        read(tmp_path / "in.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["in.zip"]


def test_a_file_that_cannot_be_used_gets_a_note(tmp_path):
    (tmp_path / "link").mkdir()
    (tmp_path / "link" / "lru_war.c").symlink_to(ROOT / WAR)
    link = zipfile.ZipInfo("lru_war.c")
    link.external_attr = 0o120777 << 16
    for place, cause in [
            (tmp_path / "link", "is a link"),
            (write_zip(tmp_path / "a.zip", {link: str(ROOT / WAR)}), "is a link"),
            (write_zip(tmp_path / "b.zip", {"lru_war.c": bytes(30 << 20)}), "is too large"),
            (write_zip(tmp_path / "c.zip", {"essay.pdf": b""}), "None of the lab's files")]:
        files, (note,) = read(place)
        assert not files and cause in note


@pytest.mark.parametrize("files, cause", [
    ({"ada/lru_war.c": WORK, f"bob/{WAR}": b""}, "for several students, use --class"),
    ({"lru_war.c": WORK, "lab.json": '{"version": 2, "lab": "cow"}'}, "lab cow, not on lru-war"),
    ({"lru_war.c": WORK, "lab.json": '{"version": 4}'}, "format 4, from a newer Faultline"),
])
def test_what_is_not_one_students_work_on_this_lab_is_refused(files, cause, tmp_path):
    done = faultline("lab", "grade", "lru-war", write_files(tmp_path, files))
    assert done.returncode == 2 and cause in done.stderr
