"""A later release appears at the same URL, and uv takes the place of pip. This needs the index."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import qlib
from tests.serving import serve
from tools.outputs import script_files, zips
from tools.outputs.notebooks import student_copy
from tools.outputs.scripts import from_page
from tools.source import urls
from tools.source.contents import CHAPTERS
from tools.source.page import read
from tools.source.urls import ALL_SEVEN, SOURCE_ZIP, VERSION_FILE

LATER = "99.0.0"
UV = shutil.which("uv")


def publish_a_later_release(site):
    with zipfile.ZipFile(site / SOURCE_ZIP) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    name = "five-queues/qlib/__init__.py"
    files[name] = files[name].replace(qlib.__version__.encode(), LATER.encode())
    with zipfile.ZipFile(site / SOURCE_ZIP, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    (site / VERSION_FILE).write_text(f"{LATER}+0\n")


@pytest.mark.parametrize("installer", ["pip", "uv"])
def test_a_notebook_of_this_release_ends_up_running_a_later_one(tmp_path, installer, monkeypatch):
    if installer == "uv" and not UV:
        pytest.skip("uv is not on PATH")
    without_pip = ["--without-pip"] * (installer == "uv")  # as uv makes them
    subprocess.run([sys.executable, "-m", "venv", *without_pip, tmp_path / "env"], check=True)
    environment = os.environ | {"PIP_CACHE_DIR": str(tmp_path / "cache"), "PIP_COMPILE": "0"}
    environment |= {"PIP_NO_CACHE_DIR": "", "PYTHONDONTWRITEBYTECODE": ""}

    def run(code):
        command = [tmp_path / "env/bin/python", "-c", code]
        return subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True
        )

    (site := tmp_path / "site").mkdir()
    zips.write_source(site)
    with serve(site) as url:
        monkeypatch.setattr(urls, "SITE", url)
        cell = student_copy(read(CHAPTERS[0])).cells[0].source
        version = "\nimport qlib; print(qlib.full_version())"
        assert (first := run(cell + version)).stdout.split()[-1:] == [qlib.full_version()], first
        assert installer == "uv" or any((tmp_path / "cache/wheels").rglob("queueing*.whl"))
        assert run(cell).stdout == ""

        (site / VERSION_FILE).write_text(f"{LATER}+announced\n")
        assert f"Could not install qlib {LATER}" in run(cell).stderr  # the zip is still the old one
        publish_a_later_release(site)
        assert "Restart the kernel" in run(f"import qlib\n{cell}").stderr
        assert run(cell + version).stdout.startswith(f"{LATER}+")
    assert run(cell + version).stdout.startswith(f"{LATER}+")  # now with the site out of reach


@pytest.mark.skipif(not UV, reason="uv is not on PATH")
@pytest.mark.parametrize("is_published", [False, True])
def test_uv_runs_a_script(tmp_path, is_published, monkeypatch):
    for folder in (site := tmp_path / "site", mine := tmp_path / "my paper"):
        folder.mkdir()
    zips.write_source(site if is_published else mine)
    with serve(site) as url:
        script = {ALL_SEVEN: ("tables.", from_page(read(CHAPTERS[4]))[ALL_SEVEN])}
        monkeypatch.setattr(urls, "SITE", url * is_published)
        script_files.write(mine, script)
        subprocess.run(
            [UV, "run", "--python", sys.executable, f"{ALL_SEVEN}.py"], cwd=mine, check=True
        )
    assert len(tables := list(mine.glob("*.tex"))) == 7
    assert all(qlib.full_version() in table.read_text(encoding="utf-8") for table in tables)
