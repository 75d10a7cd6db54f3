"""Install `qlib` from a wheel and from a git URL, away from the checkout, and run the README."""

import shutil
import subprocess
import sys

from tests.readme import readme_example
from tools.source.contents import ROOT

CHECK = """
import doctest, importlib.resources, importlib.util
import qlib.papers

assert importlib.resources.files("qlib").joinpath("py.typed").is_file()
assert len(qlib.papers.elsayed.printed()) == 128
for tool in ("matplotlib", "jupyter_book", "IPython", "ciw", "mpmath"):
    assert importlib.util.find_spec(tool) is None, tool
failed, attempted = doctest.testfile("example.txt", module_relative=False)
assert attempted and not failed
"""


def test_from_a_wheel_and_from_git(tmp_path):
    def run(*command):
        subprocess.run(command, cwd=tmp_path, check=True)

    shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "_build", "*.egg-info")
    )
    run(sys.executable, "-m", "build", "--quiet", "--outdir", "dist", "source")
    run(sys.executable, "-m", "venv", "env")
    (tmp_path / "example.txt").write_text(readme_example(), encoding="utf-8")
    python = tmp_path / "env/bin/python"
    for origin in (next(tmp_path.glob("dist/*.whl")), f"git+{ROOT.as_uri()}"):
        run(python, "-m", "pip", "install", "--quiet", origin)
        run(python, "-W", "error::RuntimeWarning", "-c", CHECK)
        run(python, "-m", "qlib", "verify")
        run(python, "-m", "pip", "uninstall", "--quiet", "--yes", "queueing-companion")
