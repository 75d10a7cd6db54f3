"""Write the scripts, each under a header that tells pip and uv what to install."""

import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from tools.source import edition, templates
from tools.source.contents import ROOT


def write(folder: Path, scripts: Mapping[str, tuple[str, str]]) -> None:
    """Write each of the `scripts`, given as its title and its code, under its name."""
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.py"):
        stale.unlink()

    for name, (title, code) in scripts.items():
        script = templates.text("script.txt", name=name, title=title, code=code, edition=edition)
        (folder / f"{name}.py").write_text(script, encoding="utf-8")

    # Ruff drops the imports that a script does not use, and lays it out.
    ruff = [sys.executable, "-m", "ruff"]
    files = list(folder.glob("*.py"))
    options = ["--quiet", "--no-cache", "--config", str(ROOT / "chapters/ruff.toml")]
    for step in (["check", "--fix", "--select=I,F401,F811,F821"], ["format"]):
        subprocess.run([*ruff, *step, *options, *files], check=True)
