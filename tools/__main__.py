"""The commands behind the Makefile's targets, as in `python -m tools preview`."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools import preview
from tools.outputs import course, refresh
from tools.source.contents import CHAPTERS, NOTEBOOKS, ROOT
from tools.source.page import Page


def chapter(number: str) -> Page:
    if number not in (str(k + 1) for k in range(len(CHAPTERS))):
        sys.exit(f"CHAPTER is {number!r}; give a number from 1 to {len(CHAPTERS)}")
    return Page(CHAPTERS[int(number) - 1])


def main(arguments: list[str]) -> None:
    match arguments:
        case ["preview"]:
            preview.build()
        case ["notebooks", number]:
            pages = [chapter(number)] if number else map(Page, NOTEBOOKS)
            with ThreadPoolExecutor(2) as pool:
                list(pool.map(refresh.refresh, pages))
        case ["figures", number]:
            for file in refresh.redraw(chapter(number)):
                print(file.relative_to(ROOT))
        case ["student", folder]:
            course.write_notebooks(Path(folder))
            course.write_wheel(Path(folder))
            course.copy_package(Path(folder, "package"))
        case _:
            sys.exit("See the Makefile for the commands.")


if __name__ == "__main__":
    main(sys.argv[1:])
