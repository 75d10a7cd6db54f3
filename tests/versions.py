"""Run qlib's tests in new environments, at both ends of what `pyproject.toml` allows.

    python -m tests.versions [lowest] [newest]

It needs only the standard library, and works on Windows too.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[1]
TESTS = [
    "qlib",
    "tests/distributions",
    "tests/models",
    "tests/papers",
    "tests/data",
]
_REPORT = """
import platform, numpy, scipy, pandas
print("Python", platform.python_version(), end="")
for package in (numpy, scipy, pandas):
    print(",", package.__name__, package.__version__, end="")
"""


def pythons() -> list[str]:
    """The released Pythons on the path or in pyenv that can make an environment, oldest first."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    folders += Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob("versions/*/bin")
    found = {(sys.version_info.major, sys.version_info.minor): sys.executable}
    usable = "import ensurepip, sys; sys.exit(sys.version_info.releaselevel != 'final')"
    for path in (path for folder in folders for path in folder.glob("python3.*")):
        match = re.fullmatch(r"python3\.(\d+)", path.name)
        if not match or (version := (3, int(match[1]))) < (3, 11) or version in found:
            continue
        if not subprocess.run([path, "-c", usable], capture_output=True).returncode:
            found[version] = str(path)
    return [found[version] for version in sorted(found)]


def check(end: str) -> bool:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    packages = project["dependencies"] + project["optional-dependencies"]["notebooks"]
    if end == "lowest":
        packages = [package.replace(">=", "==") for package in packages]
    with tempfile.TemporaryDirectory() as folder:
        python = str(Path(folder, "Scripts" if os.name == "nt" else "bin", "python"))
        install = ["pip", "install", "--quiet", "--no-compile", "pytest", "hypothesis", *packages]
        steps = [
            [pythons()[0 if end == "lowest" else -1], "-m", "venv", folder],
            [python, "-m", *install],
            [python, "-c", _REPORT],
            [python, "-m", "pytest", "--quiet", "-p", "no:cacheprovider", *TESTS],
        ]
        for step in steps:
            # The two ends run side by side, so each keeps to one thread.
            alone = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            run = subprocess.run(step, cwd=ROOT, env=alone, capture_output=True, text=True)
            if run.returncode:
                print(f"{end}: failed\n{run.stdout}{run.stderr}")
                return False
            for line in run.stdout.splitlines()[-1:]:
                print(f"{end}: {line}", flush=True)
    return True


if __name__ == "__main__":
    ends = sys.argv[1:] or ["lowest", "newest"]
    if not set(ends) <= {"lowest", "newest"}:
        sys.exit("Give lowest, newest, or neither for both.")
    with ThreadPoolExecutor() as pool:
        sys.exit(not all(list(pool.map(check, ends))))
