"""Fetch the Python that runs in the page, as `runtime.toml` pins it, and keep it between builds."""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools.source.contents import ROOT

CACHE = ROOT / ".runtime_cache"
_PINS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_PYODIDE, _NUMPY = _PINS["pyodide"], _PINS["numpy"]
CDN = f"https://cdn.jsdelivr.net/pyodide/v{_PYODIDE['version']}/full/"
FOLDER = f"pyodide-{_PYODIDE['version']}"
_WORKER = ROOT / "_static/python/worker.mjs"
_RUN_IN_THE_PAGE = ("_static/python/runner.py", "qlib/book/_results.py", "qlib/book/_markup.py")
_PATIENCE = 300  # seconds for one download


class Unavailable(Exception):
    """A download could not be made."""


@dataclass(frozen=True)
class Download:
    name: str  # it may be a pattern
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


def _pip(requirement: str) -> tuple[str, ...]:
    return (
        *(sys.executable, "-m", "pip", "download", requirement, "--retries=1", "--no-deps"),
        "--only-binary=:all:",
        f"--python-version={_PINS['python']}",
        f"--platform={_PINS['platform']}",
    )


PYODIDE = Download(
    f"{FOLDER}.tgz",
    _PYODIDE["sha256"],
    ("npm", "pack", f"pyodide@{_PYODIDE['version']}", "--ignore-scripts", "--fetch-retries=1"),
)
_WHEEL = f"numpy-*-{_PINS['platform']}.whl"
NUMPY = Download(_WHEEL, _NUMPY["sha256"], _pip(f"numpy=={_NUMPY['version']}"))
LATER_NUMPY = Download(_WHEEL, None, _pip(f"numpy>={_NUMPY['version']},<3"))


def fetch_numpy(cache: Path) -> Path:
    try:
        return NUMPY.fetch(cache)
    except Unavailable as reason:
        wheel = LATER_NUMPY.fetch(cache / "unpinned")
        print(f"Note: {reason}, so the site carries {wheel.name}, for which no hash is pinned.")
        return wheel


def install(folder: Path, cache: Path = CACHE) -> dict[str, Any]:
    """Put the runtime into `folder` if it can be had, and say where a page will find it."""
    target = folder / FOLDER
    described = {"worker": _write_worker(folder), "bytes": _PINS["bytes"]}
    shutil.rmtree(target, ignore_errors=True)
    try:
        package = PYODIDE.fetch(cache)
        wheel = fetch_numpy(cache)
    except Unavailable as reason:
        print(
            f"Note: {reason}, so this site does not carry its own Python. A reader's first Run "
            "will fetch Pyodide, and the NumPy that comes with it, from Pyodide's CDN."
        )
        return described | {"pyodide": f"{CDN}pyodide.mjs", "numpy": "numpy"}

    target.mkdir()
    with tarfile.open(package) as archive:
        for member in archive:
            name = _PYODIDE["files"].get(member.name.removeprefix("package/"))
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
