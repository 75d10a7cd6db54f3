"""The course as a folder: the notebooks, their data, and the wheel that they install."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

import qlib
from tools.outputs.notebooks import reading_copy, student_copy
from tools.outputs.worksheets import worksheet
from tools.source import templates
from tools.source.contents import CHAPTERS, CITED, COURSE, NOTEBOOKS, ROOT
from tools.source.page import read
from tools.source.urls import COURSE_ZIP, worksheet_name


def add_to_site(site: Path) -> None:
    folder = site / "notebooks"
    shutil.rmtree(folder, ignore_errors=True)
    write_notebooks(folder)
    write_wheel(folder)
    shutil.make_archive(str(site / Path(COURSE_ZIP).stem), "zip", folder)
    # Notebooks of version 1.1.0 ask the site for that wheel by name. They get today's code.
    write_wheel(folder, "1.1.0")


def replace_sources(site: Path) -> None:
    """Sphinx publishes each page's source at a released URL, and it would have the solutions."""
    for page in NOTEBOOKS:
        nbformat.write(student_copy(read(page)), site / "_sources" / page.relative_to(ROOT))


def write_notebooks(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    readme = templates.text("course-readme.md", chapters=CHAPTERS)
    (folder / "README.md").write_text(readme, encoding="utf-8")
    (folder / "runtime.txt").write_text("python-3.11\n", encoding="utf-8")  # for Binder

    for page in (*COURSE, *CITED):
        make = student_copy if page in COURSE else reading_copy
        nbformat.write(make(read(page)), folder / f"{page.stem}.ipynb")
    for chapter in CHAPTERS:
        nbformat.write(worksheet(read(chapter)), folder / worksheet_name(chapter))

    for kind in ("csv", "bib"):
        for data in ROOT.glob(f"chapters/appendix/*.{kind}"):
            shutil.copy(data, folder)


def write_wheel(folder: Path, version: str = qlib.__version__) -> None:
    # Built from a copy, since setuptools leaves files behind; and with no download.
    with tempfile.TemporaryDirectory() as source:
        copy_package(Path(source))
        project = Path(source, "pyproject.toml")
        settings = project.read_text(encoding="utf-8")
        project.write_text(settings.replace('dynamic = ["version"]', f'version = "{version}"'))
        build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--quiet", "--quiet"]
        subprocess.run([*build, "--outdir", folder.resolve()], cwd=source, check=True)


def copy_package(folder: Path) -> None:
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "qlib", folder / "qlib", ignore=ignore, dirs_exist_ok=True)
    for name in ("pyproject.toml", "LICENSE", "README.md"):
        shutil.copy(ROOT / name, folder)
