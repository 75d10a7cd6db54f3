"""Imports in `qlib` and `tools` run one way, wherever in a file they stand."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import qlib

ROOT = Path(qlib.__file__).parents[1]
BASICS = {"_checks", "_errors", "_labels", "_values", "_numerics"}
MAY_USE = dict.fromkeys(BASICS, BASICS) | {
    "distributions": BASICS,
    "_solvers": BASICS | {"distributions"},
    "models": BASICS | {"distributions", "_solvers"},
    "papers": BASICS | {"distributions"},
    "data": BASICS | {"models"},
    "book": BASICS | {"data", "distributions", "models", "qlib"},
    "replication": BASICS | {"distributions", "models", "papers", "qlib"},
    "qlib": {"_version", "distributions", "models"},
    "__main__": {"replication", "qlib"},
}
TOOLS_MAY_USE = {
    "source": set(),
    "site": set(),
    "extensions": {"source"},
    "outputs": {"source"},
    "preview": {"source"},
    "build": {"source", "extensions", "outputs"},
    "__main__": {"source", "outputs", "preview"},
}
FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in (*ROOT.glob("qlib/**/*.py"), *ROOT.glob("tools/**/*.py"))
}


def imported_by(module):
    names = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            members = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {member if member in FILES else node.module for member in members}
    return names & FILES.keys()


def layer(module):
    return module.removeprefix("qlib.").removeprefix("tools.").partition(".")[0]


def test_each_layer_uses_only_those_below_it():
    """So the sources' methods and the models are two witnesses."""
    uses = {(a, b) for a in FILES if a.startswith("qlib") for b in imported_by(a)}
    assert ("qlib.models._mg1", "qlib._solvers.level_crossing") in uses
    assert not [(a, b) for a, b in uses if layer(b) not in MAY_USE[layer(a)] | {layer(a)}]


def test_there_is_no_circle():
    order = TopologicalSorter({module: imported_by(module) for module in FILES}).static_order()
    assert set(order) == set(FILES)


def test_the_tools_read_the_book_in_one_place_and_import_one_way():
    uses = {(module, used) for module in FILES for used in imported_by(module)}
    ours = {(a, b) for a, b in uses if a.startswith("tools.") and b.startswith("tools.")}
    assert ("tools.outputs.scripts", "tools.source.page") in ours
    assert not [(a, b) for a, b in ours if layer(b) not in TOOLS_MAY_USE[layer(a)] | {layer(a)}]
    private = {a for a, b in uses if a.startswith("tools") and b.startswith("qlib") and "._" in b}
    assert private == {"tools.source.package"}
    assert not [(a, b) for a, b in uses if a.startswith("qlib") and b.startswith("tools")]
