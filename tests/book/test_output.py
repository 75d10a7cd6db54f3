import matplotlib.pyplot as plt
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from qlib import book
from qlib.book import _output


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(_output, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles


def test_a_figures_text_changes_with_its_data(shown):
    for values in ([0.2, 0.8], [0.2, 0.8], [0.2002, 0.8], [0.8, 0.2]):
        book.plot(pd.DataFrame({"p": values}), "x", "y")
        book.figure("name", "Caption.", "Alt.")
    first, same, *changed = (bundle["text/plain"] for bundle in shown if "image/png" in bundle)
    assert first == same and first not in changed


@pytest.mark.parametrize("draw", ["plot", "bar", "barh", "scatter", "fill_between", "stem", "step"])
def test_a_tenth_of_a_percent_in_any_x_or_y_changes_a_figure_s_text(shown, draw):
    for x, y in [(2, 0.5), (2, 0.5), (2.002, 0.5), (2, 0.5005)]:
        getattr(plt.subplots()[1], draw)([1, x, 3], [0.2, y, 0.3])
        book.figure("name")
    first, same, *changed = (bundle["text/plain"] for bundle in shown if "image/png" in bundle)
    assert first == same and first not in changed


def test_a_table_is_rounded_on_the_page_and_exact_in_its_file(shown, tmp_path, monkeypatch):
    (tmp_path / _output.FILES).mkdir(parents=True)
    monkeypatch.setenv("QLIB_BOOK_ROOT", str(tmp_path))
    book.table(pd.DataFrame({"share": [1 / 3]}).rename_axis("n"), "thirds", "Caption.", ".1%")
    assert "| 0 | 33.3% |" in shown[0]["text/markdown"]
    assert pd.read_csv(tmp_path / _output.FILES / "thirds.csv").share[0] == 1 / 3


@pytest.mark.parametrize("pair", [(1, 1 + 1e-9), (float("nan"), float("nan"))])
def test_agreement_can_fail(pair):
    with pytest.raises(AssertionError):
        book.agreement(*pair)


@pytest.fixture
def folder(tmp_path):
    book.save_in(tmp_path / "new")
    yield tmp_path / "new"
    book.save_in(None)


def test_a_saved_figure_has_its_curves_beside_it(shown, folder):
    book.plot(pd.DataFrame({"μ": [1 / 3, 2]}, [5, 6]), "x", "y")
    book.figure("curve")
    assert {file.suffix for file in folder.iterdir()} == {".svg", ".pdf", ".png", ".csv"}
    rows = (folder / "curve.csv").read_text(encoding="utf-8").splitlines()
    assert rows == ["\ufeffx,μ", f"5,{1 / 3}", "6,2.0"] and not shown


def test_text_in_a_table_s_files_stays_text(folder):
    cells = ["=1+1", "-x", "-1.5", "50% & $a_1$", "**a_b** [c](#d)", r"\input"]
    book.table(pd.DataFrame({"@note": cells}), "notes")
    assert list(pd.read_csv(folder / "notes.csv")["'@note"]) == ["'=1+1", "'-x", *cells[2:]]
    latex = (folder / "notes.tex").read_text(encoding="utf-8")
    for row in (r"50\% \& $a_1$", r"\textbf{a\_b} c", r"\textbackslash{}input"):
        assert f"\n{row} \\\\\n" in latex


@pytest.mark.parametrize(
    "text",
    [
        "a|b",
        "$5 to $10",
        "<none>",
        "a*b*c",
        "x_1_",
        r"C:\new",
        "~~a~~",
        "&amp;",
        "[a](b)",
        "{a}`",
        "a\nb",
    ],
)
def test_text_in_a_table_stays_text_on_the_page(shown, text):
    book.table(pd.DataFrame({text: [text], "other": ["**$x$**"]}), "name", "Caption.")
    parser = MarkdownIt().enable(["table", "strikethrough"]).use(dollarmath_plugin)
    page = BeautifulSoup(parser.render(shown[0]["text/markdown"]), "html.parser")
    assert [cell.text for cell in page.select("th, td")[::2]] == [text.replace("\n", " ")] * 2
    assert len(page.select("td strong .math")) == len(page.select(".math")) == 1


def test_and_in_latex(folder):
    book.table(pd.DataFrame({"a": ["$5 to $10", "~^|<", "[1]\nx"]}), "name")
    assert (folder / "name.tex").read_text(encoding="utf-8").splitlines()[5:8] == [
        r"\$5 to \$10 \\",
        r"\textasciitilde{}\textasciicircum{}$|$$<$ \\",
        r"{}[1] x \\",
    ]


def test_a_plot_of_whole_numbers_takes_the_ticks_that_it_is_given():
    ax = book.plot(pd.DataFrame({"p": [1, 2, 3]}), "x", "y", xticks=[0, 2])
    assert ax.get_xticks().tolist() == [0, 2]
    plt.close()
