"""Small archives of packages on the local disk, as fixtures. `host` makes apt use only those."""

import hashlib
import os
import shutil
import subprocess

import pytest

from driver import debian
from driver.debian import sources

INSTALL = "update-alternatives --install"

# Each package's control fields, postinst, and files. A name with -> is a symbolic link.
PACKAGES = {
    "plot-nox": ("Depends: libplot\nRecommends: extra\n",
                 f"touch /ran; {INSTALL} /usr/bin/plot plot /usr/bin/plot-nox 80",
                 ["usr/bin/plot-nox", "bin/old-place"]),
    "plot-plain": ("", f"{INSTALL} /usr/bin/plot plot /usr/bin/plot-plain 10", ["bin/plot-plain"]),
    "libplot": ("", "", ["opt/plot/libplot.so.1", "etc/ld.so.conf.d/plot.conf"]),
    "extra": ("", "", ["usr/bin/extra"]),
    "busybox-static": ("", "", ["bin/busybox"]),
    "clash": ("", "", ["usr/bin/plot-nox/inside"]),
    "broken": ("Depends: absent\n", "", []),
    "a-link": ("", "", ["var/run -> {outside}"]),
    "through-link": ("Depends: a-link\n", "", ["var/run/file"]),
    "linux-image-any": ("Depends: linux-image-1, extra\n", "", []),
    "linux-image-1": ("", "", ["boot/vmlinuz-1"]),
    **{name: ("", "", []) for name in debian.BASE},
}


def build_package(name, folder):
    """Returns its paragraph of the archive's index."""
    fields, script, files = PACKAGES[name]
    control = (f"Package: {name}\nVersion: 1\nArchitecture: i386\nMaintainer: none\n{fields}"
               "Description: none\n")
    tree = folder / name
    (tree / "DEBIAN").mkdir(parents=True)
    (tree / "DEBIAN" / "control").write_text(control)
    (tree / "DEBIAN" / "postinst").write_text(f"#!/bin/sh\n{script}\n")
    (tree / "DEBIAN" / "postinst").chmod(0o755)
    for path, _, target in (file.partition(" -> ") for file in files):
        (tree / path).parent.mkdir(parents=True, exist_ok=True)
        if target:
            (tree / path).symlink_to(target.format(outside=folder / "outside"))
        else:
            (tree / path).write_text("/opt/plot\n")
            (tree / path).chmod(0o4755)
            os.utime(tree / path, (1000, 1000))
    deb = folder / f"{name}_1_i386.deb"
    subprocess.run(["dpkg-deb", "-Znone", "--build", tree, deb], check=True, capture_output=True)
    return (f"{control}Filename: ./{deb.name}\nSize: {deb.stat().st_size}\n"
            f"SHA256: {hashlib.sha256(deb.read_bytes()).hexdigest()}\n")


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    (folder / "outside").mkdir()
    (folder / "Packages").write_text("\n".join(build_package(name, folder) for name in PACKAGES))
    return folder


def gpg(keys, *words):
    subprocess.run(["gpg", "--homedir", keys, "--batch", *words], check=True, capture_output=True)


def write_mirror(folder, packages, origin, architectures, keys):
    """It is laid out as Debian's archive is, and has the host's release and bookworm."""
    for release in {sources.usual_release(), "bookworm"}:
        top, sums = folder / "dists" / release, ""
        for name in architectures.split():
            index = top / f"main/binary-{name}/Packages"
            index.parent.mkdir(parents=True)
            index.write_text(packages.replace("Architecture: i386", f"Architecture: {name}"))
            sums += (f" {hashlib.sha256(index.read_bytes()).hexdigest()} {index.stat().st_size} "
                     f"{index.relative_to(top)}\n")
        (top / "Release").write_text(
            f"Origin: {origin}\nLabel: {origin}\nCodename: {release}\nComponents: main\n"
            f"Architectures: {architectures}\nDate: Sat, 01 Jan 2000 00:00:00 UTC\nSHA256:\n{sums}")
        if keys:
            gpg(keys, "--clearsign", "-o", top / "InRelease", top / "Release")


@pytest.fixture(scope="module")
def mirrors(archive, tmp_path_factory):
    folder, packages = tmp_path_factory.mktemp("mirrors"), (archive / "Packages").read_text()
    keys = tmp_path_factory.mktemp("keys")
    try:
        for name in ("stranger", "archive"):
            gpg(keys, "--passphrase=", "--quick-generate-key", name, "ed25519", "sign", "never")
            gpg(keys, "--export", "-o", folder / f"{name}.gpg", name)
        (keys / "gpg.conf").write_text("default-key archive\n")
        for name, origin, architectures in (
                ("fallback", "Debian", "i386"), ("near", "Debian", "amd64 i386"),
                ("narrow", "Debian", "amd64"), ("ubuntu", "Ubuntu", "amd64 i386"),
                ("unsigned", "Debian", "i386")):
            shutil.copytree(archive, folder / name, ignore=lambda _, names: [
                each for each in names if not each.endswith(".deb")])
            write_mirror(folder / name, packages, origin, architectures,
                         keys if name != "unsigned" else None)
    finally:
        subprocess.run(["gpgconf", "--homedir", keys, "--kill", "gpg-agent"])
    return folder


@pytest.fixture
def host(archive, mirrors, tmp_path_factory, monkeypatch):
    """The folder of the host's sources. Neither they nor the fallback lead off this disk."""
    folder = tmp_path_factory.mktemp("host")
    (folder / "sources").mkdir()
    (folder / "sources/own.list").write_text(f"deb [trusted=yes] file:{archive} ./\n")
    (folder / "apt.conf").write_text(f"""
        Dir::Etc::sourcelist "{folder}/none";
        Dir::Etc::sourceparts "{folder}/sources";
        Acquire::AllowInsecureRepositories "true";
        APT::Get::AllowUnauthenticated "true";
        APT::Update::Post-Invoke {{ "touch {archive}/outside/hook"; }};""")
    for name, value in {"APT_CONFIG": folder / "apt.conf", "XDG_CACHE_HOME": folder / "cache",
                        "FAULTLINE_FALLBACK_MIRROR": f"file:{mirrors}/fallback",
                        "FAULTLINE_KEYRING": mirrors / "archive.gpg",
                        "FAULTLINE_MIRROR": ""}.items():
        monkeypatch.setenv(name, str(value))
    return folder / "sources"
