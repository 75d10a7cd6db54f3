"""The preview and the PDF reuse a notebook's outputs, but never stale ones. The site never does."""

import nbformat
import pytest

from tools import preview
from tools.source import execution
from tools.source.page import Page


@pytest.fixture
def project(tmp_path, monkeypatch):
    for module, folders in [(execution, ["RUNS", "FIGURES"]), (preview, ["SITE", "DOCTREES"])]:
        monkeypatch.setattr(module, "ROOT", tmp_path)
        for name in folders:
            monkeypatch.setattr(module, name, tmp_path / name.lower())
    for name in ("qlib/model.py", "chapters/times.csv", "chapters/page.md", "tools/tool.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("1")
    return tmp_path


@pytest.mark.parametrize(
    ("changed", "reuse", "kept"),
    [
        ("chapters/.ruff_cache", True, {"runs", "figures", "doctrees", "site"}),
        ("chapters/page.md", True, {"runs", "figures", "doctrees", "site"}),
        ("chapters/page.md", False, {"doctrees", "site"}),
        ("tools/tool.py", True, {"runs", "figures"}),
        ("_config.yml", True, {"runs", "figures"}),
        ("qlib/model.py", True, set()),
        ("qlib/new.csv", True, set()),
        ("chapters/times.csv", True, set()),
    ],
)
def test_what_a_change_discards(project, changed, reuse, kept):
    def discard():
        preview.discard_stale_pages()
        execution.discard_stale_runs(reuse)

    discard()
    for folder in [project / "figures", *(stamp.parent for stamp in project.rglob(".made-from"))]:
        (folder / "result").touch()
    (project / changed).write_text("2")
    discard()
    assert {result.parent.name for result in project.rglob("result")} == kept


@pytest.mark.slow
def test_a_notebook_runs_again_only_when_its_code_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(execution, "RUNS", tmp_path)

    def shown(prose, number):
        code = f"with open('runs', 'a') as file: file.write('x')\nprint({number})"
        cells = [nbformat.v4.new_markdown_cell(prose), nbformat.v4.new_code_cell(code)]
        page = Page(tmp_path / "page.ipynb", nbformat.v4.new_notebook(cells=cells))
        execution.update_outputs(page)
        text, cell = page.cells
        return text.source, cell.outputs[0].text, (tmp_path / "runs").read_text()

    assert shown("Tpyo", 1) == ("Tpyo", "1\n", "x")
    assert shown("Typo", 1) == ("Typo", "1\n", "x")
    assert shown("Typo", 2) == ("Typo", "2\n", "xx")
