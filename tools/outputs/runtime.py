"""Fetch the Python that runs in the page, as `runtime.toml` pins it, and keep it between builds."""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tomllib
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
NPM = ("npm", "pack", "--ignore-scripts", "--fetch-retries=1")
PIP = (sys.executable, "-m", "pip", "download", "--retries=1", "--no-deps", "--only-binary=:all:")
_PATIENCE = 300  # seconds for one download


class Unavailable(Exception):
    """A download could not be made."""


def fetch(pattern: Path, sha256: str | None, command: list[str]) -> Path:
    """The file that matches. If there is none, the `command` downloads it into that folder."""
    if file := _verified(pattern, sha256):
        return file
    if not (program := shutil.which(command[0])):
        raise Unavailable(f"{command[0]} is not installed")
    folder = pattern.parent
    folder.mkdir(parents=True, exist_ok=True)
    command = [program, *command[1:]]
    try:
        subprocess.run(command, cwd=folder, capture_output=True, timeout=_PATIENCE, check=True)
    except (OSError, subprocess.SubprocessError):
        raise Unavailable(f"{pattern.name} could not be downloaded") from None
    if file := _verified(pattern, sha256):
        return file
    raise ValueError(f"the download of {pattern.name} does not have its pinned SHA-256 hash")


def _verified(pattern: Path, sha256: str | None) -> Path | None:
    for file in sorted(pattern.parent.glob(pattern.name)):
        if sha256 in (None, hashlib.sha256(file.read_bytes()).hexdigest()):
            return file
        file.unlink()
    return None


def fetch_pyodide() -> Path:
    command = [*NPM, f"pyodide@{_PYODIDE['version']}"]
    return fetch(CACHE / f"{FOLDER}.tgz", _PYODIDE["sha256"], command)


def fetch_numpy() -> Path:
    name = f"numpy-*-{_PINS['platform']}.whl"
    command = [*PIP, f"--python-version={_PINS['python']}", f"--platform={_PINS['platform']}"]
    version = _NUMPY["version"]
    try:
        return fetch(CACHE / name, _NUMPY["sha256"], [*command, f"numpy=={version}"])
    except Unavailable as reason:
        wheel = fetch(CACHE / "unpinned" / name, None, [*command, f"numpy>={version},<3"])
        print(f"Note: {reason}, so the site carries {wheel.name}, for which no hash is pinned.")
        return wheel


def install(folder: Path) -> dict[str, Any]:
    """Put the runtime into `folder` if it can be had, and say where a page will find it."""
    target = folder / FOLDER
    described = {"worker": _write_worker(folder), "bytes": _PINS["bytes"]}
    shutil.rmtree(target, ignore_errors=True)
    try:
        package = fetch_pyodide()
        wheel = fetch_numpy()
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
