"""The method as a reader sees it: plain code that needs only NumPy, and cannot drift."""

import ast
import json
import subprocess
import sys

import numpy as np
import pytest

import qlib
from course.try_cases import try_cases
from qlib import book, papers
from tests import live_cells
from tests.chapters import expected
from tests.live_cells import committed, plain_cells, printed, source, tagged
from tools.outputs.refresh import CHECKER
from tools.source.contents import CHAPTERS

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
LIVE_TAGS = {"live", "folded", "standalone"}
ONLY_TABULATE = {"paper-tables", "recompute-tables"}  # test_recomputing.py holds their tables


def with_only_numpy(sources):
    command = [sys.executable, "-I", live_cells.__file__]
    return subprocess.run(command, input=json.dumps(sources), capture_output=True, text=True)


@each_chapter
def test_the_plain_code_needs_only_numpy_and_prints_what_the_book_shows(chapter):
    cells = plain_cells(chapter)
    run = with_only_numpy([source(cell) for cell in cells])
    assert not run.stderr
    assert json.loads(run.stdout) == [committed(cell) for cell in cells]
    live = tagged(chapter, "live")
    assert live and all(set(cell["metadata"]["tags"]) <= LIVE_TAGS for cell in live)
    for answer in expected(chapter.stem).ANSWERS:
        assert answer in "".join(map(committed, live))


@pytest.mark.parametrize("package", ["scipy", "qlib", "pandas"])
def test_no_other_package_can_be_imported_there(package):
    assert "neither NumPy nor" in with_only_numpy([f"import {package}"]).stderr


def a_little_larger(value, changed):
    """Counts, truth values and text stay as they are. Each other value is listed in `changed`."""
    if isinstance(value, tuple | list):
        return type(value)(a_little_larger(entry, changed) for entry in value)
    if isinstance(value, dict):
        return {key: a_little_larger(entry, changed) for key, entry in value.items()}
    if value is None or isinstance(value, int | str | np.bool_):
        return value
    changed.append(value)
    return value * 1.001


def spoiled_versions(code):
    """The code with one result 0.1% too large: each value that it returns, or prints rounded."""

    def results(tree):
        for node in ast.walk(tree):
            match node:
                case ast.Return(value):
                    yield value
                case ast.FormattedValue(value, _, spec) if spec and "." in ast.unparse(spec):
                    yield value
                case ast.Call(ast.Name("print"), [*_, ast.Call() | ast.Name() as array]):
                    yield array

    class Spoiler(ast.NodeTransformer):
        def visit(self, node):
            larger = ast.Call(ast.Name("a_little_larger"), [node, ast.Name("changed")], [])
            return larger if node is result else self.generic_visit(node)

    for k in range(len(list(results(ast.parse(code))))):
        result = list(results(tree := ast.parse(code)))[k]
        yield ast.unparse(Spoiler().visit(tree))


def holds(sources, cells, changed):
    """Whether the code prints what the book shows, and passes the chapter's own cross-check."""
    namespace = {"a_little_larger": a_little_larger, "qlib": qlib, "book": book, **vars(papers)}
    namespace["changed"] = changed
    try:
        with np.printoptions():
            return all(
                printed(code, namespace) == committed(cell)
                for code, cell in zip(sources, cells, strict=True)
            )
    except AssertionError:
        return False


@each_chapter
def test_a_tenth_of_a_percent_in_any_live_cell_is_noticed(chapter):
    cells = tagged(chapter, "live", "cross-check")
    sources = [source(cell) for cell in cells]
    assert holds(sources, cells, [])
    for k, code in enumerate(sources):
        if "live" not in cells[k]["metadata"]["tags"] or cells[k]["id"] in ONLY_TABULATE:
            continue
        noticed = 0
        for spoiled in spoiled_versions(code):
            unnoticed = holds([*sources[:k], spoiled, *sources[k + 1 :]], cells, changed := [])
            assert not (unnoticed and changed), spoiled
            noticed += not unnoticed
        assert noticed or not committed(cells[k]), code


@each_chapter
def test_a_starter_fails_its_solution_passes_and_the_cases_are_true(chapter):
    assert [source(cell) for cell in tagged(chapter, "checker")] == [CHECKER]
    exercises = [cell for cell in plain_cells(chapter) if "try_cases(" in source(cell)][1:]
    for starter, solution in zip(exercises[::2], exercises[1::2], strict=True):
        assert committed(starter).startswith("Not yet. Case ")
        assert committed(solution).startswith("Right. All ")
        given = {}
        exec(
            source(starter), {"np": np, "try_cases": lambda f, cases, g=given: g.update({f: cases})}
        )
        ((function, cases),) = given.items()
        for arguments, typed in cases.values():
            true = getattr(expected(chapter.stem), function.__name__)(*arguments)
            np.testing.assert_allclose(typed, true, rtol=5e-6)


@pytest.mark.parametrize(
    ("second", "verdict"),
    [
        ((0.25, 4), "Right. All 2 cases pass."),
        (np.array([0.25 + 1e-17j, 4]), "Right."),
        ((0.25, 4.004), 'Case 2 of 2 fails: "two".\nmethod(2,)\nreturns (0.25, 4.004), and'),
        ((0.25, np.nan), "returns (0.25, nan)"),
        (0.25, "returns 0.25, and should return (0.25, 4)"),
        (None, "returns nothing"),
        ("text", "returns 'text'"),
        (([1, 2], 4), "returns ([1, 2], 4)"),
    ],
)
def test_the_check_says_which_case_fails(second, verdict, capsys):
    def method(n):
        return 0.5 if n == 1 else second

    try_cases(method, {"one": ((1,), 0.5), "two": ((2,), (0.25, 4))})
    assert verdict in capsys.readouterr().out


def test_the_check_names_the_case_of_an_error_and_lets_it_through(capsys):
    with pytest.raises(ZeroDivisionError):
        try_cases(lambda n: 1 / n, {"one": ((1,), 1), "none": ((0,), 1)})
    assert 'Case 2 of 2 fails: "none"' in capsys.readouterr().out
