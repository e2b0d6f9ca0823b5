"""Downloads i386 packages with the host's apt, which is given lists and a cache of its own."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Sequence
from urllib.parse import unquote, urlparse

from ..failure import Failure, note

# apt reads this after the host's settings, so it keeps the host's proxy and keys. The host's hooks
# are cleared, because they change the host.
SETTINGS = """
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Architectures;
#clear APT::Default-Release;
#clear AptCli::Hooks;
#clear DPkg;
APT::Architecture "i386";
APT::Architectures { "i386"; };
APT::Install-Recommends "false";
APT::Install-Suggests "false";
APT::Cmd::Pattern-Only "true";
APT::Sandbox::User "root";
Acquire::Languages "none";
Acquire::Retries "3";
Acquire::IndexTargets::deb::DEP-11::DefaultEnabled "false";
Acquire::IndexTargets::deb::Contents-deb::DefaultEnabled "false";
Dir::Cache::pkgcache "pkgcache.bin";
"""
# For a source of our own choice, whatever the host allows for its own.
SIGNED_ONLY = """
Acquire::AllowInsecureRepositories "false";
Acquire::AllowDowngradeToInsecureRepositories "false";
APT::Get::AllowUnauthenticated "false";
"""


class Apt:
    """An apt that believes that no package is installed. `state` holds its lists."""

    def __init__(self, state: Path, source: str | None = None) -> None:
        (state / "lists" / "partial").mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        (state / "settings").write_text(SETTINGS + (SIGNED_ONLY if source else ""))
        places = {"State": state, "State::lists": state / "lists", "Cache": state, "Log": state,
                  "State::status": state / "status"}
        if source:
            (state / "sources.list").write_text(source)
            (state / "empty").mkdir(exist_ok=True)
            places |= {"Etc::sourcelist": state / "sources.list",
                       "Etc::sourceparts": state / "empty",
                       "Etc::preferences": state / "none", "Etc::preferencesparts": state / "empty"}
        self.flags = ["-c", str(state / "settings"),
                      *(f"-oDir::{name}={path}" for name, path in places.items())]

    def run(self, tool: str, *words: str, folder: Path | None = None) -> str:
        done = subprocess.run([tool, *self.flags, *words], cwd=folder, capture_output=True,
                              env={**os.environ, "LC_ALL": "C"}, stdin=subprocess.DEVNULL,
                              text=True, errors="replace")
        if done.returncode:
            reasons = re.findall(r"^(?:E: | \S+ : )(.*)", done.stdout + done.stderr, re.MULTILINE)
            raise Failure(f"apt, for i386: {'; '.join(reasons[:3]) or done.stderr.strip()}")
        return done.stdout

    def update(self) -> None:
        """One source that fails, such as a vendor's with no i386 packages, must not stop us."""
        try:
            self.run("apt-get", "-qq", "--error-on=any", "update")
        except Failure as failure:
            if not self.lists():
                raise
            note(f"some lists of packages are not up to date: {failure}")

    def lists(self, *filters: str) -> list[tuple[str, str]]:
        """The mirror and the release of each list of packages that apt has."""
        lines = self.run("apt-get", "indextargets", "--format", "$(REPO_URI) $(CODENAME)",
                         "Created-By: Packages", *filters)
        return re.findall(r"^(\S+) (.*)", lines, re.MULTILINE)

    def offers(self, packages: Sequence[str], with_depends: bool) -> bool:
        try:
            self.run("apt-get", "-qq", "--print-uris", "install" if with_depends else "download",
                     *packages)
        except Failure:
            return False
        return True

    def download_with_depends(self, packages: Sequence[str], folder: Path) -> None:
        (folder / "partial").mkdir()
        self.run("apt-get", "-qy", f"-oDir::Cache::archives={folder}", "--download-only", "install",
                 *packages)
        # apt does not copy from a mirror on the local disk.
        for uri in re.findall(r"^'(file:\S+)'", self.run(
                "apt-get", "-qq", f"-oDir::Cache::archives={folder}", "--print-uris", "install",
                *packages), re.MULTILINE):
            shutil.copy(unquote(urlparse(uri).path), folder)

    def download_alone(self, packages: Sequence[str], folder: Path) -> None:
        """A package such as linux-image-686 only points to the one that holds today's kernel."""
        kernels = re.findall(r"Depends: (linux-image-\S+)",
                             self.run("apt-cache", "depends", *packages))
        self.run("apt-get", "-qq", "download", *packages, *kernels, folder=folder)
