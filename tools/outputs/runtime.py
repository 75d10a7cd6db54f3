"""Fetch the Python that runs in the page, and keep it between builds.

Pyodide and NumPy's wheel are pinned by hash. Their Python and platform tags must match.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools.source.contents import ROOT

CACHE = ROOT / ".runtime_cache"
PYODIDE_VERSION, NUMPY_VERSION, PLATFORM = "314.0.8", "2.6.0rc1", "pyemscripten_2026_0_wasm32"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
FOLDER = f"pyodide-{PYODIDE_VERSION}"
# A stock nginx has no type for .mjs, and a browser runs no module without one.
_FILES = {name: name for name in ("pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")} | {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
}
_WORKER = ROOT / "_static/python/worker.mjs"
_RUN_IN_THE_PAGE = ("_static/python/runner.py", "qlib/book/_results.py", "qlib/book/_markup.py")
_BYTES = 17_500_000  # roughly, for the progress bar
_PATIENCE = 300  # seconds for one download


class Unavailable(Exception):
    """A download could not be made."""


@dataclass(frozen=True)
class Download:
    name: str  # without a hash, it may be a pattern
    sha256: str | None
    command: tuple[str, ...]  # writes the file into the current folder

    def find_in(self, folder: Path) -> Path | None:
        for file in sorted(folder.glob(self.name)):
            if self.sha256 in (None, hashlib.sha256(file.read_bytes()).hexdigest()):
                return file
        return None

    def fetch(self, cache: Path) -> Path:
        if file := self.find_in(cache):
            return file
        with tempfile.TemporaryDirectory() as folder:
            file = self._download(Path(folder))
            cache.mkdir(parents=True, exist_ok=True)
            return Path(shutil.move(file, cache / file.name))

    def _download(self, folder: Path) -> Path:
        if not (program := shutil.which(self.command[0])):
            raise Unavailable(f"{self.command[0]} is not installed")
        command = [program, *self.command[1:]]
        try:
            subprocess.run(command, cwd=folder, capture_output=True, timeout=_PATIENCE, check=True)
        except (OSError, subprocess.SubprocessError):
            raise Unavailable(f"{self.name} could not be downloaded") from None
        if not (file := self.find_in(folder)):
            raise ValueError(f"the download of {self.name} does not have its pinned SHA-256 hash")
        return file


def _numpy(version: str, sha256: str | None, requirement: str) -> Download:
    command = (
        *(sys.executable, "-m", "pip", "download", requirement, "--retries=1", "--no-deps"),
        *("--only-binary=:all:", "--python-version=3.14", f"--platform={PLATFORM}"),
    )
    return Download(f"numpy-{version}-cp314-cp314-{PLATFORM}.whl", sha256, command)


PYODIDE = Download(
    f"pyodide-{PYODIDE_VERSION}.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
    ("npm", "pack", f"pyodide@{PYODIDE_VERSION}", "--ignore-scripts", "--fetch-retries=1"),
)
NUMPY = _numpy(
    NUMPY_VERSION,
    "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8",
    f"numpy=={NUMPY_VERSION}",
)
# NumPy deletes a release candidate from the package index some time after the release itself.
LATER_NUMPY = _numpy("*", None, f"numpy>={NUMPY_VERSION},<3")


def fetch_numpy(cache: Path) -> Path:
    try:
        return NUMPY.fetch(cache)
    except Unavailable as reason:
        wheel = LATER_NUMPY.fetch(cache / "unpinned")
        print(f"Note: {reason}, so the site carries {wheel.name}, for which no hash is pinned.")
        return wheel


def install(folder: Path, cache: Path = CACHE) -> dict[str, Any]:
    """Put the runtime into `folder` if it can be had, and say where a page will find it."""
    target, described = folder / FOLDER, {"worker": _write_worker(folder), "bytes": _BYTES}
    shutil.rmtree(target, ignore_errors=True)
    try:
        package, wheel = PYODIDE.fetch(cache), fetch_numpy(cache)
    except Unavailable as reason:
        print(
            f"Note: {reason}, so this site does not carry its own Python. A reader's first Run "
            "will fetch Pyodide, and the NumPy that comes with it, from Pyodide's CDN."
        )
        return described | {"pyodide": f"{CDN}pyodide.mjs", "numpy": "numpy"}
    target.mkdir()
    with tarfile.open(package) as archive:
        for member in archive:
            name = _FILES.get(member.name.removeprefix("package/"))
            if name and (content := archive.extractfile(member)):
                (target / name).write_bytes(content.read())
    shutil.copy(wheel, target)
    return described | {"pyodide": f"{FOLDER}/pyodide.js", "numpy": f"{FOLDER}/{wheel.name}"}


def _write_worker(folder: Path) -> str:
    """Returns its URL, which changes with its content, so that no browser keeps an old one."""
    sources = {name: (ROOT / name).read_text("utf-8") for name in _RUN_IN_THE_PAGE}
    script = f"const SOURCES = {json.dumps(sources)};\n{_WORKER.read_text('utf-8')}".encode()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "worker.js").write_bytes(script)
    return f"worker.js?v={hashlib.sha256(script).hexdigest()[:8]}"


def prefetch() -> None:
    """For CI, where a site without its own Python would skip the tests of the live cells."""
    try:
        PYODIDE.fetch(CACHE)
    except Unavailable as reason:
        sys.exit(f"The Python for the page is missing: {reason}.")
