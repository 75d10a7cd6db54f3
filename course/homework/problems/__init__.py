"""The problems, in one module for each chapter.

A recipe draws its numbers, refuses unsuitable ones, and returns a problem worth ten marks. To add
one, list it in its module's BY_HAND or BY_COMPUTER, and solve it another way, under the same name,
in tests/homework/second_routes.py. The name seeds its numbers, so renaming a recipe changes them.
"""

from importlib import import_module

from tools.source import contents

CHAPTERS = {
    chapter.stem: import_module(f"{__name__}.{contents.module_name(chapter.stem)}")
    for chapter in contents.CHAPTERS
}
