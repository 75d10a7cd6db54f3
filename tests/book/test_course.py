"""The notebooks that students get, and the links that offer them."""

import re
import runpy
from urllib.parse import unquote

import nbformat
import pytest

import qlib
from qlib.book._answers import MIME
from tests.quickly import QUICKLY
from tools.extensions import downloads
from tools.outputs.course import write_notebooks
from tools.outputs.notebooks import student_copy
from tools.source import edition, urls
from tools.source.contents import CHAPTERS, CITED, COURSE
from tools.source.execution import execute
from tools.source.page import read, read_notebook
from tools.source.urls import worksheet_name

LINK = re.compile(r"\]\(([^)\s]+)\)")
READ = (".ipynb", ".md")
each_page = pytest.mark.parametrize("page", COURSE, ids=lambda path: path.stem)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    path = tmp_path_factory.mktemp("course")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(urls, "SITE", "")
        write_notebooks(path)
    return path


def prose(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def links(cells):
    """In the text, in the outputs, and in the captions that the code will write when it is run."""
    found = []
    for cell in cells:
        in_source = LINK.findall(cell.source)
        found += [link for link in in_source if cell.cell_type != "code" or "#" in link]
        for output in cell.get("outputs", []):
            found += LINK.findall(output.get("data", {}).get("text/markdown", ""))
    return found


def solutions(page):
    return [
        cell for cell in read_notebook(page).cells if "solution" in cell.metadata.get("tags", [])
    ]


@each_page
def test_plain_markdown_without_solutions(page):
    copy = student_copy(read(page))
    nbformat.validate(copy)
    assert not re.search(r"```\{|^:class:|\{\w+\}`|\{equation", prose(copy), re.M)
    text = "\n".join(cell.source for cell in copy.cells)
    assert "<summary>Solution" not in text and MIME not in str(copy)
    for cell in solutions(page):
        body = cell.source.split("\n\n", 1)[1] if cell.cell_type == "markdown" else cell.source
        assert len(body) < 40 or body.removesuffix("\n```") not in text
    assert text.count("*Your proof goes") == text.count("(proof)**")


def test_links_lead_to_a_file_and_a_heading_in_the_folder(course):
    pages = {file.name: read_notebook(file) for file in course.iterdir() if file.suffix in READ}
    headings = {name: re.findall(r"^#+ (.+)", prose(page), re.M) for name, page in pages.items()}
    for name, page in pages.items():
        for link in links(page.cells):
            file, _, anchor = link.partition("#")
            assert (course / (file or name)).is_file(), (name, link)
            if anchor:
                anchors = [heading.replace(" ", "-") for heading in headings[file or name]]
                assert unquote(anchor) in anchors, (name, link)
    assert set(links(pages["README.md"].cells)) == set(pages) - {"README.md"}
    assert set(map(worksheet_name, CHAPTERS)) < set(pages)


@pytest.mark.parametrize("page", [*COURSE, *CITED], ids=lambda path: path.stem)
def test_no_reference_loses_its_link_in_the_folder(course, page):
    cells = [c for c in read_notebook(page).cells if "solution" not in c.metadata.get("tags", [])]
    for cell in cells:
        cell.source = edition.fill(cell.source)
    # The glossary defines "transient" in full; its link only shows where the front page uses it.
    written = [link for link in links(cells) if link != "../index.ipynb" and "{" not in link]
    assert len(links(read_notebook(course / f"{page.stem}.ipynb").cells)) == len(written)


def test_a_link_to_an_equation_a_dropdown_or_a_figure_leads_to_its_section(course):
    report = prose(read_notebook(course / "replication.ipynb"))
    sheet = prose(read_notebook(course / "1-erlang-loss-worksheet.ipynb"))
    for text, words, there in [
        (report, "(6.1)", r"\tag{6.1}"),
        (report, "Singh's closed form", '"3-rounding-error"'),
        (sheet, "Engset's model", "*Engset's* model"),
    ]:
        file, anchor = re.search(rf"\[{re.escape(words)}\]\((.+?)#(.+?)\)", text).groups()
        cells = read_notebook(course / file).cells
        whole = "\n".join(c.source.replace("# ", "") if "outputs" in c else c.source for c in cells)
        above = re.findall(r"^#+ (.+)", whole[: whole.index(there)], re.M)[-1]
        assert above.replace(" ", "-") == unquote(anchor)


def test_the_cited_pages_have_their_tables_and_citations(course):
    report, bibliography = (prose(read_notebook(course / f"{page.stem}.ipynb")) for page in CITED)
    assert "| Discrepancy | Kind |" in report and "book.table" not in report
    assert f"Version {qlib.full_version()}" in report
    assert "```bibtex\n@misc{fivequeues," in bibliography and "```{" not in bibliography


def test_jupyter_and_colab_collapse_the_same_cells(course):
    for file in course.glob("[0-9]*.ipynb"):
        for cell in read_notebook(file).cells:
            tags = set(cell.metadata.get("tags", []))
            hidden = cell.metadata.get("jupyter", {}).get("source_hidden", False)
            assert hidden or not (cell.id in ("install", "checker") or "hide-input" in tags)
            assert not (hidden and tags & {"live", "starter"})
            assert (cell.metadata.get("cellView") == "form") == hidden
            assert cell.source.startswith("# @title ") == hidden == cell.source.count("@title")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in COURSE if p.suffix == ".ipynb"], ids=lambda path: path.stem
)
def test_a_notebook_runs_alone_and_accepts_its_answers(page, tmp_path):
    outputs = (out for cell in solutions(page) for out in cell.get("outputs", []))
    values = [out.data[MIME]["value"] for out in outputs if MIME in out.get("data", {})]
    assert values or page not in CHAPTERS
    typed, copy = iter(values), student_copy(read(page))
    for cell in copy.cells:
        if cell.source.startswith("check("):
            cell.source = re.sub('""', lambda _: f'"{next(typed):.4g}"', cell.source)
    copy.cells.insert(1, nbformat.v4.new_code_cell(QUICKLY))
    execute(copy, tmp_path)
    said = [
        out.text for cell in copy.cells if cell.source.startswith("check(") for out in cell.outputs
    ]
    assert "".join(said) == "Right.\n" * len(values)


def test_the_links_follow_what_is_known(monkeypatch):
    def bar(url, repository, *available):
        monkeypatch.setattr(urls, "SITE", url)
        monkeypatch.setattr(urls, "REPOSITORY", repository)
        return downloads.bar("chapters/3-constant-service", set(available))

    unknown, published = bar("", ""), bar("https://example.org", "a/b", "PDF")
    assert "unpack the course zip" in unknown and not re.search("Colab|Binder|PDF", unknown)
    assert "unpack" not in published and 'href="../five-queues.pdf"' in published
    assert "google.com/github/a/b/blob/notebooks/3-constant-service.ipynb" in published
    assert "mybinder.org/v2/gh/a/b/notebooks?labpath=3-constant-service.ipynb" in published
    assert 'href="../notebooks/3-constant-service-worksheet.ipynb" download' in unknown
    assert "Colab" not in bar("", "a/b")  # it could not fetch the wheel


@pytest.mark.parametrize(
    ("name", "value"),
    [("BOOK_URL", "example.org"), ("BOOK_URL", 'https://a"b'), ("BOOK_REPOSITORY", "https://a/b")],
)
def test_a_bad_url_is_refused(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(ValueError, match=name):
        runpy.run_path(urls.__file__)
