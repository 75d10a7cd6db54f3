"""A student with nothing but Jupyter runs notebooks, and a script. This needs the package index."""

import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import urlretrieve

import nbformat

from tests.quickly import QUICKLY
from tests.serving import serve
from tools.outputs import course, zips
from tools.outputs.script_files import write
from tools.outputs.scripts import from_page
from tools.source import urls
from tools.source.contents import CHAPTERS
from tools.source.page import read
from tools.source.urls import COURSE_ZIP, SOURCE_ZIP, worksheet_name

CHAPTER = "3-constant-service.ipynb"
WORKSHEET = worksheet_name(Path(CHAPTER))
KEPT = sorted(Path(__file__).parent.glob("kept-from-*.json"))  # the code cells of chapter 3
KEPT_SCRIPT = Path(__file__).with_name("kept-from-1.2.0-script.txt")


def test_from_the_site_and_from_the_zip(tmp_path, monkeypatch):
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    environment = os.environ | {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    # Compile only the modules that are imported, and only once.
    environment |= {"PIP_COMPILE": "0", "PYTHONDONTWRITEBYTECODE": ""}

    def run(*arguments):
        command = [shutil.which("python", path=scripts), "-m", *arguments]
        return subprocess.run(
            command, env=environment, cwd=tmp_path, capture_output=True, text=True
        )

    def execute(notebook, *expected):
        result = run("jupyter", "execute", "--inplace", notebook)
        assert result.returncode == 0, result.stderr
        outputs = str([cell.get("outputs") for cell in nbformat.read(notebook, 4).cells])
        assert not [words for words in ("Installed.", *expected) if words not in outputs]
        assert run("pip", "uninstall", "--yes", "queueing-companion").returncode == 0

    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    assert run("pip", "install", "nbclient", "ipykernel").returncode == 0
    assert "No module named qlib" in run("qlib").stderr
    (html := tmp_path / "site").mkdir()
    with serve(html) as url:
        monkeypatch.setattr(urls, "SITE", url)
        course.add_to_site(html)
        zips.write_source(html)
        # Every notebook installs by the same cell. The chapter runs in full below, from the zip.
        urlretrieve(f"{url}/notebooks/{WORKSHEET}", tmp_path / WORKSHEET)
        execute(tmp_path / WORKSHEET, "No answer yet.", "Not yet. Case 1")

        for file in KEPT:
            kept = nbformat.read(file, 4)
            kept.cells[0].source = kept.cells[0].source.replace("https://example.org", url)
            kept.cells.insert(1, nbformat.v4.new_code_cell(QUICKLY))
            nbformat.write(kept, tmp_path / "kept.ipynb")
            execute(tmp_path / "kept.ipynb", "90 packets", "qlibWidgets.mount", "No answer yet.")

    monkeypatch.setattr(urls, "SITE", "")
    # A figure's script, installed as its first line says.
    name = "5-elsayed-table-3-2"
    code = from_page(read(CHAPTERS[4]))[name]
    write(html / "figures", {name: ("a table.", code)})
    shutil.copy(html / SOURCE_ZIP, tmp_path)
    for script in (html / f"figures/{name}.py", KEPT_SCRIPT):
        shutil.copy(script, tmp_path / "script.py")
        install = script.read_text(encoding="utf-8").splitlines()[0].removeprefix("# Install: ")
        assert run(*shlex.split(install)).returncode == 0
        assert "0.3306" in run("script").stdout
        (tmp_path / f"{name}.csv").unlink()
        assert run("pip", "uninstall", "--yes", "queueing-companion").returncode == 0

    course.add_to_site(html)
    zipfile.ZipFile(html / COURSE_ZIP).extractall(tmp_path / "my course")
    execute(tmp_path / "my course" / CHAPTER, "90 packets", "qlibWidgets.mount")
    shutil.copy(html / "notebooks" / CHAPTER, tmp_path)
    assert "from the course zip" in run("jupyter", "execute", CHAPTER).stderr
