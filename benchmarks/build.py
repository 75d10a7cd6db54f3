"""Time what an author waits for, in a new copy of the project: `make bench-build`."""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report
from tools.outputs import runtime
from tools.outputs.zips import source_files
from tools.source.contents import CHAPTERS, ROOT


def main(folder: Path) -> None:
    def make(target: str) -> float:
        start = time.perf_counter()
        subprocess.run(["make", target], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start

    for file in source_files():
        (copy := folder / file.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    runtime.fetch_pyodide()
    shutil.copytree(runtime.CACHE, folder / runtime.CACHE.name)
    times = {"The first install": make(".venv/installed")}
    times |= {f"make {target}": make(target) for target in ("check", "book")}
    make("preview")
    longest = folder / max(CHAPTERS, key=lambda file: file.stat().st_size).relative_to(ROOT)
    longest.write_bytes(longest.read_bytes().replace(b"## Recap", b"A new sentence.\\n\\n## Recap"))
    times["make preview, after an edit of prose"] = make("preview")
    report("build", [{"Command": what, "Seconds": f"{t:.0f}"} for what, t in times.items()])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
